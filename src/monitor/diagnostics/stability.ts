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

/** A step near an end leaves every row beyond it this many standard deviations out, and jumps by this many innovations. */
const END_STEP = { out: 2, jump: 3 };
/** One far row is an outlier. A step further in than this part of the rows is plain to the CUSUM. */
const END_ROWS = { least: 2, part: 1 / 5 };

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

function describeHarm({ statistic }: Pick<Break, "statistic">): string {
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
  const { subject } = RESIDUAL_KINDS[sum.residuals];
  if (found.isTrend && subject === "level") return describeTrend(found, evidence);
  // A recursive fit has no score for its first few rows.
  const index = stableFrom(sum.z, found) + evidence.y.length - sum.z.length;
  const changing = sum.coefficient === null ? `the ${subject}` : `the slope of "${sum.coefficient}"`;
  const finding = `${changing} changes within the training rows ${describeHarm(found)}`;
  return describeStep(finding, found.statistic, index, evidence);
}

/** @param index of the first training row after the step. */
function describeStep(finding: string, value: number, index: number, { y, dateAt }: Evidence): Diagnostic {
  const from = dateAt?.(index);
  const first = from ?? `row ${index + 1}`;
  const isLate = y.length - index <= END_ROWS.part * y.length && index >= MIN_STRETCH;
  const advice = isLate
    ? `that is at about ${first}, so end the training before it`
    : `it looks stable from ${first} on, so ${from ? `start with 'from: ${from}'` : "train on the rows from there"}`;
  const remedy = from && !isLate ? { from } : null;
  return {
    kind: "unstable-training",
    value,
    message: `${finding}; ${advice}`,
    remedy,
    stableFrom: index + 1,
  };
}

/** The last rows, if a jump sets them all far from the rest: their number, and how many standard deviations out they lie. */
function findLateStep(z: Float64Array): { rows: number; sds: number } | null {
  const n = z.length;
  let [rows, best, sum] = [0, 0, 0];
  for (let last = 1; last <= END_ROWS.part * n; last++) {
    sum += z[n - last];
    const evidence = (sum * sum) / (last * (n - last));
    if (evidence > best) [rows, best] = [last, evidence];
  }
  if (rows < END_ROWS.least) return null;
  const [before, after] = [z.subarray(0, n - rows), z.subarray(n - rows)];
  const centre = mean(before);
  const rest = rescale(before, centre);
  const deviation = Math.sqrt(laggedProduct(rest, 0) / rest.length) || Number.EPSILON;
  // An estimate from few rows may well be too small.
  const unit = deviation * (1 + MIN_STRETCH / n);
  const sds = (mean(after) - centre) / deviation;
  const sign = Math.sign(sds);
  if (after.some((value) => sign * (value - centre) < END_STEP.out * unit)) return null;
  const jump = (sign * (mean(after) - before[before.length - 1])) / unit;
  return jump > END_STEP.jump * Math.sqrt(1 - persistence(rest) ** 2) ? { rows, sds: sign * sds } : null;
}

/** The CUSUM is weak at the ends, where even a large step adds little to it. */
export const checkEnds: Check = (evidence) => {
  const { residuals, sums } = evidence;
  if (residuals.length < 2 * MIN_STRETCH || !sums.some((sum) => sum.residuals === "plain")) return null;
  const late = findLateStep(residuals);
  const found = late ?? findLateStep(residuals.toReversed());
  if (!found) return null;
  const finding = `the ${late ? "last" : "first"} ${found.rows} training rows lie ${figure(found.sds)} standard deviations from the others, so the level may have changed and the false-alarm rate is unknown`;
  return describeStep(finding, found.sds, late ? residuals.length - found.rows : found.rows, evidence);
};

export const checkStability: Check = (evidence) =>
  firstFinding(evidence.sums, (sum) => {
    const found = findBreak(sum.z);
    return found && describeBreak(sum, found, evidence);
  });
