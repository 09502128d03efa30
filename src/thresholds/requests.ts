import { checkAlpha, checkChoice, checkFinite, checkGamma, checkList, type OneOrMany } from "../checks.ts";
import { InputError } from "../errors.ts";
import { TABLE_ALPHAS, TABLE_FUNCTIONALS, TABLE_GAMMAS } from "../paper/critical-values.ts";
import { checkPaths, checkSeed, type SimulationOptions } from "../runs/options.ts";
import { type CriticalTask, type PValueTask, type Run, startRun } from "../runs/run.ts";
import { clockOf } from "../simulation/clock.ts";
import { FUNCTIONALS, type Functional } from "../simulation/functionals.ts";
import { type FunctionalJob, METHODS, type Method, type Resolution } from "../simulation/job.ts";
import { functionalBins, MOST_COUNTS } from "../simulation/layout.ts";
import { leastPathsFor } from "../simulation/quantiles.ts";
import { resolveSetting, type SettingOptions } from "../simulation/setting.ts";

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

const USUAL_PATHS: Record<Method, number> = { bridge: 1e6, scan: 1e5 };
const MOST_SCANNED_POINTS = 1e8;

/** Here the limit's schedule has up to 2,600 segments and starts near e⁻⁵¹², not far from f64's floor. */
const MOST_LIMIT_GAMMA = 0.498;
const MOST_LIMIT_ALPHA = 0.995;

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
  const alphas = checkList("--alpha", options.alpha, checkAlpha);
  const job = functionalJob(options, Math.max(...alphas) > 0.5 ? "fine" : "standard");
  if (job.setting.kind === "limit" && Math.max(...alphas) > MOST_LIMIT_ALPHA) {
    throw new InputError(
      `--alpha must be at most ${MOST_LIMIT_ALPHA} with --limit, whose schedule leaves out the earliest times`,
    );
  }
  const extreme = alphas.reduce((a, b) => (Math.abs(a - 0.5) >= Math.abs(b - 0.5) ? a : b));
  const least = { paths: leastPathsFor(extreme), because: `--alpha ${extreme}` };
  return startRun({ command: "critical", job, alphas }, checkPaths(options, USUAL_PATHS[job.method], least));
}

export function pValueRun(options: PValueOptions): Run<PValueTask> {
  const statistics = checkList("--statistic", options.statistic, (value) =>
    checkFinite("--statistic", value),
  );
  const job = functionalJob(options, "fine");
  return startRun({ command: "pvalue", job, statistics }, checkPaths(options, USUAL_PATHS[job.method]));
}

function functionalJob(options: FunctionalOptions, resolution: Resolution): FunctionalJob {
  const job: FunctionalJob = {
    kind: "functionals",
    seed: checkSeed(options.seed),
    method: checkChoice("--method", options.method ?? "bridge", METHODS),
    resolution,
    setting: resolveSetting(options),
    functionals: checkList("--functional", options.functional, (name) =>
      checkChoice("--functional", name, FUNCTIONALS),
    ),
    gammas: checkList("--gamma", options.gamma, checkGamma),
  };
  checkFeasible(job);
  return job;
}

function checkFeasible(job: FunctionalJob): void {
  const { setting, method, gammas, functionals } = job;
  if (setting.kind === "limit") {
    if (method === "scan") throw new InputError("--method scan draws every point, so it contradicts --limit");
    const gamma = Math.max(...gammas);
    if (gamma > MOST_LIMIT_GAMMA) {
      throw new InputError(
        `--gamma ${gamma} is too close to 0.5 for --limit: the supremum moves to ever smaller times, and the schedule that reaches them would be too long; the most is ${MOST_LIMIT_GAMMA}`,
      );
    }
  } else if (method === "scan") {
    const { points } = clockOf(setting);
    if (points === Infinity)
      throw new InputError("--method scan draws every point, so --train needs --horizon");
    if (points > MOST_SCANNED_POINTS) {
      const flag = setting.kind === "grid" ? "--grid" : "--horizon";
      throw new InputError(
        `${flag} must be at most ${MOST_SCANNED_POINTS} with --method scan, not ${points}`,
      );
    }
  }

  const most = Math.floor(MOST_COUNTS / functionalBins(job) / functionals.length);
  if (gammas.length > most) {
    throw new InputError(`--gamma takes at most ${most} values for these functionals, not ${gammas.length}`);
  }
}
