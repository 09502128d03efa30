// How far a GPU's paths may be from the CPU's. An error must be one that WGSL allows, and too small to matter.

import type { Job } from "../../jobs/job.ts";
import { stepsPerPath } from "../../jobs/layout.ts";

/** Errors relative to a statistic's value. */
export interface Tolerance {
  /** In any one path. */
  path: number;
  /** In the mean over the paths. */
  bias: number;
}

/**
 * WGSL fixes no rounding mode and lets a compiler reassociate (sections 15.7.4 and 15.7.5). So each addition may be
 * off by a whole unit in the last place, always the same way, and a sum's error grows with its length, not its root.
 */
const ERROR_PER_STEP = 2 ** -23;

/** For the draws, divisions and square roots, which may each be off by a few units. */
const FIXED_ERROR = 2e-5;

/** The standard error of a 5 % threshold from n paths is about this over √n, as a fraction of the threshold. */
const STANDARD_ERROR = 0.64;

/** A bias matters beyond four standard errors and a thousandth, which is 0.002 in a usual threshold; and beyond 1 %. */
function harmlessBias(jobPaths: number): number {
  return Math.min((4 * STANDARD_ERROR) / Math.sqrt(jobPaths) + 0.001, 0.01);
}

/** Single paths scatter around the bias, up to about this many times as far. */
const SCATTER = 3;

export function toleranceOf(job: Job, jobPaths: number): Tolerance {
  const steps =
    job.kind === "study"
      ? Math.max(...job.experiments.map(({ train, horizon }) => train + horizon))
      : stepsPerPath(job);
  const allowed = FIXED_ERROR + steps * ERROR_PER_STEP;
  const harmless = harmlessBias(jobPaths);
  return { path: Math.min(allowed, SCATTER * harmless), bias: Math.min(allowed, harmless) };
}

/** A few paths may go another way altogether: a near tie decides a branch, or a sum all but cancels. */
export function allowedStrays(paths: number): number {
  return 1 + paths / 500;
}
