import {
  checkAlpha,
  checkChoice,
  checkFinite,
  checkGamma,
  checkList,
  type OneOrMany,
} from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import {
  DEFAULT_METHOD,
  DEFAULT_PATHS,
  type FunctionalJob,
  METHODS,
  type Method,
  type Resolution,
} from "../engine/jobs/job.ts";
import { functionalBins, MAX_COUNTS } from "../engine/jobs/layout.ts";
import { checkPaths, checkSeed, type SimulationOptions } from "../engine/runs/options.ts";
import { type CriticalTask, type PValueTask, type Run, startRun } from "../engine/runs/run.ts";
import { clockOf } from "../model/clock.ts";
import { FUNCTIONALS, type Functional } from "../model/functionals.ts";
import { TABLE_ALPHAS, TABLE_FUNCTIONALS, TABLE_GAMMAS } from "../model/printed-critical-values.ts";
import { resolveSetting, type SettingOptions } from "../model/setting.ts";
import { minPathsFor } from "./quantiles.ts";

/** What {@link paperTables} takes. */
export interface TablesOptions extends SimulationOptions {
  /** Default `bridge`, with 1,000,000 paths. `scan` draws every step, and defaults to 100,000. */
  method?: Method;
  /** Default 100,000, as in the paper. */
  grid?: number;
}

interface FunctionalOptions extends TablesOptions, SettingOptions {
  functional: OneOrMany<Functional>;
  /** In [0, ½). */
  gamma: OneOrMany<number>;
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

export function criticalRun(options: CriticalOptions): Run<CriticalTask> {
  const alphas = checkList("alpha", options.alpha, checkAlpha);
  const job = functionalJob(options, Math.max(...alphas) > 0.5 ? "fine" : "standard");
  if (job.setting.kind === "limit" && Math.max(...alphas) > MAX_LIMIT_ALPHA) {
    throw new InputError(
      `'alpha' must be at most ${MAX_LIMIT_ALPHA} with 'limit', whose schedule leaves out the earliest times`,
    );
  }
  const extreme = alphas.reduce((a, b) => (Math.abs(a - 0.5) >= Math.abs(b - 0.5) ? a : b));
  const minimum = { paths: minPathsFor(extreme), because: `'alpha' ${extreme}` };
  return startRun(
    { command: "critical", job, alphas },
    checkPaths(options, DEFAULT_PATHS[job.method], minimum),
  );
}

export function pValueRun(options: PValueOptions): Run<PValueTask> {
  const statistics = checkList("statistic", options.statistic, (value) => checkFinite("statistic", value));
  const job = functionalJob(options, "fine");
  return startRun({ command: "pvalue", job, statistics }, checkPaths(options, DEFAULT_PATHS[job.method]));
}

function functionalJob(options: FunctionalOptions, resolution: Resolution): FunctionalJob {
  const job: FunctionalJob = {
    kind: "functionals",
    seed: checkSeed(options.seed),
    method: checkChoice("method", options.method ?? DEFAULT_METHOD, METHODS),
    resolution,
    setting: resolveSetting(options),
    functionals: checkList("functional", options.functional, (name) =>
      checkChoice("functional", name, FUNCTIONALS),
    ),
    gammas: checkList("gamma", options.gamma, checkGamma),
  };
  checkFeasible(job);
  return job;
}

function checkFeasible(job: FunctionalJob): void {
  const { setting, method, gammas, functionals } = job;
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

  const maxGammas = Math.floor(MAX_COUNTS / functionalBins(job) / functionals.length);
  if (gammas.length > maxGammas) {
    throw new InputError(
      `'gamma' takes at most ${maxGammas} values for these functionals, not ${gammas.length}`,
    );
  }
}
