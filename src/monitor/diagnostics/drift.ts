// Regressors that leave their training mean, against Fremdt's (A.1) and (A.4). The error in the slopes
// then adds up over the monitored rows: given the regressors, Var Q(k)/σ² is k + k²/m + s′S⁻¹s, where s
// is the sum of their monitored deviations and S their training cross-products. The boundary knows only
// the first two terms.
import { RESIDUAL_KINDS, type Residuals } from "../../model/residuals.ts";
import type { Fit, Sample } from "../regression.ts";
import type { MonitorSettings } from "../settings.ts";
import { type Diagnostic, figure, type Remedy } from "./diagnostic.ts";

export interface Drift {
  /** L of S = LL′, row by row. */
  factor: number[];
  /** s, so far. */
  sums: number[];
  /** The R² with which the regressors tell the first half of the training rows from the second. */
  inTraining: number;
  /** The largest ratio so far of Var Q(k) to what the boundary assumes. */
  largestRatio: number;
}

/** A variance this much above the boundary's takes a rate of 5 % to about 10 %. */
const MIN_EXCESS = 0.3;

/** Null where no sum rests on the fixed fit's slopes. */
export function startDrift(
  settings: MonitorSettings,
  { x, names }: Sample,
  { regressorMeans }: Fit,
  factor: number[],
): Drift | null {
  const usesFixedFit =
    settings.fit === "fixed" || settings.residuals.some((kind) => RESIDUAL_KINDS[kind].perRegressor);
  if (names.length === 0 || !usesFixedFit) return null;
  const half = x.slice(0, x.length >> 1);
  const halfSums = regressorMeans.map((centre, i) => half.reduce((sum, row) => sum + row[i] - centre, 0));
  const inTraining = quadraticForm(factor, halfSums) / (half.length * (1 - half.length / x.length));
  return { factor, sums: names.map(() => 0), inTraining, largestRatio: 1 };
}

/** s′S⁻¹s = |L⁻¹s|², by forward substitution. */
function quadraticForm(factor: number[], sums: number[]): number {
  const solved: number[] = [];
  let [total, at] = [0, 0];
  for (const sum of sums) {
    let rest = sum;
    for (const earlier of solved) rest -= factor[at++] * earlier;
    const value = rest / factor[at++];
    solved.push(value);
    total += value * value;
  }
  return Number.isFinite(total) ? total : 0;
}

function varianceRatio({ factor, sums }: Drift, train: number, k: number): number {
  // In the first few rows one odd regressor would rule the ratio, and the boundary is far off anyway.
  return k < train / 10 ? 1 : 1 + quadraticForm(factor, sums) / (k + (k * k) / train);
}

/** Takes in monitored row k. The ratio moves slowly, so it is worked out only eight times as k doubles. */
export function followDrift(drift: Drift, deviations: Float64Array, train: number, k: number): void {
  const { sums } = drift;
  for (let i = 0; i < sums.length; i++) sums[i] += deviations[i];
  const stride = 1 << Math.max(28 - Math.clz32(k), 0);
  if (k % stride === 0) drift.largestRatio = Math.max(drift.largestRatio, varianceRatio(drift, train, k));
}

export function diagnoseDrift(
  drift: Drift,
  train: number,
  monitored: number,
  residuals: Residuals[],
  isRecursive: boolean,
): Diagnostic | null {
  const value = Math.max(drift.largestRatio, varianceRatio(drift, train, monitored));
  // For independent regressors both figures are about χ²/m; this is beyond the largest such χ² over time.
  const regressors = drift.sums.length;
  const chance = (regressors + 5 * Math.sqrt(2 * regressors) + 8) / Math.max(train - regressors, 1);
  const limit = Math.max(MIN_EXCESS, chance);
  if (value - 1 <= limit && drift.inTraining <= limit) return null;

  const found =
    value - 1 > limit
      ? `the regressors have drifted from their training mean, which gives the sum ${figure(value)} times the variance that the boundary assumes`
      : "the regressors trend within the training rows";
  const [advice, remedy] = advise(residuals, isRecursive);
  return { kind: "drift", value, message: `${found}, so ${advice}`, remedy };
}

function advise(residuals: Residuals[], isRecursive: boolean): [advice: string, remedy: Remedy] {
  const others = residuals.filter((kind) => !RESIDUAL_KINDS[kind].perRegressor);
  const moreLikely = "false alarms are more likely than asked for";
  if (others.length === residuals.length)
    return [`${moreLikely}; 'fit: recursive' allows for that`, { fit: "recursive" }];
  // Slopes rest on the training fit whichever fit is in use, so a recursive one does not mend them.
  const instead = "'residuals: slopes' needs stationary regressors, so monitor the level instead";
  const remedy = { residuals: [...new Set(["plain", ...others])] };
  return isRecursive
    ? [`false alarms about slopes are more likely than asked for; ${instead}`, remedy]
    : [`${moreLikely}; ${instead}, with 'fit: recursive'`, { ...remedy, fit: "recursive" }];
}
