// The size of a change. A detector's onset is where its sum last turned, which in a quiet stretch may be
// long before the change, so a mean since the onset would be watered down. The likeliest first row is
// always a corner of the convex hull of the sums, and a random walk's hull has only about log k corners
// (Romano, Eckley, Fearnhead and Rigaill 2023).
import type { Summand } from "../model/cumulative-sum.ts";
import type { Direction } from "../model/detector.ts";
import { RESIDUAL_KINDS, type Residuals } from "../model/residuals.ts";

/**
 * For each direction, the corners from the sum's extreme to the latest row. A corner is four numbers:
 * its row j, Q(j), and the totals up to j of the scores, neither clipped nor centred, and of their weights.
 */
export type Hulls = Record<Direction, number[]>;

export const CORNER = 4;

/** Only a sum that bends smoothly has more. The oldest go first. */
export const MAX_CORNERS = 32;

/** Twice the log likelihood ratio by which a later first row must beat the sum's extreme: a test at about 5 %. */
const MIN_GAIN = 4;

export function startHulls(): Hulls {
  return { up: [0, 0, 0, 0], down: [0, 0, 0, 0] };
}

/** Takes in a row, after which the sum is `sum`. */
export function extendHulls({ up, down }: Hulls, { k, score, weight }: Summand, sum: number): void {
  const scores = up[up.length - 2] + score;
  const weights = up[up.length - 1] + weight;
  dropCorners(up, 1, k, sum);
  dropCorners(down, -1, k, sum);
  up.push(k, sum, scores, weights);
  down.push(k, sum, scores, weights);
}

/** Drops what is no corner once Q(k) = `sum` is added. */
function dropCorners(hull: number[], sign: number, k: number, sum: number): void {
  for (let last = hull.length - CORNER; last >= 0; last -= CORNER) {
    // A corner stays if the sum climbs more steeply after it than before it; the first, if it climbs at all.
    const before =
      last === 0 ? 0 : (hull[last + 1] - hull[last + 1 - CORNER]) / (hull[last] - hull[last - CORNER]);
    if (sign * (sum - hull[last + 1]) > sign * before * (k - hull[last])) break;
    for (let n = 0; n < CORNER; n++) hull.pop();
  }
  if (hull.length === CORNER * MAX_CORNERS) hull.splice(0, CORNER);
}

/** What a shift is estimated from. A channel has it all. */
interface ScaledSum {
  residuals: Residuals;
  hulls: Hulls;
  centre: number;
  scale: number;
  baseline: number;
}

/** From the mean score since the likeliest first row of a change in this direction. */
export function estimateShift(
  { residuals, hulls, centre, scale, baseline }: ScaledSum,
  direction: Direction,
): number {
  const kind = RESIDUAL_KINDS[residuals];
  // Only `range` can alarm while the sum stands at its opposite extreme. The sum's own move is then all there is.
  const hull =
    hulls[direction].length > CORNER ? hulls[direction] : hulls[direction === "up" ? "down" : "up"];
  const [k, sum, scores, weights] = hull.slice(-CORNER);
  let best = { evidence: -Infinity, meanScore: baseline };
  for (let at = 0; at < hull.length - CORNER; at += CORNER) {
    const rows = k - hull[at];
    const deviance = kind.deviance((sum - hull[at + 1]) / rows / scale, centre / scale);
    const evidence = rows * deviance + (at === 0 ? MIN_GAIN : 0);
    if (evidence > best.evidence)
      best = { evidence, meanScore: (scores - hull[at + 2]) / (weights - hull[at + 3]) || 0 };
  }
  return kind.shift(best.meanScore, baseline);
}
