// A study's errors: innovations pass through filters, each of which keeps the mean 0 and the variance 1.

export const ERROR_KINDS = ["gaussian", "t", "ar1", "exponential"] as const;

/**
 * The distribution of the innovations. `ar1` is a Gaussian autoregression that starts in its stationary
 * distribution. `resampled` draws with replacement from values that have mean 0 and variance 1.
 */
export type ErrorDistribution =
  | { kind: "gaussian" | "exponential" }
  | { kind: "t"; df: number }
  | { kind: "ar1"; phi: number }
  | { kind: "resampled"; innovations: number[] };

export interface ErrorProcess {
  /** εₜ = Σ φᵢ εₜ₋ᵢ + uₜ + Σ θⱼ uₜ₋ⱼ, with the signs of R's `arima`. */
  errorAr: number[];
  errorMa: number[];
  /** Bollerslev's (1986) σₜ² = ω + α u²ₜ₋₁ + β σ²ₜ₋₁. */
  errorGarch: [alpha: number, beta: number] | null;
  /** This fraction of the innovations is this many times as large. */
  outliers: [fraction: number, size: number] | null;
  /** The variance of white noise added last, as a multiple of what it is added to. */
  noise: number;
}

/** Changes errors in place. `normals` gives further standard normals, one for each error. */
export type Filter = (errors: Float64Array, normals: (use: "outliers" | "noise") => Float64Array) => void;

/** What is left of a start at 0 after the burn-in, as a fraction of the variance. */
const FORGOTTEN = 1e-8;
export const MAX_BURN_IN = 100_000;

export function ar1Filter(phi: number): Filter {
  // The first error comes from the stationary distribution as it is.
  return (errors) => {
    for (let t = 1; t < errors.length; t++)
      errors[t] = phi * errors[t - 1] + Math.sqrt(1 - phi ** 2) * errors[t];
  };
}

export function garchFilter([alpha, beta]: [number, number]): Filter {
  return (errors) => {
    let variance = 1;
    for (let t = 0; t < errors.length; t++) {
      errors[t] *= Math.sqrt(variance);
      variance = 1 - alpha - beta + alpha * errors[t] ** 2 + beta * variance;
    }
  };
}

/** `cutOff` is the normal score that `fraction` of all scores exceed. */
export function outlierFilter([fraction, size]: [number, number], cutOff: number): Filter {
  const unit = Math.sqrt(1 + fraction * (size ** 2 - 1));
  return (errors, normals) => {
    const scores = normals("outliers");
    for (let t = 0; t < errors.length; t++) errors[t] *= (scores[t] > cutOff ? size : 1) / unit;
  };
}

function runArma(errors: Float64Array, ar: number[], ma: number[]): void {
  // Backwards, so that the moving average reads innovations that it has not yet overwritten.
  for (let t = errors.length - 1; t > 0 && ma.length > 0; t--) {
    for (let j = 1; j <= ma.length && j <= t; j++) errors[t] += ma[j - 1] * errors[t - j];
  }
  for (let t = 1; t < errors.length; t++) {
    for (let i = 1; i <= ar.length && i <= t; i++) errors[t] += ar[i - 1] * errors[t - i];
  }
}

/** ψ, until nothing is left of it or for twice the longest burn-in. */
function impulseResponse(ar: number[], ma: number[]): Float64Array {
  for (let length = ar.length + ma.length + 1; ; length = Math.min(4 * length, 2 * MAX_BURN_IN)) {
    const psi = new Float64Array(length);
    psi[0] = 1;
    runArma(psi, ar, ma);
    const hasDied = psi.subarray(length - ar.length).every((weight) => Math.abs(weight) < 1e-30);
    if (hasDied || length === 2 * MAX_BURN_IN) return psi;
  }
}

/**
 * The variance Σψⱼ² of an ARMA process, from its response ψ to one innovation, and the rows in which
 * that dies away. They are infinite if it does not within `MAX_BURN_IN`, as when it is not stationary.
 */
export function armaMoments(ar: number[], ma: number[]): { variance: number; memory: number } {
  const psi = impulseResponse(ar, ma);
  const variance = psi.reduce((sum, weight) => sum + weight * weight, 0);
  let memory = psi.length - 1;
  for (let tail = psi[memory] ** 2; tail < FORGOTTEN * variance; ) tail += psi[--memory] ** 2;
  return Number.isFinite(variance) && memory <= MAX_BURN_IN
    ? { variance, memory }
    : { variance: Infinity, memory: Infinity };
}

/** How many times an autoregression can magnify a relative error in its terms: Σ|φᵢ| Σ|ψⱼ|. */
export function arCondition(ar: number[]): number {
  const absoluteSum = (terms: number[] | Float64Array): number =>
    [...terms].reduce((sum, term) => sum + Math.abs(term), 0);
  return absoluteSum(ar) * absoluteSum(impulseResponse(ar, []));
}

export function armaFilter(ar: number[], ma: number[]): Filter {
  const unit = Math.sqrt(armaMoments(ar, ma).variance);
  return (errors) => {
    runArma(errors, ar, ma);
    for (let t = 0; t < errors.length; t++) errors[t] /= unit;
  };
}

export function noiseFilter(variance: number): Filter {
  return (errors, normals) => {
    const noise = normals("noise");
    for (let t = 0; t < errors.length; t++)
      errors[t] = (errors[t] + Math.sqrt(variance) * noise[t]) / Math.sqrt(1 + variance);
  };
}

/** The errors drawn and dropped before the first row, so that the filters have forgotten their start. */
export function burnIn({ errorAr, errorMa, errorGarch }: ErrorProcess): number {
  const garchMemory = errorGarch
    ? Math.ceil(Math.log(FORGOTTEN) / 2 / Math.log(errorGarch[0] + errorGarch[1]))
    : 0;
  return armaMoments(errorAr, errorMa).memory + garchMemory;
}
