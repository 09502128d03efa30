// What an analysis hands back: the JSON of `page-cusum monitor`, and what its figures draw.
import type { Detector } from "../../model/detectors.ts";
import type { Residuals } from "../../model/residuals.ts";
import type { Cause } from "../../monitor/detector-state.ts";
import type { Diagnostic } from "../../monitor/diagnostics/diagnostic.ts";
import type { Change } from "../../monitor/labels.ts";
import type { Sensitivity } from "../../monitor/sensitivity.ts";
import type { MonitorSettings, Simulated } from "../../monitor/settings.ts";
import type { Transform } from "./term-options.ts";

/** By name: `intercept`, the regressors, then the terms. */
export type Coefficients = Record<string, number>;

/** A run of rows, with the labels of its first and last. */
export interface Period {
  rows: number;
  from: string | null;
  to: string | null;
}

/** Where one detector stands. From `stop` on, the fields are null until it raises its alarm. */
export interface DetectorOutcome {
  detector: Detector;
  residuals: Residuals;
  /** Under `slopes`, the regressor whose coefficient is monitored. */
  coefficient: string | null;
  /** The standard deviation, from training, of what the detector sums. */
  scale: number;
  critical: number;
  /** The largest detector / (scale × boundary) so far. An alarm is this passing `critical`. */
  statistic: number;
  /** The row of the alarm, counting the stretch's monitored rows from 1. */
  stop: number | null;
  label: string | null;
  direction: "up" | "down" | null;
  /** The row after the sum's last extreme, counted like `stop`. It is often well before the change. */
  onset: number | null;
  onsetLabel: string | null;
  /** The size of the change, as estimated at the alarm: a difference, or for the spread a ratio. */
  shift: number | null;
  /** `boundary` if the statistic passed `critical`; `gross` for five rows far beyond the clipping, on one side. */
  cause: Cause | null;
  /** When the change began. Also null for an alarm that version 1.1 or earlier raised. */
  change: Change<string> | null;
}

export interface TestedOutcome extends DetectorOutcome {
  /** The Monte Carlo error of `critical`. Null if that was given, or was simulated by another release. */
  criticalStandardError: number | null;
  /** The chance, were nothing changing, that the statistic gets this high by the horizon. NaN, and null in JSON, for a gross change. */
  pValue: number;
  /** `below` or `above` if the simulation only bounds the p-value by `pValue`. */
  pValueBound: "below" | "above" | null;
  /** How soon a lasting change from the next row on would raise the alarm. Null after an alarm. */
  sensitivity: Sensitivity[] | null;
}

export interface Segments {
  residuals: Residuals;
  /** Under `slopes`, the regressor whose sum places the break. */
  coefficient: string | null;
  /** The last row before the break. */
  label: string;
  before: Period & { coefficients: Coefficients | null };
  after: Period & { coefficients: Coefficients | null };
}

/** One training period and the rows monitored after it. */
export interface StretchResult {
  training: Period;
  monitoring: Period;
  coefficients: Coefficients;
  /** Reasons to doubt the false-alarm rate. Empty where all is well. */
  diagnostics: Diagnostic[];
  results: TestedOutcome[];
}

/** A series is one response in one group. */
export interface SeriesName {
  response: string;
  /** Null without `by`. */
  group: string | null;
}

/** A series that was monitored. Its own fields are those of its first stretch. */
export interface MonitoredSeries extends SeriesName, StretchResult {
  error?: undefined;
  /** The stretch after each alarm. Empty without `restart`. */
  restarts: StretchResult[];
  /** Rows after an alarm that belong to no stretch: too few yet to train on, or rows on which training failed. */
  unmonitored: (Period & { reason: string })[];
  segments?: Segments[];
}

/** A series that could not be monitored. */
export interface FailedSeries extends SeriesName {
  error: string;
  /** Nothing is wrong but that its training rows are not all there yet. The state holds those that are. */
  pending: boolean;
}

/**
 * One response in one group: its results, or an `error` in their place.
 *
 * @example
 * if (series.error === undefined) console.log(series.results[0].label, series.restarts.length);
 */
export type SeriesResult = MonitoredSeries | FailedSeries;

/** Rows of this run's input that were not monitored. */
export interface LeftOut {
  dropped: number;
  pastHorizon: number;
  /** Rows of a category or season that the training rows lacked. */
  unknownCategory: number;
  unmatched: { file: number; join: number } | null;
}

export interface ResultSettings {
  subtract: string | null;
  /** NaN, and null in JSON, beside a formula. */
  gamma: number;
  boundary: string | null;
  /** As asked for. Null if `critical` is a number. */
  alpha: number | null;
  horizon: number | null;
  critical: Simulated | number;
  variance: MonitorSettings["variance"];
  /** Bartlett's bandwidth. Null for other scales, and where it differs among the series. */
  lags: number | null;
  /** As asked for. Null for other scales, and where it follows from the training length. */
  cosines: number | null;
  fit: MonitorSettings["fit"];
  clip: MonitorSettings["clip"];
  robust: boolean;
  transform: Transform | null;
  by: string | null;
  /** Under `joint`: the number of series among which `alpha` is divided. */
  joint: { series: number } | null;
  restart: boolean;
}

/** What `--format json` prints. */
export interface MonitorResult {
  settings: ResultSettings;
  /** The first training periods, and the rows monitored. Over several groups, rows add up and labels are the outermost. */
  data: { training: Period; monitoring: Period } & LeftOut;
  /** Groups in the order of their first rows, and within each the responses. */
  series: SeriesResult[];
  /** Only where something was chosen for the user. */
  auto?: Choices;
}

export interface Choices {
  /** With those that were given, and without `auto`, these give the same result. */
  options: Record<string, string | number | boolean | string[]>;
  /** Why, in sentences. */
  reasons: string[];
  /** Only where the alarm is in doubt: in place of `options`, these fit the whole file and raise no alarm. */
  alternative?: Choices["options"];
}

/** The first and last place in time of a period, on the scale of the rows' keys. */
export type KeyRange = [first: number, last: number];

/** One series in the overview of a panel. It needs no rows to be kept. */
export interface Timeline {
  /** Of all its rows. Null if it has none. */
  rows: KeyRange | null;
  stretches: {
    training: KeyRange;
    monitoring: KeyRange | null;
    /** For each of the stretch's results. */
    alarms: ({ onset: number; change: number; stop: number } | null)[];
  }[];
}

/** What the figure of one series draws. */
export interface Traces {
  /** For each row of the series: its place in time, its label as stored, and the response as modelled. */
  keys: number[];
  labels: (string | number)[];
  y: number[];
  /** From the training fit of the row's stretch. NaN for a row that belongs to no stretch. */
  fitted: Float64Array;
  /** In training, those of that fit; after it, the monitor's. NaN likewise. */
  residuals: Float64Array;
  stretches: {
    /** Positions in the lists above. */
    trainingRows: number[];
    monitoredRows: number[];
    /** For each of the stretch's results and each monitored row, in units of the scale. */
    detectors: { values: Float64Array; boundary: Float64Array }[];
  }[];
}

export function isMonitored(series: SeriesResult): series is MonitoredSeries {
  return series.error === undefined;
}

/** The first stretch, then the restarts. None for a series that could not be monitored. */
export function stretchesOf(series: SeriesResult): StretchResult[] {
  return isMonitored(series) ? [series, ...series.restarts] : [];
}
