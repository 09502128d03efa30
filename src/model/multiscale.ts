// The windows and weights of the multiscale detector. The monitor, the thresholds and the studies share them.
//
// With n = m + k, the detector compares the last l rows with all the rows before them:
//     |Q(k)(1 − l/n) − Q(k − l)| / (scale × windowWeight(l, n, m)).
// Its windows are 1 to 7 rows at every row, and 4 to 7 blocks of 2ʲ rows whenever 2ʲ divides k, with l ≤ k.

/** The null distributions of the two-sided detector and of a one-sided one. */
export const MULTISCALE_FUNCTIONALS = ["multiscale", "multiscale-one-sided"] as const;
export type MultiscaleFunctional = (typeof MULTISCALE_FUNCTIONALS)[number];

export function isMultiscale(functional: string): functional is MultiscaleFunctional {
  return MULTISCALE_FUNCTIONALS.some((name) => name === functional);
}

/** The fewest and the most blocks in a window. Windows of single rows start from 1. */
export const MIN_BLOCKS = 4;
export const MAX_BLOCKS = 7;

/**
 * The square of a window's weight. l (1 − l/n) is the variance of its contrast. The rest allows for
 * the number of windows: there are n/l of its length, and monitoring has lasted n/m training periods.
 */
export function squaredWeight(length: number, rows: number, train: number): number {
  return length * (1 - length / rows) * (1 + Math.log(rows / length) / 2 + Math.log(rows / train) / 4);
}

/** The weight of a window of `length` rows, after `rows` = m + k rows in all. */
export function windowWeight(length: number, rows: number, train: number): number {
  return Math.sqrt(squaredWeight(length, rows, train));
}
