import type { FunctionalJob, MultiscaleJob } from "../engine/jobs/job.ts";
import { countedFunctionals, histogramsOf } from "../engine/jobs/layout.ts";
import { buildSchedule } from "../engine/jobs/schedule.ts";
import {
  type CriticalTask,
  type PValueTask,
  pathsDone,
  type Run,
  type RunSummary,
  summariseRun,
} from "../engine/runs/run.ts";
import { exactCriticalValue, exactPValue, SOLVED_FUNCTIONALS } from "../model/closed-forms.ts";
import type { AnyFunctional } from "../model/functionals.ts";
import { printedCriticalValue } from "../model/printed-critical-values.ts";
import { degreesOfFreedomOf, PAPER_GRID, type Setting } from "../model/setting.ts";
import {
  type Distribution,
  type Estimate,
  type PValueEstimate,
  upperQuantile,
  upperTail,
} from "./quantiles.ts";

/** One simulated critical value. */
export interface CriticalCell extends Estimate {
  functional: AnyFunctional;
  /** NaN, and null in JSON, where the boundary is not the paper's. */
  gamma: number;
  alpha: number;
  /** The figure that Fremdt prints for a grid of 100,000, where there is one, and ours less that. */
  paper: number | null;
  difference: number | null;
  /** The closed form, where one applies. */
  exact: number | null;
}

/** One simulated p-value, in `value`. */
export interface PValueCell extends PValueEstimate {
  functional: AnyFunctional;
  /** NaN, and null in JSON, where the boundary is not the paper's. */
  gamma: number;
  statistic: number;
  /** The closed form, where one applies. */
  exact: number | null;
}

/** What {@link criticalValues}, {@link paperTables} and {@link pValues} give, and their commands print as JSON. */
export interface SimulationResult<Cell> {
  run: RunSummary;
  setting: Setting;
  /** The formula, if one took the place of γ. */
  boundary?: string;
  /** By functional, then γ, then α or statistic, each in the order asked for. */
  cells: Cell[];
}

export function readDistributions(
  run: Run,
  job: FunctionalJob | MultiscaleJob,
): { functional: AnyFunctional; gamma: number; distribution: Distribution }[] {
  const histograms = histogramsOf(job, run.counts);
  const common = {
    paths: pathsDone(run),
    weighted: job.tilt !== undefined,
    degreesOfFreedom: "drawsSigma" in job ? null : degreesOfFreedomOf(job.setting),
  };
  if (job.kind === "multiscale") {
    return job.functionals.map((functional) => ({
      functional,
      gamma: Number.NaN,
      distribution: { ...common, counts: histograms[functional === "multiscale" ? 1 : 0], unit: 1 },
    }));
  }
  const { shapes } = buildSchedule(job);
  const counted = countedFunctionals(job);
  return job.functionals.flatMap((functional) =>
    job.gammas.map((gamma, index) => {
      const place = index * counted.length + counted.indexOf(functional);
      return {
        functional,
        gamma: job.boundary === undefined ? gamma : Number.NaN,
        distribution: {
          ...common,
          counts: histograms[place],
          unit: shapes[index].unit,
          floor: run.floors?.[place],
        },
      };
    }),
  );
}

function closedForm(
  formula: typeof exactPValue,
  setting: Setting,
  functional: AnyFunctional,
  gamma: number,
  at: number,
): number | null {
  const solved = SOLVED_FUNCTIONALS.find((name) => name === functional);
  return solved && gamma === 0 && setting.kind === "limit"
    ? formula(solved, at, setting.horizonRatio ?? undefined)
    : null;
}

function resultOf<Cell>(run: Run<CriticalTask | PValueTask>, cells: Cell[]): SimulationResult<Cell> {
  const { job } = run.task;
  const [setting, boundary] = [job.setting, job.kind === "functionals" ? job.boundary : undefined];
  return { run: summariseRun(run), setting, ...(boundary === undefined ? {} : { boundary }), cells };
}

export function criticalResult(run: Run<CriticalTask>): SimulationResult<CriticalCell> {
  const { command, job, alphas } = run.task;
  const { setting } = job;
  const comparable = command === "tables" || (setting.kind === "grid" && setting.grid === PAPER_GRID);
  const cells = readDistributions(run, run.task.job).flatMap(({ functional, gamma, distribution }) =>
    alphas.map((alpha) => {
      const estimate = upperQuantile(distribution, alpha);
      const paper = comparable ? printedCriticalValue(functional, gamma, alpha) : null;
      const difference = paper === null ? null : estimate.value - paper;
      const exact = closedForm(exactCriticalValue, setting, functional, gamma, alpha);
      return { functional, gamma, alpha, ...estimate, paper, difference, exact };
    }),
  );
  return resultOf(run, cells);
}

export function pValueResult(run: Run<PValueTask>): SimulationResult<PValueCell> {
  const { setting } = run.task.job;
  const cells = readDistributions(run, run.task.job).flatMap(({ functional, gamma, distribution }) =>
    run.task.statistics.map((statistic) => {
      const exact = closedForm(exactPValue, setting, functional, gamma, statistic);
      return { functional, gamma, statistic, ...upperTail(distribution, statistic), exact };
    }),
  );
  return resultOf(run, cells);
}
