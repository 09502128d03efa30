/** A Monte Carlo estimate with its standard error and 95 % interval. */
export interface Estimate {
  value: number;
  standardError: number;
  interval: [number, number];
}

/** An estimated p-value. With `bound: "below"` it is smaller than the paths can show, and p < `value`. */
export interface PValueEstimate extends Estimate {
  bound: "below" | null;
}

/** The simulated distribution of one statistic: a histogram of its values divided by `unit`. */
export interface Distribution {
  counts: Float64Array;
  paths: number;
  unit: number;
  /** The bin that also counts every smaller value, and so cannot be read. 0 or absent if all can. */
  floor?: number;
  /** Whether the paths come from importance sampling, so that a bin also tells their weight. */
  weighted?: boolean;
  /** The values are for a known σ, and the statistic divides by an estimate with these degrees of freedom. */
  degreesOfFreedom?: number | null;
}

export const Z_95 = 1.959963984540054;

/** A quantile needs this many paths, on average, on each side of it. */
export const MIN_TAIL_PATHS = 10;
