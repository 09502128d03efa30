// The likeliest first row of a change always follows a corner of the convex hull of the sums, and a random
// walk's hull has only about log k corners (Romano, Eckley, Fearnhead and Rigaill 2023).
import type { Direction, Summand } from "../model/cumulative-sum.ts";

/**
 * The corners of the lower hull, for a change up, and of the upper. The last is the latest row. A corner is
 * four numbers: its row j, Q(j), and the totals up to j of the scores, neither clipped nor centred, and of their weights.
 */
export type Hulls = Record<Direction, number[]>;

export const CORNER = 4;

/** Only a sum that bends smoothly has more. The oldest go first. */
export const MAX_CORNERS = 32;

/** The rows from a corner on. */
export interface Tail {
  /** The first of them, and their number. */
  row: number;
  rows: number;
  /** What they add to the sum, and to the totals. */
  sum: number;
  scores: number;
  weights: number;
}

export function startHulls(): Hulls {
  return { up: [0, 0, 0, 0], down: [0, 0, 0, 0] };
}

/** Takes in a row, after which the sum is `sum`. */
export function extendHulls({ up, down }: Hulls, { k, score, weight }: Summand, sum: number): void {
  const scores = up[up.length - 2] + score;
  const weights = up[up.length - 1] + weight;
  addCorner(up, 1, k, sum, scores, weights);
  addCorner(down, -1, k, sum, scores, weights);
}

/** Puts Q(k) = `sum` in the place of all that it leaves no corner. */
function addCorner(
  hull: number[],
  sign: number,
  k: number,
  sum: number,
  scores: number,
  weights: number,
): void {
  let last = hull.length - CORNER;
  for (; last > 0; last -= CORNER) {
    // A corner stays if the sum climbs more steeply after it than before it.
    const before = (hull[last + 1] - hull[last + 1 - CORNER]) * (k - hull[last]);
    if (sign * (sum - hull[last + 1]) * (hull[last] - hull[last - CORNER]) > sign * before) break;
  }
  const at = last + CORNER;
  if (at === hull.length) {
    if (at === CORNER * MAX_CORNERS) hull.splice(0, CORNER);
    hull.push(k, sum, scores, weights);
    return;
  }
  while (hull.length > at + CORNER) hull.pop();
  hull[at] = k;
  hull[at + 1] = sum;
  hull[at + 2] = scores;
  hull[at + 3] = weights;
}

/** One for each corner but the latest row, the longest first. */
export function tailsOf(hull: number[]): Tail[] {
  const end = hull.length - CORNER;
  const tails: Tail[] = [];
  for (let at = 0; at < end; at += CORNER) {
    tails.push({
      row: hull[at] + 1,
      rows: hull[end] - hull[at],
      sum: hull[end + 1] - hull[at + 1],
      scores: hull[end + 2] - hull[at + 2],
      weights: hull[end + 3] - hull[at + 3],
    });
  }
  return tails;
}
