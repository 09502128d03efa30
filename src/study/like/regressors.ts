/** Which columns of a model's rows are what. Those of neither kind are the file's own, or a factor's. */
export interface ColumnRoles {
  trend: number | null;
  /** The dummies of a season, and harmonics. */
  cyclic: number[];
}

/** The longest step back from the last row to a row at the same point of every cycle, or as near as any is. */
function longestPeriod(rows: number[][], cyclic: number[]): number {
  if (cyclic.length === 0) return rows.length;
  const last = rows[rows.length - 1];
  const distances = rows
    .slice(0, -1)
    .map((row) => cyclic.reduce((sum, column) => sum + (row[column] - last[column]) ** 2, 0));
  const least = distances.reduce((a, b) => Math.min(a, b));
  // A year has no whole number of days or weeks, so its harmonics come back only nearly.
  return distances.length - distances.findIndex((distance) => distance <= least + 1e-9);
}

/** The first `length` rows of regressors. Past the file's end a trend goes on, and the other columns come round again. */
export function extendRegressors(
  rows: number[][],
  length: number,
  { trend, cyclic }: ColumnRoles,
): number[][] {
  const extended = rows.slice(0, length);
  if (extended.length === length) return extended;
  const period = longestPeriod(rows, cyclic);
  const step = trend === null ? 0 : (rows[rows.length - 1][trend] - rows[0][trend]) / (rows.length - 1);
  for (let row = rows.length; row < length; row++) {
    const before = extended[row - 1];
    extended.push(
      extended[row - period].map((value, column) => (column === trend ? before[column] + step : value)),
    );
  }
  return extended;
}
