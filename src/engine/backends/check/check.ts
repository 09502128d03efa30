// A driver can miscompile a kernel and report nothing. So before a GPU runs a job, it runs a few of that
// job's paths through the very same pipelines, and the CPU runs them too. `docs/back-ends.md` has the method.

import type { Batch, Job } from "../../jobs/job.ts";
import { stepsPerPath } from "../../jobs/layout.ts";
import { type Backend, BackendFailure } from "../backend.ts";
import { cpuBackend } from "../cpu/backend.ts";
import { Memo } from "../memo.ts";
import type { Platform } from "../platform.ts";
import { compare, type Disagreement, roundingAllowance, type SortedBins, sortedBins } from "./compare.ts";

/** The check takes this fraction of the job's steps, within these limits. */
const STEPS = { fraction: 2 ** -10, min: 2 ** 22, max: 2 ** 27 };
const PATHS = { min: 16, max: 2048 };

/** The reference computes on the calling thread, and gives others a turn after this many steps. */
const REFERENCE_STEPS = 2 ** 16;

/** Against the reference, a GPU may err this many times as often as the CPU's 32-bit arithmetic does. */
const MAX_RATIO_TO_CPU = 4;

/** For each adapter and job, what is wrong, or null. */
const verdicts = new WeakMap<Platform, Memo<string | null>>();

/** `gpu`, with lanes that open only for a job whose kernels it computes correctly. */
export function withCheck(platform: Platform, gpu: Backend, jobPaths: number): Backend {
  const memo = verdicts.get(platform) ?? new Memo();
  verdicts.set(platform, memo);
  return {
    ...gpu,
    async openLane(job, signal = new AbortController().signal) {
      const paths = checkedPaths(job, jobPaths);
      // Neither the seed nor the height of the floors changes a kernel.
      const key = JSON.stringify([gpu.adapter, paths, { ...job, seed: 0, floors: hasFloors(job) }]);
      const fault = await memo.get(key, () => findFault(platform, gpu, job, paths, signal));
      if (fault === null) return gpu.openLane(job, signal);
      throw new BackendFailure(`${gpu.adapter} gave wrong numbers in the known-answer check: ${fault}`);
    },
  };
}

function checkedPaths(job: Job, jobPaths: number): number {
  const clamp = (value: number, { min, max }: typeof PATHS): number => Math.min(Math.max(value, min), max);
  const steps = stepsPerPath(job);
  return clamp(Math.ceil(clamp(jobPaths * steps * STEPS.fraction, STEPS) / steps), PATHS);
}

function hasFloors(job: Job): boolean {
  return job.kind === "functionals" && job.floors !== undefined;
}

/** Says how the GPU's paths differ from the CPU's, or gives null if it is only by rounding. */
async function findFault(
  platform: Platform,
  gpu: Backend,
  job: Job,
  paths: number,
  signal: AbortSignal,
): Promise<string | null> {
  // The path numbers carry into their high word half-way, and have a stride as in a shard.
  const batch = { first: 2 ** 32 - 3 * Math.floor(paths / 2), stride: 3, paths };
  const onReference = async (trial: Job): Promise<SortedBins> => {
    const { referenceBackend } = await import("../reference/backend.ts");
    return binsOn(referenceBackend(), trial, batch, signal, Math.ceil(REFERENCE_STEPS / stepsPerPath(trial)));
  };

  async function judge(trial: Job, ours: SortedBins, cpu: SortedBins): Promise<string | null> {
    const differ = (a: SortedBins, b: SortedBins): Disagreement =>
      compare(trial, raised(trial, a), raised(trial, b));
    const allowed = roundingAllowance(trial, paths);
    const found = differ(ours, cpu);
    if (found.unpaired <= allowed.unpaired && found.lean <= allowed.lean) return null;
    if (trial.kind === "study") {
      // An ill-conditioned design, such as errors that are all but constant, magnifies the CPU's rounding too.
      const exact = await onReference(trial);
      const explained = allowed.unpaired + MAX_RATIO_TO_CPU * differ(cpu, exact).unpaired;
      if (differ(ours, exact).unpaired <= explained) return null;
    }
    return `at least ${Math.max(found.unpaired, found.lean)} of ${paths} paths differ from the CPU's`;
  }

  for (const trial of revealingJobs(job)) {
    const [ours, cpu] = await Promise.all([
      binsOn(gpu, trial, batch, signal),
      // A page's security policy may forbid worker threads.
      binsOn(cpuBackend(platform, 1), trial, batch, signal).catch(() => onReference(trial)),
    ]);
    const fault = await judge(trial, ours, cpu);
    if (fault !== null) return fault;
    if (trial.kind !== "functionals" || !hasFloors(job)) continue;
    // The job's own floors may lie where none of so few paths comes near. At the medians, most paths do.
    const floored = { ...trial, floors: cpu.map((bins) => bins[Math.floor(paths / 2)]) };
    return judge(floored, await binsOn(gpu, floored, batch, signal), cpu);
  }
  return null;
}

/** Jobs with the same kernels as `job`, in which as many paths as possible show their arithmetic. */
function revealingJobs(job: Job): Job[] {
  if (job.kind === "functionals") return [{ ...job, floors: undefined }];
  if (job.kind !== "study") return [job];
  // With no change, few replications raise an alarm. At half the thresholds most do, and early; at 0.8 of
  // them many do late, and the rest reach the horizon.
  return [0.5, 0.8].map((factor) => ({
    ...job,
    experiments: job.experiments.map((each) => ({
      ...each,
      thresholds: each.thresholds.map((value) => factor * value),
    })),
  }));
}

/** Below a floor, back ends may put a path in any bin. */
function raised(job: Job, sorted: SortedBins): SortedBins {
  const floors = job.kind === "functionals" && job.floors;
  return floors
    ? sorted.map((bins, histogram) => bins.map((bin) => Math.max(bin, floors[histogram])))
    : sorted;
}

/** Runs `batch`, at most `size` paths at a time. Throws, as for any passing fault, if paths go missing. */
async function binsOn(
  backend: Backend,
  job: Job,
  batch: Batch,
  signal: AbortSignal,
  size = batch.paths,
): Promise<SortedBins> {
  const lane = await backend.openLane(job, signal);
  try {
    let all: SortedBins = [];
    for (let done = 0; done < batch.paths; done += size) {
      const part = {
        ...batch,
        first: batch.first + done * batch.stride,
        paths: Math.min(size, batch.paths - done),
      };
      const sorted = sortedBins(job, await lane.run(part, signal));
      const short = sorted.find((bins) => bins.length !== part.paths);
      if (short) throw new Error(`a batch failed its work check (${short.length} of ${part.paths} paths)`);
      all = sorted.map((bins, histogram) => bins.concat(all[histogram] ?? []));
    }
    await lane.close(false);
    return all.map((bins) => bins.sort((a, b) => a - b));
  } catch (error) {
    await lane.close(!signal.aborted);
    throw error;
  }
}
