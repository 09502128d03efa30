import { checkAlpha, checkChoice, checkFinite, checkList, type OneOrMany } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import {
  DEFAULT_METHOD,
  type FunctionalJob,
  METHODS,
  type Method,
  type MultiscaleJob,
  type Resolution,
} from "../engine/jobs/job.ts";
import { functionalBins, MAX_COUNTS } from "../engine/jobs/layout.ts";
import { buildSchedule } from "../engine/jobs/schedule.ts";
import { checkPaths, checkSeed, type SimulationOptions } from "../engine/runs/options.ts";
import { type CriticalTask, type PValueTask, type Run, startRun, type Task } from "../engine/runs/run.ts";
import { checkBoundary, checkExponent, exponentBeside } from "../model/boundary.ts";
import { clockOf } from "../model/clock.ts";
import { ALL_FUNCTIONALS, type AnyFunctional } from "../model/functionals.ts";
import { isMultiscale } from "../model/multiscale.ts";
import { TABLE_ALPHAS, TABLE_FUNCTIONALS, TABLE_GAMMAS } from "../model/printed-critical-values.ts";
import { resolveSetting, type SettingOptions } from "../model/setting.ts";
import { multiscaleJob } from "./multiscale-job.ts";
import { minPathsFor } from "./quantiles.ts";
import {
  defaultPaths,
  FAR_TAIL,
  MIN_WEIGHTED_PATHS,
  type SamplingOptions,
  withSampling,
} from "./sampling.ts";
import { MIN_CHANCE } from "./tail-curve.ts";

/** What {@link paperTables} takes. */
export interface TablesOptions extends SimulationOptions {
  /** Default `bridge`, with 1,000,000 paths. `scan` draws every step, and defaults to 100,000. */
  method?: Method;
  /** Default 100,000, as in the paper. */
  grid?: number;
}

interface FunctionalOptions extends TablesOptions, SettingOptions, SamplingOptions {
  /** The multiscale ones need `train`, and take no `gamma`. */
  functional: OneOrMany<AnyFunctional>;
  /** In [0, ½), or ½ with `train` and `horizon`. Give this or `boundary`. */
  gamma?: OneOrMany<number>;
  /** The boundary √m b(k/m) as a formula b in x, such as `"1 + x"`. */
  boundary?: string;
}

/** What {@link criticalValues} takes. */
export interface CriticalOptions extends FunctionalOptions {
  /** False-alarm rates, in (0, 1). */
  alpha: OneOrMany<number>;
}

/** What {@link pValues} takes. */
export interface PValueOptions extends FunctionalOptions {
  /** Observed values of sup detector / (scale · boundary). */
  statistic: OneOrMany<number>;
}

const MAX_SCANNED_POINTS = 1e8;

/** Here the limit's schedule has up to 2,600 segments and starts near e⁻⁵¹², not far from f64's floor. */
const MAX_LIMIT_GAMMA = 0.498;
const MAX_LIMIT_ALPHA = 0.995;

export function tablesRun(options: TablesOptions): Run<CriticalTask> {
  const run = criticalRun({
    ...options,
    functional: TABLE_FUNCTIONALS,
    gamma: TABLE_GAMMAS,
    alpha: TABLE_ALPHAS,
  });
  return { ...run, task: { ...run.task, command: "tables" } };
}

/** `earlier` is the task of a run file that is to be continued. */
export function criticalRun(options: CriticalOptions, earlier?: Task): Run<CriticalTask> {
  const alphas = checkList("alpha", options.alpha, checkAlpha);
  const [least, most] = [Math.min(...alphas), Math.max(...alphas)];
  if (least < MIN_CHANCE) throw new InputError(`'alpha' must be at least ${MIN_CHANCE}, not ${least}`);
  const reading = { far: least < FAR_TAIL.chance, most, alphas };
  const job = withSampling(
    functionalJob(options, most > 0.5 ? "fine" : "standard"),
    options,
    reading,
    earlier,
  );
  checkSize(job);
  if (job.setting.kind === "limit" && most > MAX_LIMIT_ALPHA) {
    throw new InputError(
      `'alpha' must be at most ${MAX_LIMIT_ALPHA} with 'limit', whose schedule leaves out the earliest times`,
    );
  }
  const [minimum] = alphas
    .map((alpha) => ({
      paths:
        job.tilt === undefined
          ? minPathsFor(alpha)
          : Math.max(minPathsFor(Math.max(alpha, 0.5)), MIN_WEIGHTED_PATHS),
      because: job.tilt === undefined || alpha > 0.99 ? `'alpha' ${alpha}` : "importance sampling",
    }))
    .sort((a, b) => b.paths - a.paths);
  return startRun(
    { command: "critical", job, alphas },
    checkPaths(options, defaultPaths(job, reading), minimum),
  );
}

export function pValueRun(options: PValueOptions, earlier?: Task): Run<PValueTask> {
  const statistics = checkList("statistic", options.statistic, (value) => checkFinite("statistic", value));
  const plain = functionalJob(options, "fine");
  const shapes = plain.kind === "multiscale" ? [{ unit: 1 }] : buildSchedule(plain).shapes;
  const far = shapes.some(({ unit }) => Math.max(...statistics) / unit > FAR_TAIL.level);
  const reading = { far, most: 1, alphas: [] };
  const job = withSampling(plain, options, reading, earlier);
  checkSize(job);
  const minimum = { paths: job.tilt === undefined ? 1 : MIN_WEIGHTED_PATHS, because: "importance sampling" };
  return startRun(
    { command: "pvalue", job, statistics },
    checkPaths(options, defaultPaths(job, reading), minimum),
  );
}

function functionalJob(options: FunctionalOptions, resolution: Resolution): FunctionalJob | MultiscaleJob {
  const { gamma, boundary } = options;
  const functionals = checkList("functional", options.functional, (name) =>
    checkChoice("functional", name, ALL_FUNCTIONALS),
  );
  if (!functionals.every((name) => !isMultiscale(name))) return multiscaleJob(functionals, options);
  if (gamma === undefined && boundary === undefined)
    throw new InputError("'gamma' or 'boundary' must be given");
  const job: FunctionalJob = {
    kind: "functionals",
    seed: checkSeed(options.seed),
    method: checkChoice("method", options.method ?? DEFAULT_METHOD, METHODS),
    resolution,
    setting: resolveSetting(options),
    functionals,
    ...(boundary === undefined
      ? { gammas: checkList("gamma", gamma, checkExponent) }
      : { gammas: [exponentBeside(gamma)], boundary }),
  };
  checkFeasible(job);
  return job;
}

function checkFeasible(job: FunctionalJob): void {
  const { setting, method, gammas, boundary } = job;
  checkBoundary({ gamma: Math.max(...gammas), boundary }, setting);
  if (setting.kind === "limit") {
    if (method === "scan")
      throw new InputError("'method: scan' draws every point, so it contradicts 'limit'");
    const gamma = Math.max(...gammas);
    if (gamma > MAX_LIMIT_GAMMA) {
      throw new InputError(
        `'gamma' ${gamma} is too close to 0.5 for 'limit': the supremum moves to ever smaller times, and the schedule that reaches them would be too long; the most is ${MAX_LIMIT_GAMMA}`,
      );
    }
  } else if (method === "scan") {
    const { points } = clockOf(setting);
    if (points === Infinity)
      throw new InputError("'method: scan' draws every point, so 'train' needs 'horizon'");
    if (points > MAX_SCANNED_POINTS) {
      const option = setting.kind === "grid" ? "grid" : "horizon";
      throw new InputError(
        `'${option}' must be at most ${MAX_SCANNED_POINTS} with 'method: scan', not ${points}`,
      );
    }
  }
}

function checkSize(job: FunctionalJob | MultiscaleJob): void {
  if (job.kind === "multiscale") return;
  const { gammas, functionals } = job;
  const maxGammas = Math.floor(MAX_COUNTS / functionalBins(job) / functionals.length);
  if (gammas.length > maxGammas) {
    throw new InputError(
      `'gamma' takes at most ${maxGammas} values for these functionals, not ${gammas.length}`,
    );
  }
}
