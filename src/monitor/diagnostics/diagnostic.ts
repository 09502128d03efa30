import type { TrainingScores } from "../channel.ts";
import type { MonitorSettings } from "../settings.ts";

/** Those that training and the regressors can show. A study counts them as bits, in this order. */
export const DIAGNOSTIC_KINDS = [
  "autocorrelation",
  "heavy-tails",
  "volatility",
  "drift",
  "unstable-training",
] as const;

/**
 * A sign that the false-alarm rate is not the one asked for.
 *
 * @example
 * for (const { kind, message } of monitor.diagnostics) console.warn(kind, message);
 */
export interface Diagnostic {
  kind:
    | (typeof DIAGNOSTIC_KINDS)[number]
    | "low-power"
    | "changing-spread"
    | "jump"
    | "far-rows"
    | "excursion"
    | "other-cause";
  /** The evidence: an autocorrelation, a kurtosis, a ratio of variances or a CUSUM statistic. */
  value: number;
  /** One sentence: what was found, what it does to the false-alarm rate, and what mends it. */
  message: string;
  /** The options that mend it, where any do. Null stands for taking an option away. */
  remedy: Remedy | null;
  /** For a step within the training rows: the one, counted from 1, from which they look stable. */
  stableFrom?: number;
}

export type Remedy = Partial<Record<string, string | number | boolean | string[] | null>>;

/** One cumulative sum's training scores, and in `z` the same clipped, centred and of size about 1. */
export interface TrainedSum extends TrainingScores {
  z: Float64Array;
}

/** A cycle that the training rows may follow. */
export interface Cycle {
  /** As in "a daily cycle". */
  description: string;
  /** Its length. */
  rows: number;
  /** How far through it the training row at this index is, from 0 to 1. */
  phase(index: number): number;
  /** The options that put it in the model, if any can. */
  remedy: Remedy | null;
}

/** What is known of the model beyond its numbers, so that no advice asks for something that it has. */
export interface ModelFacts {
  trend: boolean;
  /** What has been done to the response. */
  log: boolean;
  diff: boolean;
  /** The day and the week, where the rows have times of day. Null if their times say nothing of such cycles. */
  clockCycles: Cycle[] | null;
  /** Fits the usual remedy for a cycle of this many rows to the terms that the model has. */
  cycleRemedy(rows: number, usual: Remedy): Remedy | null;
}

export const BARE_MODEL: ModelFacts = {
  trend: false,
  log: false,
  diff: false,
  clockCycles: null,
  cycleRemedy: (_, usual) => usual,
};

/** What the checks of the training rows look at. */
export interface Evidence {
  settings: MonitorSettings;
  model: ModelFacts;
  y: Float64Array;
  x: readonly ArrayLike<number>[];
  /** Of the fixed fit, of size about 1. */
  residuals: Float64Array;
  sums: TrainedSum[];
  /** Σφ of the lags of the response, if there are any. */
  lagSum: number | null;
  dateAt: ((index: number) => string) | undefined;
}

/** Fires on under 1 % of clean series, and only where the effect is large enough to matter. */
export type Check = (evidence: Evidence) => Diagnostic | null;

/** The first thing that `check` finds in any of the sums. */
export function firstFinding(
  sums: TrainedSum[],
  check: (sum: TrainedSum) => Diagnostic | null,
): Diagnostic | null {
  for (const sum of sums) {
    const found = check(sum);
    if (found) return found;
  }
  return null;
}

/** The scores in a message. */
export function describeScores({ coefficient }: TrainedSum): string {
  return coefficient === null
    ? "the training residuals"
    : `the training scores for the slope of "${coefficient}"`;
}

/** A figure in a message. */
export function figure(value: number): string {
  return String(Number(value.toPrecision(2)));
}

/** A remedy in a message, as in "'season: 12' in place of 'harmonics'". */
export function describeRemedy(remedy: Remedy): string {
  const options = Object.entries(remedy);
  const added = options
    .filter(([, value]) => value !== null)
    .map(([option, value]) => (value === true ? `'${option}'` : `'${option}: ${value}'`));
  const removed = options.find(([, value]) => value === null);
  return `${added.join(" with ")}${removed ? ` in place of '${removed[0]}'` : ""}`;
}

/** The transform that takes differences as well, or null if the model has them. */
export function differencing({ log, diff }: ModelFacts): Remedy | null {
  return diff ? null : { transform: log ? "log-diff" : "diff" };
}

/** Whether `transform: log` is open to the model. */
export function canTakeLogs({ model, y }: Pick<Evidence, "model" | "y">): boolean {
  return !model.log && !model.diff && y.every((value) => value > 0);
}
