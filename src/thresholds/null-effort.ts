// How many paths a monitor's or a study's thresholds take, and how they are drawn.
import { InputError } from "../base/errors.ts";
import { DEFAULT_PATHS, type FunctionalJob } from "../engine/jobs/job.ts";
import type { Functional } from "../model/functionals.ts";
import { FAR_TAIL, pushedPaths, TILTS } from "./sampling.ts";
import { MIN_CHANCE } from "./tail-curve.ts";

/** What will be read off a null distribution. */
export interface Rates {
  alphas: number[];
  /** α is a small part of a rate that many series share, so speed far in the tail comes first. */
  joint: boolean;
  /** A study reads no p-value, and a monitor with a given critical value no threshold. */
  reads: "thresholds" | "p-values" | "both";
}

/** With this many plain paths beyond it, a threshold's false-alarm rate is right to 2 or 3 % of α. */
const TAIL_PATHS = 2000;
const MIN_TAIL = 1e-5;

/** Past `paths`, a joint threshold makes do with fewer in the tail, down to 7 % of α. */
const JOINT = { paths: 2e7, tailPaths: 200, minTail: 1e-7 };

/** These give a p-value to about 1 % of itself at 0.05, and 15 % at 10⁻¹⁵. */
const P_VALUE_PATHS = 100_000;

function tooSmall(alpha: number, least: number, joint: boolean, how = ""): InputError {
  return new InputError(
    joint
      ? `'joint' leaves each detector a rate of ${alpha.toPrecision(2)}, and the least that is simulated${how} is ${least}; monitor fewer series at once, or raise 'alpha'`
      : `'alpha' must lie between ${least} and ${1 - MIN_TAIL} for a simulated threshold${how}`,
  );
}

export function checkRates({ alphas, joint }: Pick<Rates, "alphas" | "joint">): void {
  if (Math.min(...alphas) < MIN_CHANCE) throw tooSmall(Math.min(...alphas), MIN_CHANCE, joint);
  if (1 - Math.max(...alphas) < MIN_TAIL) throw tooSmall(Math.max(...alphas), MIN_CHANCE, false);
}

/** The plain paths that these rates need, for a simulation with no importance sampling. `how` names it. */
export function plainPaths(
  { alphas, joint, reads }: Rates,
  how = " under 'critical: calibrated' for squares, Bartlett's scale or the slopes of a fixed fit",
): number {
  if (reads === "p-values") return 0;
  const tail = Math.min(...alphas.map((alpha) => Math.min(alpha, 1 - alpha)));
  const least = joint ? JOINT.minTail : MIN_TAIL;
  if (tail < least) throw tooSmall(tail, least, joint, how);
  const affordable = joint ? Math.max(JOINT.paths, JOINT.tailPaths / tail) : Infinity;
  return Math.ceil(Math.min(TAIL_PATHS / tail, affordable));
}

export type Effort = Pick<FunctionalJob, "resolution" | "tilt"> & { paths: number };

/** Above this α, pushed paths would have to be more than twice as many as plain ones. */
const MAX_PUSHED_ALPHA = 0.25;

/** Up to these, integrating the estimate of σ removes so much of the variance that half the paths will do. */
const NOISY_SCALE = { degreesOfFreedom: 30, alpha: 0.05 };

/** For the Wiener functionals. `degreesOfFreedom` is null where σ is known. */
export function functionalEffort(
  rates: Rates,
  functionals: Functional[],
  degreesOfFreedom: number | null,
): Effort {
  const { alphas, reads } = rates;
  const [least, most] = [Math.min(...alphas), Math.max(...alphas)];
  // A quiet monitor's p-value is often near 1. There the standard schedule is right to 0.001, but for Page's one side.
  const resolution = most > 0.5 || functionals.includes("page-one-sided") ? "fine" : "standard";
  if (reads === "p-values") return { resolution, tilt: TILTS.near, paths: P_VALUE_PATHS };
  if (least < FAR_TAIL.chance)
    return { resolution, tilt: TILTS.far, paths: 2 * pushedPaths(most, functionals) };
  // A study's many γ gain more from floors, which pushed paths lack.
  if (most > MAX_PUSHED_ALPHA || (reads === "thresholds" && degreesOfFreedom === null))
    return { resolution: "fine", paths: Math.max(plainPaths(rates), DEFAULT_PATHS.bridge) };
  const isNoisy = (degreesOfFreedom ?? Infinity) <= NOISY_SCALE.degreesOfFreedom && most <= NOISY_SCALE.alpha;
  return { resolution, tilt: TILTS.near, paths: pushedPaths(most, functionals) / (isNoisy ? 2 : 1) };
}

/** For each rung. These give the multiscale detector's rate to about 2 % of α. A far tail is easier while σ̂ decides it. */
const MULTISCALE_PATHS = { near: 20_000, roughAndFar: 100_000, far: 300_000 };
const MAX_ROUGH_DEGREES = 20;

export function multiscaleEffort(
  { alphas, reads }: Rates,
  degreesOfFreedom: number | null,
): { tilt: number; paths: number } {
  const isRough = (degreesOfFreedom ?? Infinity) <= MAX_ROUGH_DEGREES;
  if (reads !== "p-values" && Math.min(...alphas) < FAR_TAIL.chance)
    return { tilt: TILTS.far, paths: isRough ? MULTISCALE_PATHS.roughAndFar : MULTISCALE_PATHS.far };
  return { tilt: TILTS.near, paths: MULTISCALE_PATHS.near };
}
