// When paths are drawn by importance sampling, how hard they are pushed, and how many it then takes.
import { checkChoice } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import {
  DEFAULT_PATHS,
  type FunctionalJob,
  type MultiscaleJob,
  SAMPLINGS,
  type Sampling,
} from "../engine/jobs/job.ts";
import type { SimulationOptions } from "../engine/runs/options.ts";
import type { Task } from "../engine/runs/run.ts";
import { endOfHorizon } from "../model/clock.ts";
import type { AnyFunctional } from "../model/functionals.ts";
import { degreesOfFreedomOf, type Setting } from "../model/setting.ts";

export interface SamplingOptions extends Pick<SimulationOptions, "paths"> {
  /**
   * Default `auto`, which takes `importance` for an α or a p-value below about 0.001, and for an α up to 0.1 where
   * σ is estimated.
   */
  sampling?: Sampling;
  /** Draws an estimate of σ for each path, as run files before version 3 did. It is slower and less precise. */
  drawSigma?: boolean;
}

/** The τ of `engine/jobs/tilt.ts`. It is best near the level that paths must pass. */
export const TILTS = { near: 3, far: 5 };

/** A tail below this is far. It lies about this many standard deviations out. */
export const FAR_TAIL = { chance: 1e-3, level: 3.1 };

/** Up to this α, fewer pushed paths than plain ones give the same error. */
const MAX_NEAR_ALPHA = 0.1;

/** Enough for p-values down to the least, within a fifth of themselves. */
const MIN_PUSHED_PATHS = 300_000;

/**
 * The pushed paths that give this quantile no larger an error than the default number of plain ones. The
 * formula bounds the measured ratio of their variances, for every functional and γ. Half of the pushes are lost on
 * a one-sided functional.
 */
export function pushedPaths(alpha: number, functionals: AnyFunctional[]): number {
  const sides = functionals.some((name) => name.endsWith("one-sided")) ? 1.5 : 1;
  const ratio = sides * (2.4 * Math.sqrt(alpha) + 3 * alpha ** 2);
  return Math.max(Math.ceil(20 * ratio) * (DEFAULT_PATHS.bridge / 20), MIN_PUSHED_PATHS);
}

/** With fewer, the weights' standard errors cannot be trusted. */
export const MIN_WEIGHTED_PATHS = 1000;

/** Which part of the distribution will be read. */
export interface Reading {
  far: boolean;
  /** The largest α, or 1 for p-values. */
  most: number;
  /** None for p-values. */
  alphas: number[];
}

/** `job` with its way of sampling. A run that was begun as `earlier` keeps the way that it had. */
export function withSampling<Job extends FunctionalJob | MultiscaleJob>(
  job: Job,
  options: SamplingOptions,
  { far, most }: Reading,
  earlier?: Task,
): Job {
  const sampling = checkChoice("sampling", options.sampling ?? "auto", SAMPLINGS);
  const estimated = degreesOfFreedomOf(job.setting) !== null;
  if (options.drawSigma && !estimated) throw new InputError("'drawSigma' needs 'train' and an estimated σ");
  if (sampling === "importance") {
    if (job.method === "scan") throw new InputError("'sampling: importance' needs 'method: bridge'");
    if (options.drawSigma) throw new InputError("'drawSigma' contradicts 'sampling: importance'");
    return far ? pushedFar(job) : { ...job, tilt: TILTS.near };
  }

  const begun = earlier && "functionals" in earlier.job ? earlier.job : undefined;
  if (estimated && (options.drawSigma || (begun && "drawsSigma" in begun)))
    return { ...job, drawsSigma: true };
  if (sampling === "plain" || job.method === "scan") return job;
  if (begun ? begun.tilt === undefined : (options.paths ?? Infinity) < MIN_WEIGHTED_PATHS) return job;
  if (far) return pushedFar(job);
  // The multiscale peak varies so little that an estimate of σ decides a near tail, and pushing would gain nothing.
  return begun || (estimated && most <= MAX_NEAR_ALPHA && job.kind === "functionals")
    ? { ...job, tilt: TILTS.near }
    : job;
}

/**
 * Above this γ, a far level may be passed at any of many times. Much of it then happens between the ends of long
 * segments, which the weights do not see. Shorter ones, and fewer paths, give a smaller error in the same time.
 */
const MAX_COARSE_GAMMA = 0.4;
const STEEP_PATHS = 900_000;

function isSteep(job: FunctionalJob | MultiscaleJob): boolean {
  return job.kind === "functionals" && Math.max(...job.gammas) > MAX_COARSE_GAMMA;
}

/** Up to these degrees of freedom, a far level is passed through a small σ̂, by a path that is not far out itself. */
const MAX_ROUGH_DEGREES = 18;

type SampleJob = FunctionalJob & { setting: Extract<Setting, { kind: "sample" }> };

function hasRoughSigma(job: FunctionalJob | MultiscaleJob): job is SampleJob {
  return job.kind === "functionals" && (degreesOfFreedomOf(job.setting) ?? Infinity) <= MAX_ROUGH_DEGREES;
}

function pushedFar<Job extends FunctionalJob | MultiscaleJob>(job: Job): Job {
  if (hasRoughSigma(job)) return { ...job, tilt: TILTS.near };
  return { ...job, tilt: TILTS.far, ...(isSteep(job) && { resolution: "fine" }) };
}

/** The standard error that the default paths keep to, wherever that takes no more than `MAX_DEFAULT_PATHS`. */
const STANDARD_ERROR = 0.005;
const MAX_DEFAULT_PATHS = 5e7;

/**
 * With d degrees of freedom the tail falls like Student's, as the level to the power −d. So a far quantile is large,
 * and its relative error is that of the tail over d. The factors bound the measured coefficients of variation.
 */
function pathsForRoughSigma({ setting, functionals, gammas }: SampleJob, alpha: number): number {
  const { train, horizon, parameters } = setting;
  const d = train - parameters;
  const gamma = Math.max(...gammas);
  const end = endOfHorizon(horizon === null ? null : horizon / train).time;
  const quantile = end ** (0.5 - gamma) * Math.sqrt(d * (alpha ** (-2 / d) - 1));
  const factors = functionals.map((name) => (name.endsWith("one-sided") ? 2 : name === "range" ? 1.6 : 1.25));
  const variation = (Math.max(...factors) * (1 + 3 * gamma ** 3) * (d + 8)) / 15;
  const paths = 50_000 * Math.ceil(((quantile * variation) / d / STANDARD_ERROR) ** 2 / 50_000);
  return paths <= MAX_DEFAULT_PATHS ? paths : DEFAULT_PATHS.bridge;
}

export function defaultPaths(job: FunctionalJob | MultiscaleJob, reading: Reading): number {
  const usual = usualPaths(job, reading);
  if (job.tilt === undefined || !hasRoughSigma(job)) return usual;
  return Math.max(usual, ...reading.alphas.map((alpha) => pathsForRoughSigma(job, alpha)));
}

function usualPaths(job: FunctionalJob | MultiscaleJob, { most }: Reading): number {
  const { method, tilt, setting, functionals } = job;
  if (most > MAX_NEAR_ALPHA || tilt === undefined) return DEFAULT_PATHS[method];
  if (tilt === TILTS.far) return isSteep(job) && most < FAR_TAIL.chance ? STEEP_PATHS : DEFAULT_PATHS[method];
  return degreesOfFreedomOf(setting) === null ? DEFAULT_PATHS[method] : pushedPaths(most, functionals);
}
