import type { DetectorGrid, Experiment } from "../../model/design.ts";
import type { Functional } from "../../model/functionals.ts";
import type { MultiscaleFunctional } from "../../model/multiscale.ts";
import type { Setting } from "../../model/setting.ts";
import type { MonitorSettings } from "../../monitor/settings.ts";

export const METHODS = ["bridge", "scan"] as const;

/** `scan` draws every step; `bridge` draws a few dozen and samples the extremes between them. */
export type Method = (typeof METHODS)[number];

export const DEFAULT_METHOD: Method = "bridge";
export const DEFAULT_PATHS: Record<Method, number> = { bridge: 1e6, scan: 1e5 };

export const SAMPLINGS = ["auto", "plain", "importance"] as const;

/** `importance` pushes paths into the tail and weighs them. `auto` takes it where it is more precise. */
export type Sampling = (typeof SAMPLINGS)[number];

/** How finely `bridge` cuts time. `standard` is accurate above the median, `fine` everywhere. */
export type Resolution = "standard" | "fine";

/** Histograms of Wiener functionals, one for each γ and functional. */
export interface FunctionalJob {
  kind: "functionals";
  seed: number;
  method: Method;
  resolution: Resolution;
  setting: Setting;
  functionals: Functional[];
  gammas: number[];
  /** A formula for the boundary. `gammas` is then [0]. */
  boundary?: string;
  /** Set for importance sampling: the τ of `tilt.ts`. */
  tilt?: number;
  /** Each path draws its own estimate of σ. Otherwise the counts are for a known σ, whatever the setting. */
  drawsSigma?: true;
  /**
   * For each histogram, a bin at or below which a path may be counted in any bin up to that one.
   * The counts above it are exact. A run holds its floors itself, and adds them to the job that lanes get.
   */
  floors?: number[];
}

/** Histograms of the multiscale detector's peak for a known σ: the one-sided, then the two-sided. */
export interface MultiscaleJob {
  kind: "multiscale";
  seed: number;
  method: Method;
  setting: Extract<Setting, { kind: "sample" }>;
  /** Those that will be read. Both are counted. */
  functionals: MultiscaleFunctional[];
  /** Set for importance sampling: the τ of `multiscale-tilt.ts`. */
  tilt?: number;
}

/** Why the library's `Monitor` must run a study itself. */
export const OFF_KERNELS = {
  diagnostics: "only Monitor has the diagnostics, and they are wanted of every replication",
  monitor: "the kernels lack a part of its design",
  rounding: "its data are too ill-conditioned for the kernels' 32-bit arithmetic",
};

export type MonitorChoice = Pick<MonitorSettings, "fit" | "clip" | "variance"> & { cosines?: number };

/** It has either `diagnosed` or `offKernels`, unless version 1.1 began the run, which keeps its rules. */
export interface StudyMonitor extends MonitorChoice {
  /** The kernels run the study, and `Monitor` diagnoses so many replications from the first. The others count in a last bin. */
  diagnosed?: number;
  offKernels?: keyof typeof OFF_KERNELS;
}

/** Histograms of stopping times, one for each cell of each experiment. Bin 0 is "never stopped". */
export interface StudyJob {
  kind: "study";
  seed: number;
  experiments: Experiment[];
  /**
   * Absent where data and monitor are of the paper's kind. Otherwise each experiment ends with one more
   * histogram, of the set of diagnostics that fired, as bits.
   */
  monitor?: StudyMonitor;
  /**
   * Counts peaks in place of stopping times: one histogram for each of an experiment's statistics, of its
   * largest detector / (scale × boundary). A gross alarm counts in the last bin. See `peakJob`.
   */
  peaks?: true;
}

/** Histograms of each detector's largest ratio to its boundary, on Gaussian data with no change. */
export interface CalibrationJob extends DetectorGrid {
  kind: "calibration";
  seed: number;
  train: number;
  horizon: number | null;
  parameters: number;
  lags: number | null;
}

/**
 * Plain data that fixes what every path adds to the counts. The counts are a row of histograms,
 * and each path adds 1 to exactly one bin of each.
 */
export type Job = FunctionalJob | MultiscaleJob | StudyJob | CalibrationJob;

/** Whether no kernel can run the job, so that it needs worker threads. */
export function needsMonitor(job: Job): job is StudyJob & Required<Pick<StudyJob, "monitor">> {
  return job.kind === "study" && job.monitor !== undefined && job.monitor.diagnosed === undefined;
}

/** The job that gives each statistic's null distribution under a study's own data. Its thresholds go unread. */
export function peakJob(job: StudyJob): StudyJob {
  const { offKernels, ...choice } = job.monitor ?? {};
  // Peaks need no diagnostics.
  const monitor = offKernels === "diagnostics" ? { ...(choice as MonitorChoice), diagnosed: 0 } : job.monitor;
  return {
    ...job,
    monitor,
    peaks: true,
    experiments: job.experiments.map((each) => ({ ...each, change: null })),
  };
}

/** The paths first, first + stride, first + 2·stride, … */
export interface Batch {
  first: number;
  stride: number;
  paths: number;
  /** For the check of a GPU: run them on threads from all over a dispatch of full size. The counts are the same. */
  scattered?: boolean;
}
