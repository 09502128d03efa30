// A critical value or a p-value needs the counts above it, and nothing of how the other paths are spread.
// So each histogram gets a floor, a bin a little lower than all that will be read. Kernels spend no work
// on what lies under it, the floor's bin counts all such paths, and every count above it stays exact.

import { degreesOfFreedomOf } from "../../model/setting.ts";
import { Executor } from "../backends/cpu/executor.ts";
import type { Platform } from "../backends/platform.ts";
import { binOf } from "../jobs/histogram.ts";
import type { FunctionalJob } from "../jobs/job.ts";
import { functionalBins, histogramsOf, stepsPerPath } from "../jobs/layout.ts";
import { buildSchedule } from "../jobs/schedule.ts";
import { pathsDone, type Run, type Task } from "./run.ts";

const PILOT_PATHS = 4096;

/** A run gets a pilot only if it is this many times as long. */
const MIN_RUN_TO_PILOT = 8;

/** The pilot runs on the calling thread, and gives others a turn after about this many steps and records. */
const PILOT_SLICE = 2 ** 23;

/** A floor lies this many standard errors too low, so that it proves too high about once in 10⁹ times. */
const SAFETY = 6;

/** The 95 % interval of a quantile reaches less than this many standard errors, and three ranks, below it. */
const INTERVAL = 2;

function largestAlpha(task: Task): number | null {
  return "alphas" in task && task.alphas ? Math.max(...task.alphas) : null;
}

/**
 * The floors of a run, or null where they would not pay. They follow from its task and its total of
 * paths alone, since WebAssembly computes the same everywhere; so all shards of a run agree on them.
 */
export async function planFloors(
  platform: Platform,
  { task, paths }: Run,
  signal?: AbortSignal,
): Promise<number[] | null> {
  if (task.job.kind !== "functionals" || needsWholeHistograms(task.job)) return null;
  if (task.command === "pvalue") return floorsUnder(task.job, Math.min(...task.statistics));
  const alpha = largestAlpha(task);
  if (alpha === null) return null;

  // The two methods' quantiles differ by far less than the pilot's error.
  const pilot: FunctionalJob = { ...task.job, method: "bridge" };
  const fraction = fractionAboveFloor(alpha, paths);
  const isShort = paths * stepsPerPath(task.job) < MIN_RUN_TO_PILOT * PILOT_PATHS * stepsPerPath(pilot);
  if (isShort || fraction === 1) return null;
  // A page's security policy may forbid WebAssembly and still allow the GPU.
  const kernels = await platform.compileKernels().catch(() => null);
  if (kernels === null) return null;
  const counts = await runPilot(kernels, pilot, signal);
  return histogramsOf(pilot, counts).map((histogram) => floorWith(histogram, fraction * PILOT_PATHS));
}

/** Weights are adjusted by their sum, and with a small estimate of σ any peak can pass. */
function needsWholeHistograms({ tilt, setting, drawsSigma }: FunctionalJob): boolean {
  return tilt !== undefined || (degreesOfFreedomOf(setting) !== null && !drawsSigma);
}

/** Where a statistic is given, the floor is no guess. */
function floorsUnder(job: FunctionalJob, statistic: number): number[] | null {
  if (statistic <= 0) return null;
  return buildSchedule(job).shapes.flatMap(({ unit }) => {
    const value = Math.min(statistic / unit, Number.MAX_SAFE_INTEGER);
    return job.functionals.map(() => Math.max(binOf(value, functionalBins(job)) - 2, 0));
  });
}

/**
 * The fraction of the pilot to leave above a floor: α, and room for the error of the pilot, that of the
 * run, and the run's interval. Among n paths, arcsin √fraction has the standard error 1/(2√n) whatever α is.
 */
export function fractionAboveFloor(alpha: number, paths: number): number {
  const room = SAFETY * Math.sqrt(1 / PILOT_PATHS + 1 / paths) + INTERVAL / Math.sqrt(paths);
  const angle = Math.asin(Math.sqrt(Math.min(alpha + 3 / paths, 1))) + room / 2;
  return Math.sin(Math.min(angle, Math.PI / 2)) ** 2;
}

async function runPilot(
  kernels: WebAssembly.Module,
  job: FunctionalJob,
  signal?: AbortSignal,
): Promise<Uint32Array> {
  const executor = await Executor.create(kernels, job);
  const slice = Math.ceil(PILOT_SLICE / (stepsPerPath(job) * job.gammas.length * job.functionals.length));
  for (let first = 0; ; first += slice) {
    const counts = executor.add({ first, stride: 1, paths: Math.min(slice, PILOT_PATHS - first) });
    if (first + slice >= PILOT_PATHS) return counts;
    await new Promise((resolve) => setTimeout(resolve));
    signal?.throwIfAborted();
  }
}

/** The highest bin that has at least this many paths above it, or 0. */
function floorWith(histogram: Uint32Array, paths: number): number {
  let bin = histogram.length - 1;
  for (let above = 0; bin > 0 && above < paths; bin--) above += histogram[bin];
  return bin;
}

/** Whether each quantile of a whole run, with its interval, lies above the floor of its histogram. */
export function floorsHold(run: Run): boolean {
  const { task, floors, counts } = run;
  const alpha = largestAlpha(task);
  if (floors === null || alpha === null) return true;
  const paths = pathsDone(run);
  const needed = alpha * paths + INTERVAL * Math.sqrt(alpha * (1 - alpha) * paths) + 3;
  return histogramsOf(task.job, counts).every(
    (histogram, index) => floors[index] === 0 || paths - histogram[floors[index]] >= needed,
  );
}
