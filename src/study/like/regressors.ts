/** Which columns of a model's rows are what. Those of no kind here are the file's own, or a factor's. */
export interface ColumnRoles {
  trend: number | null;
  /** The dummies of a season. */
  seasons: number[];
  /** For each order from 1. The last may have no sine. */
  harmonics: { sine: number | null; cosine: number }[];
}

const TURN = 2 * Math.PI;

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

/** The first harmonic's angle at the last row, and how far it has turned since the first. */
function followAngle(rows: number[][], [first]: ColumnRoles["harmonics"]): { last: number; turned: number } {
  if (first === undefined) return { last: 0, turned: 0 };
  const angles = rows.map((row) => Math.atan2(first.sine === null ? 0 : row[first.sine], row[first.cosine]));
  const turned = angles.slice(1).reduce((sum, angle, row) => sum + ((angle - angles[row] + TURN) % TURN), 0);
  return { last: angles[angles.length - 1], turned };
}

/**
 * The first `length` rows of regressors. Past the file's end a trend and harmonics go on at their mean pace,
 * and the other columns come round again.
 */
export function extendRegressors(
  rows: number[][],
  length: number,
  { trend, seasons, harmonics }: ColumnRoles,
): number[][] {
  const extended = rows.slice(0, length);
  if (extended.length === length) return extended;
  const { last, turned } = followAngle(rows, harmonics);
  // The file's own columns keep their place in the harmonics' cycle, if it holds a whole one.
  const waves = turned < TURN ? [] : harmonics.flatMap(({ sine, cosine }) => [sine ?? cosine, cosine]);
  const period = longestPeriod(rows, [...seasons, ...waves]);
  const end = rows.length - 1;
  for (let row = rows.length; row < length; row++) {
    const next = extended[row - period].slice();
    const beyond = (row - end) / end;
    if (trend !== null) next[trend] = rows[end][trend] + beyond * (rows[end][trend] - rows[0][trend]);
    for (const [index, { sine, cosine }] of harmonics.entries()) {
      const angle = (index + 1) * (last + beyond * turned);
      next[cosine] = Math.cos(angle);
      if (sine !== null) next[sine] = Math.sin(angle);
    }
    extended.push(next);
  }
  return extended;
}
