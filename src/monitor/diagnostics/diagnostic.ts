import type { TrainingScores } from "../channel.ts";
import type { MonitorSettings } from "../settings.ts";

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
  kind: (typeof DIAGNOSTIC_KINDS)[number] | "low-power";
  /** The evidence: an autocorrelation, a kurtosis, a ratio of variances or a CUSUM statistic. */
  value: number;
  /** One sentence: what was found, what it does to the false-alarm rate, and what mends it. */
  message: string;
  /** The options that mend it, where any do. Null stands for taking an option away. */
  remedy: Remedy | null;
}

export type Remedy = Partial<Record<string, string | number | boolean | string[] | null>>;

/** One cumulative sum's training scores, and in `z` the same clipped, centred and of size about 1. */
export interface TrainedSum extends TrainingScores {
  z: Float64Array;
}

/** What the checks of the training rows look at. */
export interface Evidence {
  settings: MonitorSettings;
  y: Float64Array;
  /** Of the fixed fit, of size about 1. */
  residuals: Float64Array;
  sums: TrainedSum[];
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
