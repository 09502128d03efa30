import { formatLabel } from "../data/row-index.ts";
import type { Row } from "../data/rows.ts";
import type { Label } from "../model/cumulative-sum.ts";
import type { Residuals } from "../model/detectors.ts";
import type { DetectorResult } from "../monitor/monitor.ts";
import { chooseLags } from "../monitor/settings.ts";
import type { NullDistribution } from "../thresholds/null-distribution.ts";
import { type Job, type Span, sampleOf } from "./job.ts";
import type { JobSettings } from "./request.ts";
import { splitAtBreak } from "./segments.ts";

export type Coefficients = Record<string, number>;

export interface Stretch {
  rows: number;
  from: string | null;
  to: string | null;
}

export interface DetectorOutcome extends Omit<DetectorResult, "label" | "onsetLabel" | "current"> {
  label: string | null;
  onsetLabel: string | null;
}

export interface TestedOutcome extends DetectorOutcome {
  /** The chance, were nothing changing, that the statistic gets this high by the horizon. */
  pValue: number;
  /** `below` or `above` if the simulation only bounds the p-value by `pValue`. */
  pValueBound: "below" | "above" | null;
}

export interface Segments {
  residuals: Residuals;
  /** The last row before the break. */
  label: string;
  before: Stretch & { coefficients: Coefficients | null };
  after: Stretch & { coefficients: Coefficients | null };
}

export interface SeriesResult {
  response: string;
  coefficients: Coefficients;
  results: TestedOutcome[];
  segments?: Segments[];
}

/** Rows of this run's input that were not monitored. */
export interface LeftOut {
  dropped: number;
  pastHorizon: number;
  unmatched: { file: number; join: number } | null;
}

/** What `--format json` prints. */
export interface MonitorResult {
  settings: Pick<JobSettings, "subtract" | "gamma" | "horizon" | "critical" | "variance" | "lags"> & {
    alpha: number | null;
  };
  data: { training: Stretch; monitoring: Stretch } & LeftOut;
  series: SeriesResult[];
}

function shown(job: Job, label: Label | null): string | null {
  return label === null ? null : formatLabel(job.labels, label);
}

function stretchOf(job: Job, { rows, from, to }: Span): Stretch {
  return { rows, from: shown(job, from), to: shown(job, to) };
}

function named({ settings }: Job, values: number[]): Coefficients {
  return Object.fromEntries(["intercept", ...settings.x].map((name, index) => [name, values[index]]));
}

export function labelResult(job: Job, { current: _, ...result }: DetectorResult): DetectorOutcome {
  return { ...result, label: shown(job, result.label), onsetLabel: shown(job, result.onsetLabel) };
}

function segmentsOf(job: Job, history: Row[], response: number): Segments[] {
  const sample = sampleOf(job.settings, history, response);
  return job.settings.residuals.map((residuals) => {
    const { rows, before, after } = splitAtBreak(sample, residuals);
    const side = (start: number, end: number, coefficients: number[] | null) => ({
      ...stretchOf(job, { rows: end - start, from: history[start].label, to: history[end - 1].label }),
      coefficients: coefficients && named(job, coefficients),
    });
    const label = formatLabel(job.labels, history[rows - 1].label);
    return { residuals, label, before: side(0, rows, before), after: side(rows, history.length, after) };
  });
}

/** @param history every row used, if segments are wanted. */
export function resultOf(
  job: Job,
  distribution: NullDistribution,
  leftOut: LeftOut,
  history: Row[] | null,
): MonitorResult {
  const { subtract, gamma, alpha, horizon, critical, variance, x } = job.settings;
  const lags = chooseLags(job.settings, job.training.rows, x.length + 1);
  return {
    settings: {
      subtract,
      gamma,
      alpha: typeof critical === "number" ? null : alpha,
      horizon,
      critical,
      variance,
      lags,
    },
    data: { training: stretchOf(job, job.training), monitoring: stretchOf(job, job.monitoring), ...leftOut },
    series: job.monitors.map((monitor, response) => ({
      response: job.responses[response],
      coefficients: named(job, monitor.coefficients),
      results: monitor.results.map((result) => {
        const { value, bound } = distribution.pValue(result.detector, result.residuals, result.statistic);
        return { ...labelResult(job, result), pValue: value, pValueBound: bound };
      }),
      ...(history && { segments: segmentsOf(job, history, response) }),
    })),
  };
}
