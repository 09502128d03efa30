// When a change began, and how large it is. A detector's onset is where its sum last turned, which in a quiet
// stretch may be long before the change. The date is instead the split of all rows that has the most evidence.
import { type Direction, SIGNS } from "../model/cumulative-sum.ts";
import { RESIDUAL_KINDS } from "../model/residuals.ts";
import type { Channel } from "./channel.ts";
import { CORNER, type Tail, tailsOf } from "./hulls.ts";
import type { ChangeRows } from "./labels.ts";

export interface ChangeEstimate extends ChangeRows {
  direction: Direction;
  shift: number;
}

/** A date is plausible if its evidence is within this of the best: −2 log(1 − √0.95), for 95 % (Siegmund 1988). */
export const PLAUSIBLE = 7.35;

/** A shift of δ scales is dated to within this many rows, over δ², in 95 % of cases (Bai 1997). */
const REACH = 11;

/** A first row that is chosen for its large scores overstates the shift, so the sum's extreme has this head start. */
const HEAD_START = 4;

/** Clipping hides the size of a change once the mean clipped score is this part of the limit. */
const NEAR_LIMIT = 0.75;

/** The rows before a change had moved the other way if their mean is this many standard errors from that of training. */
const MOVED_BEFORE = 3.5;

/** A tail, compared with all the rows before it, training included. */
interface Split {
  tail: Tail;
  /** Twice the log likelihood ratio against no change. */
  evidence: number;
  /** Bai's δ². */
  separation: number;
}

/** What is compared: values that have the mean `centre` in training, and of which a tail has `total` more. */
interface Values {
  total(tail: Tail): number;
  all: number;
  centre: number;
  scale: number;
}

/** The splits at which the mean moves in this direction, the likeliest first. */
function rankSplits(channel: Channel, direction: Direction, tails: Tail[], values: Values): Split[] {
  const { deviance } = RESIDUAL_KINDS[channel.residuals];
  const { total, all, centre, scale } = values;
  const apart = (one: number, other: number): number =>
    deviance((one - other) / scale, (centre + other) / scale, centre / scale);
  const splits: Split[] = [];
  for (const tail of tails) {
    const earlier = channel.train + tail.row - 1;
    const [before, after] = [(all - total(tail)) / earlier, total(tail) / tail.rows];
    if (SIGNS[direction] * (after - before) <= 0) continue;
    const pooled = all / (earlier + tail.rows);
    const evidence = earlier * apart(before, pooled) + tail.rows * apart(after, pooled);
    splits.push({ tail, evidence, separation: Math.min(apart(before, after), apart(after, before)) });
  }
  return splits.sort((one, other) => other.evidence - one.evidence);
}

function clippedSplits(channel: Channel, direction: Direction, tails: Tail[]): Split[] {
  const { q, centre, scale } = channel;
  return rankSplits(channel, direction, tails, { total: ({ sum }) => sum, all: q.sum, centre, scale });
}

/** @param shown the part of a move in the totals that shows in what the scale is of. */
function unclippedSplits(channel: Channel, direction: Direction, tails: Tail[], shown: number): Split[] {
  const { hulls, baseline, scale } = channel;
  const [k, , scores] = hulls.up.slice(-CORNER);
  return rankSplits(channel, direction, tails, {
    total: (tail) => tail.scores - tail.rows * baseline,
    all: scores - k * baseline,
    centre: baseline,
    scale: scale / shown,
  });
}

/** Bai's interval, widened to take in any other split that is plausible. */
function intervalOf(splits: Split[]): ChangeRows {
  const [{ tail, evidence, separation }] = splits;
  const reach = Math.round(REACH / separation);
  const plausible = splits
    .filter((split) => split.evidence >= evidence - PLAUSIBLE)
    .map(({ tail }) => tail.row);
  return {
    row: tail.row,
    fromRow: Math.max(Math.min(tail.row - reach, ...plausible), 1),
    toRow: Math.min(Math.max(tail.row + reach, ...plausible), tail.row + tail.rows - 1),
  };
}

/** The tail over which the shift is averaged: the likeliest since the sum's extreme, against training alone. */
function tailForShift({ residuals, centre, scale }: Channel, direction: Direction, tails: Tail[]): Tail {
  const { deviance } = RESIDUAL_KINDS[residuals];
  const moves = tails.map(({ sum }) => SIGNS[direction] * sum);
  const since = tails.slice(moves.lastIndexOf(Math.max(...moves)));
  const evidence = since.map(
    ({ rows, sum }, index) =>
      rows * deviance(sum / rows / scale, centre / scale, centre / scale) + (index === 0 ? HEAD_START : 0),
  );
  return since[evidence.indexOf(Math.max(...evidence))] ?? since[0];
}

const meanScore = ({ scores, weights }: Tail): number => scores / weights || 0;

/** The mean of the monitored scores before a tail, if a one-sided detector has let them move the other way. */
function movedStart({ q, hulls, train, scale }: Channel, direction: Direction, tail: Tail): number | null {
  const rows = tail.row - 1;
  const error = scale * Math.sqrt(rows * (1 + rows / train));
  if (SIGNS[direction] * (tail.sum - q.sum) <= MOVED_BEFORE * error || rows === 0) return null;
  const [, , scores] = hulls.up.slice(-CORNER);
  return (scores - tail.scores) / rows;
}

/** The present run of far scores in this direction, unless it is a lone outlier. Their clipped sum is not kept. */
function grossTail({ gross }: Channel, direction: Direction, k: number): Tail[] {
  const rows = SIGNS[direction] * (gross?.run ?? 0);
  return gross && rows > 1
    ? [{ row: k - rows + 1, rows, sum: 0, scores: gross.total, weights: gross.weights }]
    : [];
}

/**
 * Dates a change in this direction, at monitored row k.
 *
 * @param shown in a model with lags, the part of a shift of the level that shows in the residuals.
 * @param fades whether the fit learns a shift, so that the rows since an earlier one have no one level.
 */
export function estimateChange(
  channel: Channel,
  direction: Direction,
  k: number,
  shown: number | null,
  fades: boolean,
): ChangeEstimate {
  const { residuals, limit, centre, baseline } = channel;
  const tails = tailsOf(channel.hulls[direction]);
  const clipped = clippedSplits(channel, direction, tails);
  // Only a hull that has lost its oldest corners can lack a split.
  const rough = clipped.length > 0 ? intervalOf(clipped) : { row: k, fromRow: 1, toRow: k };
  const isPlausible = ({ row }: Tail): boolean => row >= rough.fromRow && row <= rough.toRow;

  // Clipping and lags make every large change look alike, so the scores themselves choose among the
  // plausible dates. Left to choose among all, they would take an outlier for the change.
  const run = grossTail(channel, direction, k);
  const isHidden = run.length > 0 || shown !== null;
  const isClipped =
    clipped.length > 0 &&
    Math.abs(centre + clipped[0].tail.sum / clipped[0].tail.rows) > NEAR_LIMIT * (limit ?? Infinity);
  const candidates = isHidden || isClipped ? [...run, ...tails.filter(isPlausible)] : [];
  const sharper = unclippedSplits(channel, direction, candidates, Math.abs(shown ?? 1));
  const splits = sharper.length > 0 ? sharper : clipped;

  const usual = tailForShift(channel, direction, tails);
  const likeliest = splits[0]?.tail ?? usual;
  const start = fades ? null : movedStart(channel, direction, likeliest);
  const tail = start === null && !isHidden && isPlausible(usual) ? usual : likeliest;
  const shift = RESIDUAL_KINDS[residuals].shift(meanScore(tail), start ?? baseline);
  return { ...(sharper.length > 0 ? intervalOf(sharper) : rough), direction, shift };
}
