// A driver can miscompile a kernel and report nothing. So before a GPU runs a job, it runs a few of that
// job's paths through the very same pipelines, and the CPU runs them too. `docs/architecture.md` has the method.

import type { Batch, Job, StudyJob } from "../../jobs/job.ts";
import { stepsPerPath } from "../../jobs/layout.ts";
import { type Backend, BackendFailure } from "../backend.ts";
import { cpuBackend } from "../cpu/backend.ts";
import { Memo } from "../memo.ts";
import type { Platform } from "../platform.ts";
import { compareValues, type SortedBins, sortedBins, stopsOutside } from "./compare.ts";
import { allowedStrays, type Tolerance, toleranceOf } from "./tolerance.ts";

/** The check takes this fraction of the job's steps, within these limits. */
const STEPS = { fraction: 2 ** -10, min: 2 ** 22, max: 2 ** 27 };
const PATHS = { min: 16, max: 2048 };

/** The reference computes on the calling thread, and slowly. So it takes few steps, and gives others a turn between them. */
const REFERENCE_STEPS = { all: 2 ** 19, atOnce: 2 ** 16 };

/** A GPU may differ from the CPU this many times as often as that does from the reference's 64-bit arithmetic. */
const MAX_RATIO_TO_CPU = 5;

/** For each adapter and job, what is wrong, or null. */
const verdicts = new WeakMap<Platform, Memo<string | null>>();

/** `gpu`, with lanes that open only for a job whose kernels it computes correctly. */
export function withCheck(platform: Platform, gpu: Backend, jobPaths: number): Backend {
  const memo = verdicts.get(platform) ?? new Memo();
  verdicts.set(platform, memo);
  return {
    ...gpu,
    async openLane(job, signal = new AbortController().signal) {
      const terms = { paths: checkedPaths(job, jobPaths), tolerance: toleranceOf(job, jobPaths) };
      // Neither the seed nor the height of the floors changes a kernel.
      const key = JSON.stringify([gpu.adapter, terms, { ...job, seed: 0, floors: hasFloors(job) }]);
      const fault = await memo.get(key, () => findFault(platform, gpu, job, terms, signal));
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

/** The same few paths of any job, on each back end. */
interface Trial {
  paths: number;
  tolerance: Tolerance;
  onGpu(job: Job): Promise<SortedBins>;
  onCpu(job: Job, paths?: number): Promise<SortedBins>;
  onReference(job: Job, paths: number): Promise<SortedBins>;
}

/** Says how the GPU's paths differ from the CPU's, or gives null if it is only by rounding. */
function findFault(
  platform: Platform,
  gpu: Backend,
  job: Job,
  { paths, tolerance }: Pick<Trial, "paths" | "tolerance">,
  signal: AbortSignal,
): Promise<string | null> {
  // The path numbers carry into their high word half-way, and have a stride as in a shard.
  const batch = { first: 2 ** 32 - 3 * Math.floor(paths / 2), stride: 3, paths };
  const trial: Trial = {
    paths,
    tolerance,
    onGpu: (job) => binsOn(gpu, job, { ...batch, scattered: true }, signal),
    // A page's security policy may forbid worker threads.
    onCpu: (job, count = paths) =>
      binsOn(cpuBackend(platform, 1), job, { ...batch, paths: count }, signal).catch(() =>
        trial.onReference(job, count),
      ),
    async onReference(job, count) {
      const { referenceBackend } = await import("../reference/backend.ts");
      const size = Math.ceil(REFERENCE_STEPS.atOnce / stepsPerPath(job));
      return binsOn(referenceBackend(), job, { ...batch, paths: count }, signal, size);
    },
  };
  if ("tilt" in job) return faultInWeights(job, trial);
  return job.kind === "study" && !job.peaks ? faultInStops(job, trial) : faultInValues(job, trial);
}

function differing(count: number, { paths }: Trial): string {
  return `at least ${count} of ${paths} paths differ from the CPU's`;
}

/** For any job whose histograms hold a statistic's values. */
async function faultInValues(job: Job, trial: Trial): Promise<string | null> {
  function judge(ours: SortedBins, theirs: SortedBins): string | null {
    const { unpaired, bias } = compareValues(ours, theirs, trial.tolerance.path);
    if (unpaired > allowedStrays(trial.paths)) return differing(unpaired, trial);
    if (bias > trial.tolerance.bias)
      return `its values are off by at least ${(100 * bias).toPrecision(2)} % on average`;
    return null;
  }

  const whole = job.kind === "functionals" ? { ...job, floors: undefined } : job;
  const [gpu, cpu] = await Promise.all([trial.onGpu(whole), trial.onCpu(whole)]);
  const fault = judge(gpu, cpu);
  if (fault !== null || whole.kind !== "functionals" || !hasFloors(job)) return fault;

  // The job's own floors may lie where none of so few paths comes near. At the medians, most paths do.
  const floors = cpu.map((bins) => bins[Math.floor(trial.paths / 2)]);
  // Below a floor, back ends may put a path in any bin.
  const raised = (sorted: SortedBins): SortedBins =>
    sorted.map((bins, histogram) => bins.map((bin) => Math.max(bin, floors[histogram])));
  return judge(raised(await trial.onGpu({ ...whole, floors })), raised(cpu));
}

/** A relative error moves a path to another level 256 times as often at most, and to another weight 128 times. */
const MOVES_PER_ERROR = 256 + 128;

/** For importance sampling, whose bins are so wide that rounding leaves nearly every path in its own. */
async function faultInWeights(job: Job, trial: Trial): Promise<string | null> {
  const [gpu, cpu] = await Promise.all([trial.onGpu(job), trial.onCpu(job)]);
  const moved = stopsOutside(gpu, cpu);
  const allowed = allowedStrays(trial.paths) + MOVES_PER_ERROR * trial.tolerance.bias * trial.paths;
  return moved > allowed ? differing(moved, trial) : null;
}

/** For a study, whose histograms hold stopping times. */
async function faultInStops(job: StudyJob, trial: Trial): Promise<string | null> {
  const allowed = 1 + allowedStrays(trial.paths);
  // With no change, few replications raise an alarm. At half the thresholds most do, and early; at 0.8 of
  // them many do late, and the rest reach the horizon.
  for (const factor of [0.5, 0.8]) {
    const lowered = withThresholdsTimes(job, factor);
    const [gpu, cpu] = await Promise.all([trial.onGpu(lowered), trial.onCpu(lowered)]);
    if (stopsOutside(gpu, cpu) <= allowed) continue;

    const outside = stopsOutside(gpu, ...(await stopRanges(lowered, trial)));
    if (outside <= allowed) continue;

    // An ill-conditioned design, such as errors that are all but constant, magnifies the CPU's rounding too.
    const few = Math.min(trial.paths, Math.ceil(REFERENCE_STEPS.all / stepsPerPath(job)));
    const exact = await trial.onReference(lowered, few);
    const cpuOutside = (stopsOutside(exact, ...(await stopRanges(lowered, trial, few))) / few) * trial.paths;
    if (outside > allowed + MAX_RATIO_TO_CPU * cpuOutside) return differing(outside, trial);
  }
  return null;
}

/** The earliest and the latest stops that errors within the tolerance can give. */
function stopRanges(
  job: StudyJob,
  { onCpu, tolerance }: Trial,
  paths?: number,
): Promise<[SortedBins, SortedBins]> {
  return Promise.all([
    onCpu(withThresholdsTimes(job, 1 - tolerance.path), paths),
    onCpu(withThresholdsTimes(job, 1 + tolerance.path), paths),
  ]);
}

function withThresholdsTimes(job: StudyJob, factor: number): StudyJob {
  const experiments = job.experiments.map((each) => ({
    ...each,
    thresholds: each.thresholds.map((value) => factor * value),
  }));
  return { ...job, experiments };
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
