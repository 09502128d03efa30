// Sample moments. The loops are plain, since a panel or a study runs them for every one of its series.

/** Variation below this fraction of a value's size is rounding error. */
export const ROUNDING = 16 * Number.EPSILON;

/** Prewhitening with an autocorrelation nearer 1 would blow a scale up (Andrews and Monahan 1992). */
export const MAX_PERSISTENCE = 0.97;

export function mean(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  const rough = sum / values.length;
  // A second pass recovers what the first lost to rounding.
  let remainder = 0;
  for (let i = 0; i < values.length; i++) remainder += values[i] - rough;
  return rough + remainder / values.length;
}

export function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/** (value − centre)/unit for each value. */
export function rescale(values: Float64Array, centre: number, unit = 1): Float64Array {
  const rescaled = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) rescaled[i] = (values[i] - centre) / unit;
  return rescaled;
}

/** Centred, and of size about 1, so that no square or fourth power overflows. */
export function normalise(values: Float64Array): Float64Array {
  return rescale(values, mean(values), largestMagnitude(values) || 1);
}

/** √(Σ z²/degrees) of centred values, whose squares may be too large or small to hold. */
export function standardDeviation(z: Float64Array, degrees: number): number {
  const unit = largestMagnitude(z) || 1;
  let squares = 0;
  for (let i = 0; i < z.length; i++) squares += (z[i] / unit) ** 2;
  return unit * Math.sqrt(squares / degrees);
}

/** Σ zₜ zₜ₋ₗ: n times the autocovariance of centred values. */
export function laggedProduct(z: Float64Array, lag: number): number {
  let sum = 0;
  for (let row = lag; row < z.length; row++) sum += z[row] * z[row - lag];
  return sum;
}

/** The autocorrelations of centred values, at lags 1 to `lags`. */
export function autocorrelations(z: Float64Array, lags: number): number[] {
  const squares = laggedProduct(z, 0) || 1;
  return Array.from({ length: lags }, (_, index) => laggedProduct(z, index + 1) / squares);
}

/** The coefficient φ of an AR(1) for centred values: r, less its bias of −(1 + 3r)/n (Kendall 1954). */
export function persistence(z: Float64Array): number {
  const [r] = autocorrelations(z, 1);
  return Math.min(Math.max(r + (1 + 3 * r) / z.length, -MAX_PERSISTENCE), MAX_PERSISTENCE);
}

/** zₜ − φ zₜ₋₁, which has one value fewer. */
export function prewhiten(z: Float64Array, phi: number): Float64Array {
  const innovations = new Float64Array(z.length - 1);
  for (let row = 1; row < z.length; row++) innovations[row - 1] = z[row] - phi * z[row - 1];
  return innovations;
}
