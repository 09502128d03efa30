// Fremdt's eq. (2) takes the training rows to be free of change. This looks back over them to see.
import { laggedProduct, mean, normalise, persistence, rescale } from "../../model/moments.ts";
import { columnsOf, extendBasis, interceptBasis, residualsFrom } from "../../model/projection.ts";
import { RESIDUAL_KINDS } from "../../model/residuals.ts";
import {
  type Check,
  canTakeLogs,
  type Diagnostic,
  describeRemedy,
  differencing,
  type Evidence,
  figure,
  firstFinding,
  type TrainedSum,
} from "./diagnostic.ts";

/** Kolmogorov's 1 % point is 1.63. Taking the break out before estimating the scale calls for a little more. */
const CRITICAL = 1.75;

/** Too few rows to look for another break in, or to train on. */
const MIN_STRETCH = 10;

interface Break {
  /** The number of rows before it. */
  rows: number;
  statistic: number;
  /** Whether a straight line fits the scores better than the step does. */
  isTrend: boolean;
  /** What the better of the two leaves. */
  rest: Float64Array;
}

function withoutStep(z: Float64Array, rows: number): Float64Array {
  const rest = new Float64Array(z.length);
  for (const [start, end] of [
    [0, rows],
    [rows, z.length],
  ]) {
    const side = z.subarray(start, end);
    rest.set(rescale(side, mean(side)), start);
  }
  return rest;
}

function withoutTrend(z: Float64Array): Float64Array {
  const middle = (z.length - 1) / 2;
  let product = 0;
  for (let row = 0; row < z.length; row++) product += z[row] * (row - middle);
  // Σ (row − middle)² = (n³ − n)/12.
  const slope = (12 * product) / (z.length ** 3 - z.length);
  return z.map((value, row) => value - slope * (row - middle));
}

/** The retrospective CUSUM of centred scores, max |Sⱼ|/(σ √n) (Ploberger and Krämer 1992), if it rejects. */
function findBreak(z: Float64Array, detrend = withoutTrend): Break | null {
  const n = z.length;
  let [sum, peak, rows] = [0, 0, 0];
  for (let row = 1; row < n; row++) {
    sum += z[row - 1];
    if (Math.abs(sum) <= peak) continue;
    peak = Math.abs(sum);
    rows = row;
  }
  // The usual case: even the scores' own variance, less the step's part, leaves the statistic short.
  if (peak * peak <= CRITICAL ** 2 * (laggedProduct(z, 0) - (peak * peak * n) / (rows * (n - rows))))
    return null;

  // A break would swell a scale that is estimated across it, and so hide itself.
  const [step, trend] = [withoutStep(z, rows), detrend(z)];
  const isTrend = laggedProduct(trend, 0) < laggedProduct(step, 0);
  const rest = isTrend ? trend : step;
  // Fitting a break biases φ down by about twice as much again as fitting the mean does.
  const estimate = Math.max(persistence(rest), 0);
  const phi = Math.min(estimate + (2 * (1 + 3 * estimate)) / n, 0.99);
  const longRunVariance = ((laggedProduct(rest, 0) / (n - 2)) * (1 + phi)) / (1 - phi);
  const statistic = peak / Math.sqrt(n * Math.max(longRunVariance, Number.EPSILON));
  return statistic > CRITICAL ? { rows, statistic, isTrend, rest } : null;
}

/** The first score after the last of the breaks. */
function stableFrom(z: Float64Array, first: Break): number {
  let start = 0;
  for (let next: Break | null = first; next; ) {
    start += next.rows;
    next = z.length - start < MIN_STRETCH ? null : findBreak(normalise(z.subarray(start)));
  }
  return start;
}

function describeHarm({ statistic }: Break): string {
  return `(CUSUM statistic ${figure(statistic)}), so an alarm need not mean a new change and the false-alarm rate is unknown`;
}

/** A level that rises or falls steadily: the model lacks a trend, or has one that is too straight. */
function describeTrend(found: Break, evidence: Evidence): Diagnostic {
  const { model } = evidence;
  const evident = { kind: "unstable-training", value: found.statistic } as const;
  if (!model.trend) {
    const message = `the training residuals have a trend that the model lacks ${describeHarm(found)}; 'trend' puts it in the model`;
    return { ...evident, message, remedy: { trend: true } };
  }
  const remedy = canTakeLogs(evidence) ? { transform: "log" } : differencing(model);
  const advice = remedy ? `${describeRemedy(remedy)} may straighten it` : "train on a shorter period";
  return {
    ...evident,
    message: `the trend bends within the training rows ${describeHarm(found)}; ${advice}`,
    remedy,
  };
}

/**
 * A trend that the model lacks, and the residuals of the model with it. The line is fitted together with the
 * regressors: alone, it would leave a sawtooth where they hold seasonal dummies.
 */
export function findMissingTrend(
  evidence: Evidence,
): { diagnostic: Diagnostic; residuals: Float64Array } | null {
  if (evidence.model.trend) return null;
  const found = findBreak(evidence.residuals, (z) => {
    const columns = [...columnsOf(evidence.x), z.map((_, row) => row)];
    return residualsFrom(extendBasis(interceptBasis(z.length), columns), z);
  });
  return found?.isTrend
    ? { diagnostic: describeTrend(found, evidence), residuals: normalise(found.rest) }
    : null;
}

function describeBreak(sum: TrainedSum, found: Break, evidence: Evidence): Diagnostic {
  const { y, dateAt } = evidence;
  const { subject } = RESIDUAL_KINDS[sum.residuals];
  if (found.isTrend && subject === "level") return describeTrend(found, evidence);
  // A recursive fit has no score for its first few rows.
  const index = stableFrom(sum.z, found) + y.length - sum.z.length;
  const changing = sum.coefficient === null ? `the ${subject}` : `the slope of "${sum.coefficient}"`;
  const from = dateAt?.(index);
  const advice =
    from === undefined
      ? `it looks stable from row ${index + 1} on, so train on the rows from there`
      : `it looks stable from ${from} on, so start with 'from: ${from}'`;
  return {
    kind: "unstable-training",
    value: found.statistic,
    message: `${changing} changes within the training rows ${describeHarm(found)}; ${advice}`,
    remedy: from === undefined ? null : { from },
    stableFrom: index + 1,
  };
}

export const checkStability: Check = (evidence) =>
  firstFinding(evidence.sums, (sum) => {
    const found = findBreak(sum.z);
    return found && describeBreak(sum, found, evidence);
  });
