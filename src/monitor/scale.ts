import { laggedProduct, largestMagnitude, persistence, prewhiten, rescale } from "../model/moments.ts";

/** What the scale of one cumulative sum is estimated from. It follows from the data's size alone. */
export interface ScalePlan {
  variance: Variance;
  /** The number of training scores, which is the m of the boundary. */
  train: number;
  /** The coefficients that were fitted to them. */
  parameters: number;
  /** Bartlett's bandwidth, or null for another scale. */
  lags: number | null;
  /** m − p, or the number of cosines. */
  degreesOfFreedom: number;
}

/** Estimators of σ² in Fremdt's (A.5), from centred scores z. */
const ESTIMATORS = {
  plain: (z: Float64Array, { degreesOfFreedom }: Omit<ScalePlan, "variance">): number =>
    laggedProduct(z, 0) / degreesOfFreedom,
  bartlett: (z: Float64Array, { lags }: Omit<ScalePlan, "variance">): number =>
    bartlettVariance(z, lags ?? 0),
  cosine: (z: Float64Array, { degreesOfFreedom }: Omit<ScalePlan, "variance">): number =>
    cosineVariance(z, degreesOfFreedom),
};

/** How the scale is estimated: `plain` assumes no serial correlation, `bartlett` and `cosine` allow for it. */
export type Variance = keyof typeof ESTIMATORS;

export const VARIANCES = Object.keys(ESTIMATORS) as readonly Variance[];

/** More would lower a threshold by under 0.3 %, and the work is rows × cosines. */
export const MAX_COSINES = 500;

/** Newey and West's (1994) rule of thumb. It depends on m alone, so calibration can simulate it. */
export function automaticLags(train: number): number {
  return Math.floor(4 * (train / 100) ** (2 / 9));
}

/** ⌊0.4 m^⅔⌋, the rule of Lazarus, Lewis, Stock and Watson (2018). */
export function automaticCosines(train: number): number {
  return Math.min(Math.floor(0.4 * Math.cbrt(train * train)), MAX_COSINES);
}

/** The long-run standard deviation of centred training scores. */
export function estimateScale(z: Float64Array, plan: ScalePlan): number {
  // z may be a square already, and its own square must not overflow.
  const unit = largestMagnitude(z);
  return unit === 0 ? 0 : unit * Math.sqrt(ESTIMATORS[plan.variance](rescale(z, 0, unit), plan));
}

/** γ₀ + 2 Σ (1 − j/(L + 1)) γⱼ, each autocovariance with divisor m (Newey and West 1987). */
function bartlettVariance(z: Float64Array, lags: number): number {
  let sum = laggedProduct(z, 0);
  for (let lag = 1; lag <= lags; lag++) sum += 2 * (1 - lag / (lags + 1)) * laggedProduct(z, lag);
  return Math.max(sum, 0) / z.length;
}

/**
 * The equal-weighted cosine estimator (Lazarus, Lewis, Stock and Watson 2018), after prewhitening: the
 * mean square of the projections on the B slowest cosines. Those are nearly independent normals, so
 * the estimate is σ² χ²/B, and a threshold can allow for its noise as Student's t does.
 */
export function cosineVariance(z: Float64Array, cosines: number): number {
  const phi = persistence(z);
  const u = prewhiten(z, phi);
  const projections = new Float64Array(cosines);
  for (let t = 0; t < u.length; t++) {
    const first = Math.cos((Math.PI * (t + 0.5)) / u.length);
    // Chebyshev: cos (j + 1)θ = 2 cos θ cos jθ − cos (j − 1)θ.
    let before = 1;
    let cosine = first;
    for (let j = 0; j < cosines; j++) {
      projections[j] += u[t] * cosine;
      const next = 2 * first * cosine - before;
      before = cosine;
      cosine = next;
    }
  }
  // Dividing by (1 − φ)² undoes the prewhitening at frequency 0.
  return (2 * laggedProduct(projections, 0)) / (u.length * cosines * (1 - phi) ** 2);
}
