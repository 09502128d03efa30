import type { BackendName } from "../backends/backend.ts";
import { countBefore } from "../jobs/histogram.ts";
import {
  type FunctionalJob,
  type Job,
  type MultiscaleJob,
  needsMonitor,
  type StudyJob,
} from "../jobs/job.ts";
import { countsLength, histogramsOf } from "../jobs/layout.ts";
import { type Range, totalLength } from "./ranges.ts";

export interface CriticalTask {
  command: "tables" | "critical";
  job: FunctionalJob | MultiscaleJob;
  alphas: number[];
}

export interface PValueTask {
  command: "pvalue";
  job: FunctionalJob | MultiscaleJob;
  statistics: number[];
}

export interface StudyTask {
  command: "study";
  job: StudyJob;
  paper: boolean;
  /** How the thresholds were found, or the one that was given. */
  critical: "asymptotic" | "calibrated" | "size-adjusted" | number;
  /** Present in a study like a file. Its job is in units of `sd`. */
  like?: LikeSummary;
}

/** What a study took from a file. */
export interface LikeSummary {
  response: string;
  transform: "log" | "diff" | "log-diff" | null;
  /** The columns and terms that every replication keeps. */
  regressors: string[];
  trainingRows: number;
  /** The rows that the model could use, the training rows among them. */
  fileRows: number;
  /** The errors' standard deviation, in the units of the response as modelled, and their autoregression. */
  sd: number;
  ar: number[];
}

/** A distribution simulated for its thresholds. It is never stored. */
export interface ThresholdTask {
  command: "thresholds";
  job: Job;
  /** Set where only these quantiles will be read, and no p-value. */
  alphas?: number[];
}

/** What a user can ask for, and a run file can hold. */
export type UserTask = CriticalTask | PValueTask | StudyTask;

/** A job, and what is to be read off its counts. */
export type Task = UserTask | ThresholdTask;

/**
 * Shard I of N takes the paths I − 1, I − 1 + N, I − 1 + 2N, … Dealing them out in turn, rather
 * than in blocks, lets a sharded run be extended: a path's shard does not depend on the total.
 */
export interface Shard {
  index: number;
  count: number;
}

export const WHOLE: Shard = { index: 1, count: 1 };

/** How many of a run's paths one back end simulated. */
export interface Contribution {
  backend: BackendName;
  adapter: string | null;
  paths: number;
}

/** Everything that a simulation has done so far. A run file stores just this. */
export interface Run<T extends Task = Task> {
  task: T;
  /** The paths wanted, over all shards. */
  paths: number;
  shard: Shard;
  /** Places in this shard's sequence of paths. */
  finished: Range[];
  /** Null until they are set; see `floors.ts`. A floor's bin counts all paths up to it, and lower bins are empty. */
  floors: number[] | null;
  /** Whole numbers, exact up to 2⁵³. */
  counts: Float64Array;
  contributions: Contribution[];
  seconds: number;
}

export function startRun<T extends Task>(task: T, paths: number): Run<T> {
  const counts = new Float64Array(countsLength(task.job));
  return { task, paths, shard: WHOLE, finished: [], floors: null, counts, contributions: [], seconds: 0 };
}

/** How many of the paths are this shard's. */
export function shardPaths({ paths, shard }: Pick<Run, "paths" | "shard">): number {
  return Math.ceil((paths - shard.index + 1) / shard.count);
}

export function pathsDone(run: Run): number {
  return totalLength(run.finished);
}

export function isComplete(run: Run): boolean {
  return pathsDone(run) === shardPaths(run);
}

/** Adds counts that are exact above the run's floors. */
export function addCounts(run: Run, counts: Uint32Array | Float64Array): void {
  const totals = histogramsOf(run.task.job, run.counts);
  for (const [index, added] of histogramsOf(run.task.job, counts).entries()) {
    addHistogram(totals[index], added, run.floors?.[index] ?? 0);
  }
}

function addHistogram(total: Float64Array, added: Uint32Array | Float64Array, floor: number): void {
  total[floor] += countBefore(added, floor);
  for (let bin = floor; bin < added.length; bin++) {
    // Most bins stay empty, and memory that is never written is never paged in.
    if (added[bin] !== 0) total[bin] += added[bin];
  }
}

/** Raises each floor of the run to at least the given one, and gathers the counts under it. */
export function raiseFloors(run: Run, floors: number[] | null): void {
  if (floors === null) return;
  const raised = floors.map((floor, index) => Math.max(floor, run.floors?.[index] ?? 0));
  run.floors = raised;
  if (run.contributions.length === 0) return;
  for (const [index, histogram] of histogramsOf(run.task.job, run.counts).entries()) {
    histogram[raised[index]] += countBefore(histogram, raised[index]);
    histogram.fill(0, 0, raised[index]);
  }
}

/** Forgets all paths, so that they are simulated again, and sets every floor to 0 for good. */
export function restartWithoutFloors(run: Run): void {
  run.counts.fill(0);
  Object.assign(run, { finished: [], contributions: [], floors: run.floors?.map(() => 0) ?? null });
}

export function credit(run: Run, { backend, adapter, paths }: Contribution): void {
  const earlier = run.contributions.find((each) => each.backend === backend && each.adapter === adapter);
  if (earlier) earlier.paths += paths;
  else run.contributions.push({ backend, adapter, paths });
}

/** What a result rests on. */
export interface RunSummary {
  /** `gpu`, `cpu` or `reference`; several joined by `+` if the paths came from more than one. */
  backend: string;
  /** The GPU's name, or null if none was used. */
  adapter: string | null;
  /** `scan` or `bridge`. A study's kernels draw every step, as `scan` does; `monitor` is a study through `Monitor`. */
  method: string;
  /** Whether the paths were pushed into the tail and weighed. */
  sampling: "plain" | "importance";
  paths: number;
  seed: number;
  /** Time spent simulating, summed over resumptions and shards. */
  seconds: number;
  contributions: Contribution[];
}

export function summariseRun(run: Run): RunSummary {
  const { job } = run.task;
  const contributions = run.contributions
    .map((each) => ({ ...each }))
    .sort((a, b) => `${a.backend} ${a.adapter}`.localeCompare(`${b.backend} ${b.adapter}`, "en"));
  return {
    backend: [...new Set(contributions.map((each) => each.backend))].join("+"),
    adapter: contributions.flatMap((each) => each.adapter ?? []).join(" + ") || null,
    method: needsMonitor(job) ? "monitor" : "method" in job ? job.method : "scan",
    sampling: "tilt" in job ? "importance" : "plain",
    paths: pathsDone(run),
    seed: job.seed,
    seconds: Number(run.seconds.toFixed(3)),
    contributions,
  };
}
