import { histogramsOf } from "../engine/jobs/layout.ts";
import { pathsDone, type Run, type RunSummary, type StudyTask, summariseRun } from "../engine/runs/run.ts";
import { cellsOf, type Design, type Experiment } from "../model/design.ts";
import type { Detector, Residuals } from "../model/detectors.ts";
import { PRINTED_DELAYS, PRINTED_SIZES, SIZE_ALPHAS, STUDY_GAMMAS } from "../model/printed-study.ts";
import { proportion } from "../thresholds/quantiles.ts";
import { type DelaySummary, summariseDelays, sumOf } from "./delays.ts";
import { alternativeOf } from "./request.ts";

/** How one detector did in one design. */
export interface StudyCell {
  detector: Detector;
  residuals: Residuals;
  train: number;
  horizon: number;
  changeAt: number | null;
  gamma: number;
  alpha: number;
  /** The paper's name for the change, if it is one of its two. */
  alternative: "H1" | "H2" | null;
  /** Bartlett's bandwidth, or null for the plain scale. */
  lags: number | null;
  critical: number;
  /** The share of runs with an alarm by the horizon; with no change, the size. */
  rejectionRate: number;
  standardError: number;
  interval: [number, number];
  /** The share of runs with an alarm before the change. */
  falseAlarmRate: number;
  /** The share of the other runs that detect the change. */
  power: number | null;
  /** The number of runs with no alarm by the horizon. */
  censored: number;
  delay: DelaySummary | null;
  /** Under `paper`: the size or the delays that Fremdt prints, where he prints any. */
  paper: { size: number } | { delay: Omit<DelaySummary, "standardErrors"> } | null;
}

/** What {@link study} gives, and the command prints as JSON. */
export interface StudyResult {
  run: RunSummary;
  critical: StudyTask["critical"];
  /** What all the cells' data have in common. */
  model: Pick<Design, "garch" | "errorVariance" | "errors">;
  cells: StudyCell[];
}

/** A cell with its counts: `stops[k]` runs stopped at row k, and `stops[0]` never did. */
export interface CountedCell {
  cell: StudyCell;
  stops: Float64Array;
}

export function countedCells(run: Run<StudyTask>): CountedCell[] {
  const histograms = histogramsOf(run.task.job, run.counts).values();
  return run.task.job.experiments.flatMap((experiment) => {
    const { detectors, residuals } = experiment;
    const counted = cellsOf(experiment).map((statistic, index) => {
      const stops = histograms.next().value as Float64Array;
      const cell = summarise(experiment, statistic, experiment.thresholds[index], stops, pathsDone(run));
      return { cell: run.task.paper ? { ...cell, paper: printedFor(cell) } : cell, stops };
    });
    const place = ({ cell }: CountedCell): number =>
      residuals.indexOf(cell.residuals) * detectors.length + detectors.indexOf(cell.detector);
    return counted.sort((a, b) => place(a) - place(b));
  });
}

export function studyResult(run: Run<StudyTask>): StudyResult {
  const [{ garch, errorVariance, errors }] = run.task.job.experiments;
  const cells = countedCells(run).map(({ cell }) => cell);
  return {
    run: summariseRun(run),
    critical: run.task.critical,
    model: { garch, errorVariance, errors },
    cells,
  };
}

function summarise(
  experiment: Experiment,
  { detector, residuals, gamma, alpha }: ReturnType<typeof cellsOf>[number],
  critical: number,
  stops: Float64Array,
  runs: number,
): StudyCell {
  const { train, horizon, change, lags } = experiment;
  const censored = stops[0];
  const { value: rejectionRate, standardError, interval } = proportion(runs - censored, runs);
  const falseAlarms = sumOf(stops.subarray(1, change?.at));
  return {
    detector,
    residuals,
    train,
    horizon,
    changeAt: change?.at ?? null,
    gamma,
    alpha,
    alternative: alternativeOf(experiment),
    lags,
    critical,
    rejectionRate,
    standardError,
    interval,
    falseAlarmRate: falseAlarms / runs,
    power: change && falseAlarms < runs ? 1 - censored / (runs - falseAlarms) : null,
    censored,
    delay: change && summariseDelays(stops.subarray(change.at), censored),
    paper: null,
  };
}

function printedFor(cell: StudyCell): StudyCell["paper"] {
  const { detector, residuals, train, changeAt, gamma, alpha, alternative } = cell;
  if (changeAt === null) {
    const column = STUDY_GAMMAS.indexOf(gamma) * SIZE_ALPHAS.length + SIZE_ALPHAS.indexOf(alpha);
    const size = PRINTED_SIZES[`${detector} ${residuals} ${train}`]?.[column];
    return size === undefined ? null : { size };
  }
  const printed = PRINTED_DELAYS[`${alternative} ${train} ${changeAt} ${gamma} ${detector} ${residuals}`];
  if (!printed) return null;
  const [min, q1, median, q3, max] = printed;
  return { delay: { min, q1, median, q3, max } };
}
