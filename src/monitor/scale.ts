import { largestMagnitude } from "./regression.ts";

export const VARIANCES = ["plain", "bartlett"] as const;

/** How the scale is estimated: `bartlett` allows for serial correlation, `plain` assumes there is none. */
export type Variance = (typeof VARIANCES)[number];

/** Newey and West's (1994) rule of thumb. It depends on m alone, so calibration can simulate it. */
export function automaticLags(train: number): number {
  return Math.floor(4 * (train / 100) ** (2 / 9));
}

/**
 * The standard deviation of centred training values z. With `lags` null its square is Σz²/(m − p);
 * otherwise it is Bartlett's γ₀ + 2 Σ (1 − j/(L+1)) γⱼ, each autocovariance with divisor m.
 */
export function scaleOf(z: Float64Array, parameters: number, lags: number | null): number {
  // z may be a square already, and its own square must not overflow.
  const unit = largestMagnitude(z);
  if (unit === 0) return 0;
  const rescaled = z.map((value) => value / unit);
  let sum = laggedProduct(rescaled, 0);
  if (lags === null) return unit * Math.sqrt(sum / (z.length - parameters));
  for (let lag = 1; lag <= lags; lag++) sum += 2 * (1 - lag / (lags + 1)) * laggedProduct(rescaled, lag);
  return unit * Math.sqrt(Math.max(sum, 0) / z.length);
}

function laggedProduct(z: Float64Array, lag: number): number {
  let sum = 0;
  for (let row = lag; row < z.length; row++) sum += z[row] * z[row - lag];
  return sum;
}
