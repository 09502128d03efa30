// A clipped row counts for about two standard deviations, and a boundary can rise faster than that. So where
// scores are clipped, a run of far scores on one side raises the alarm too.

/** So many unclipped scores in a row, each beyond so many mean absolute training scores. */
export const GROSS = { rows: 5, means: 12 };

/** The number of far scores in a row, negative if they are low, after one more that is `means` from 0. */
export function extendRun(run: number, means: number): number {
  if (means > GROSS.means) return Math.max(run, 0) + 1;
  return means < -GROSS.means ? Math.min(run, 0) - 1 : 0;
}
