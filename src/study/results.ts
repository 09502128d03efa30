import type { MonitorChoice, StudyMonitor } from "../engine/jobs/job.ts";
import { histogramsOf } from "../engine/jobs/layout.ts";
import { UNDIAGNOSED, whyOffKernels } from "../engine/jobs/study.ts";
import {
  type LikeSummary,
  pathsDone,
  type Run,
  type RunSummary,
  type StudyTask,
  summariseRun,
} from "../engine/runs/run.ts";
import { cellsOf, type Design, type Experiment, type Process } from "../model/design.ts";
import { DETECTOR_DEFINITIONS, type Detector } from "../model/detectors.ts";
import { PRINTED_DELAYS, PRINTED_SIZES, SIZE_ALPHAS, STUDY_GAMMAS } from "../model/printed-study.ts";
import type { Residuals } from "../model/residuals.ts";
import { DIAGNOSTIC_KINDS, type Diagnostic } from "../monitor/diagnostics/diagnostic.ts";
import { proportion } from "../thresholds/quantiles.ts";
import { type DelaySummary, summariseDelays, sumOf } from "./delays.ts";
import { alternativeOf } from "./plan.ts";

/** How one detector did in one design. */
export interface StudyCell {
  detector: Detector;
  residuals: Residuals;
  train: number;
  horizon: number;
  changeAt: number | null;
  /** How far the intercept and the first slope move at `changeAt`. */
  change: [number, number] | null;
  /** In a study like a file: the intercept's move in standard deviations of the errors. */
  sds?: number | null;
  /** NaN, and null in JSON, where the boundary is not the paper's. */
  gamma: number;
  /** NaN, and null in JSON, where the threshold was given. */
  alpha: number;
  /** The paper's name for the change, if it is one of its two. */
  alternative: "H1" | "H2" | null;
  /** Bartlett's bandwidth, or null for another scale. */
  lags: number | null;
  critical: number;
  /** The fraction of runs with an alarm by the horizon; with no change, the size. */
  rejectionRate: number;
  standardError: number;
  interval: [number, number];
  /** The fraction of runs with an alarm before the change. */
  falseAlarmRate: number;
  /** The fraction of the other runs that detect the change. */
  power: number | null;
  /** The number of runs with no alarm by the horizon. */
  censored: number;
  delay: DelaySummary | null;
  /** Under `paper`: the size or the delays that Fremdt prints, where he prints any. */
  paper: { size: number } | { delay: Omit<DelaySummary, "standardErrors"> } | null;
  /** Beyond the paper's designs: the fraction of the `diagnosed` runs in which each kind of diagnostic fired, and any. */
  diagnostics?: Record<Diagnostic["kind"] | "any", number>;
}

/** What {@link study} gives, and the command prints as JSON. */
export interface StudyResult {
  run: RunSummary;
  critical: StudyTask["critical"];
  /** What all the cells' data have in common. */
  model: Pick<Design, "garch" | "errorVariance" | "errors" | "process">;
  /** Present beyond the paper's designs and monitors. */
  monitor?: MonitorChoice;
  /** With `monitor`: the number of replications, from the first, that the cells' `diagnostics` rest on. */
  diagnosed?: number;
  /** Present where the library's `Monitor` ran the study, and not the kernels: why. */
  offKernels?: string;
  /** The formula, if one took the place of γ. */
  boundary?: string;
  /** Present in a study like a file. */
  like?: LikeSummary;
  cells: StudyCell[];
}

/** A cell with its counts: `stops[k]` runs stopped at row k, and `stops[0]` never did. */
export interface CountedCell {
  cell: StudyCell;
  stops: Float64Array;
}

/** With what only the task knows of it. */
function completed(cell: StudyCell, { paper, critical, like }: StudyTask): StudyCell {
  // Undoes the rounding of the division by the standard deviation.
  const inUnits = (move: number): number => Number((move * (like?.sd ?? 1)).toPrecision(14));
  return {
    ...cell,
    ...(paper && { paper: printedFor(cell) }),
    ...(typeof critical === "number" && { alpha: Number.NaN }),
    ...(like && {
      change: cell.change && [inUnits(cell.change[0]), inUnits(cell.change[1])],
      sds: cell.change?.[0] ?? null,
    }),
  };
}

export function countedCells(run: Run<StudyTask>): CountedCell[] {
  const histograms = histogramsOf(run.task.job, run.counts).values();
  return run.task.job.experiments.flatMap((experiment) => {
    const { detectors, residuals } = experiment;
    const counted = cellsOf(experiment).map((statistic, index) => {
      const stops = histograms.next().value as Float64Array;
      const cell = summarise(experiment, statistic, experiment.thresholds[index], stops, pathsDone(run));
      return { cell: completed(cell, run.task), stops };
    });
    if (run.task.job.monitor) {
      const diagnostics = diagnosticRates((histograms.next().value as Float64Array).subarray(0, UNDIAGNOSED));
      if (run.task.job.monitor.diagnosed !== 0)
        for (const { cell } of counted) cell.diagnostics = diagnostics;
    }
    const place = ({ cell }: CountedCell): number =>
      residuals.indexOf(cell.residuals) * detectors.length + detectors.indexOf(cell.detector);
    // A detector with a boundary of its own has the same counts for every γ.
    const perGamma = counted.length / experiment.gammas.length;
    return counted
      .filter(({ cell }, index) => index < perGamma || !Number.isNaN(cell.gamma))
      .sort((a, b) => place(a) - place(b));
  });
}

export function studyResult(run: Run<StudyTask>): StudyResult {
  const { experiments, monitor } = run.task.job;
  const [{ garch, errorVariance, errors, process, boundary }] = experiments;
  const { like } = run.task;
  const cells = countedCells(run).map(({ cell }) => cell);
  return {
    run: summariseRun(run),
    critical: run.task.critical,
    ...(boundary !== undefined && { boundary }),
    ...(like && { like }),
    model: {
      garch,
      errorVariance: like ? like.sd ** 2 : errorVariance,
      errors,
      ...(process && { process: withoutRows(process) }),
    },
    ...(monitor && describeMonitor(run, monitor)),
    cells,
  };
}

function describeMonitor(
  run: Run<StudyTask>,
  monitor: StudyMonitor,
): Pick<StudyResult, "monitor" | "diagnosed" | "offKernels"> {
  const { diagnosed: _diagnosed, offKernels: _offKernels, ...choice } = monitor;
  const sets = histogramsOf(run.task.job, run.counts).at(-1) as Float64Array;
  const offKernels = whyOffKernels(run.task.job);
  return {
    monitor: choice,
    diagnosed: sumOf(sets.subarray(0, UNDIAGNOSED)),
    ...(offKernels && { offKernels }),
  };
}

/** A file's regressors would swamp the result, and its user has them. */
function withoutRows({ given: _, ...process }: Process): Process {
  return process;
}

/** `sets[bits]` counts the runs in which just the kinds with those bits fired. */
function diagnosticRates(sets: Float64Array): StudyCell["diagnostics"] {
  const rate = (mask: number): number => sumOf(sets.filter((_, bits) => (bits & mask) !== 0)) / sumOf(sets);
  const byKind = DIAGNOSTIC_KINDS.map((kind, bit) => [kind, rate(1 << bit)]);
  return { any: rate(sets.length - 1), ...Object.fromEntries(byKind) };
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
    change: change?.by ?? null,
    gamma: DETECTOR_DEFINITIONS[detector].boundary || experiment.boundary ? Number.NaN : gamma,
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
