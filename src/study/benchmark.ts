import { checkCount } from "../base/checks.ts";
import { sortedBins } from "../engine/backends/check/compare.ts";
import type { Platform } from "../engine/backends/platform.ts";
import { upperEdge } from "../engine/jobs/histogram.ts";
import { BENCHMARK_DEFAULTS, checkMachine, type SimulationOptions } from "../engine/runs/options.ts";
import { type Run, type RunSummary, startRun, summariseRun } from "../engine/runs/run.ts";
import { simulate } from "../engine/runs/simulate.ts";
import { FUNCTIONALS } from "../model/functionals.ts";
import { criticalRun, tablesRun } from "../thresholds/requests.ts";
import { studyRun } from "./request.ts";

export interface KernelCheck {
  kernel: string;
  /** The largest difference from the reference in a value; for the study, the fraction of stops that differ. */
  difference: number;
  tolerance: number;
}

export interface Benchmark {
  checks: KernelCheck[];
  passed: boolean;
  /** Whether the times are a software adapter's, which say nothing of a GPU. */
  software: boolean;
  /** Tables 1 and 2 by each method. */
  timings: RunSummary[];
}

const CHECKED_PATHS = 100;

/** Checks each kernel against the reference back end on a small job, then times Tables 1 and 2. */
export async function benchmark(platform: Platform, options: SimulationOptions): Promise<Benchmark> {
  const { paths: wanted = BENCHMARK_DEFAULTS.paths, ...machine } = options;
  const paths = checkCount("paths", wanted, 1000, 1e9);
  const { choice, adapter } = checkMachine(machine, platform.threads);
  if (choice === "auto") {
    // Left to itself, `auto` would check the CPU, which suits a small job, and then time the GPU.
    const probe = await platform.probeGpu();
    machine.backend = probe.adapter === null || probe.software ? "cpu" : "gpu";
  }
  const timed = [tablesRun({ method: "scan", paths }), tablesRun({ method: "bridge", paths: 100 * paths })];
  const finish = async (run: Run, overrides: SimulationOptions = {}): Promise<Run> => {
    await simulate(platform, run, () => ({ cells: [] }), { ...machine, ...overrides });
    return run;
  };

  const small = { functional: FUNCTIONALS, gamma: [0, 0.45], alpha: 0.5, paths: CHECKED_PATHS };
  const design = { train: 50, changeAt: 20, change: [0, 0.5], horizon: 200, paths: CHECKED_PATHS };
  const jobs = {
    scan: criticalRun({ ...small, method: "scan", train: 100, horizon: 301 }),
    bridge: criticalRun({ ...small, limit: true }),
    study: await studyRun(platform, { ...design, signal: options.signal }),
  };
  const checks: KernelCheck[] = [];
  for (const [kernel, { task }] of Object.entries(jobs)) {
    const binsOn = async (overrides: SimulationOptions): Promise<number[]> => {
      const { counts } = await finish(startRun(task, CHECKED_PATHS), { ...overrides, onProgress: undefined });
      return sortedBins(task.job, counts).flat();
    };
    const ours = await binsOn({});
    const reference = await binsOn({ backend: "reference", adapter: undefined });
    checks.push(
      kernel === "study"
        ? {
            kernel,
            difference: ours.filter((bin, n) => bin !== reference[n]).length / ours.length,
            tolerance: 0.01,
          }
        : {
            kernel,
            difference: Math.max(...ours.map((bin, n) => Math.abs(upperEdge(bin) - upperEdge(reference[n])))),
            tolerance: 1e-3,
          },
    );
  }

  const timings: RunSummary[] = [];
  for (const run of timed) timings.push(summariseRun(await finish(run)));
  const probe = timings[0].adapter === null ? null : await platform.probeGpu(adapter);
  const software = probe !== null && probe.adapter !== null && probe.software;
  return { checks, passed: checks.every((check) => check.difference <= check.tolerance), software, timings };
}
