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

/** Evidence above this, which is 3.5 standard errors, tells of a change before the one that raised the alarm. */
export const CLEAR_CHANGE = 3.5 ** 2;

/** A tail, compared with the rows before it. */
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
  centre: number;
  scale: number;
}

const byEvidence = (one: Split, other: Split): number => other.evidence - one.evidence;

/** The splits of the rows `all` at which the mean moves in this direction, the likeliest first. */
function rankSplits(
  channel: Channel,
  direction: Direction,
  all: Tail,
  tails: Tail[],
  values: Values,
): Split[] {
  const { deviance } = RESIDUAL_KINDS[channel.residuals];
  const { total, centre, scale } = values;
  const apart = (one: number, other: number): number =>
    deviance((one - other) / scale, (centre + other) / scale, centre / scale);
  const pooled = total(all) / all.rows;
  const splits: Split[] = [];
  for (const tail of tails) {
    const earlier = all.rows - tail.rows;
    const [before, after] = [(total(all) - total(tail)) / earlier, total(tail) / tail.rows];
    if (earlier <= 0 || tail.rows <= 0 || SIGNS[direction] * (after - before) <= 0) continue;
    const evidence = earlier * apart(before, pooled) + tail.rows * apart(after, pooled);
    splits.push({ tail, evidence, separation: Math.min(apart(before, after), apart(after, before)) });
  }
  return splits.sort(byEvidence);
}

function clippedSplits(channel: Channel, direction: Direction, all: Tail, tails: Tail[]): Split[] {
  const { centre, scale } = channel;
  return rankSplits(channel, direction, all, tails, { total: ({ sum }) => sum, centre, scale });
}

/** @param shown the part of a move in the totals that shows in what the scale is of. */
function unclippedSplits(
  channel: Channel,
  direction: Direction,
  all: Tail,
  tails: Tail[],
  shown: number,
): Split[] {
  const { baseline, scale } = channel;
  return rankSplits(channel, direction, all, tails, {
    total: (tail) => tail.scores - tail.rows * baseline,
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

/** The training rows and all since. */
function allRows({ q, hulls, train, baseline }: Channel): Tail {
  const [k, , scores, weights] = hulls.up.slice(-CORNER);
  return { row: 1 - train, rows: train + k, sum: q.sum, scores: scores + train * baseline, weights };
}

/** The rows of one tail that come before another. */
function upTo(end: Tail, { row, rows, sum, scores, weights }: Tail): Tail {
  return {
    row,
    rows: rows - end.rows,
    sum: sum - end.sum,
    scores: scores - end.scores,
    weights: weights - end.weights,
  };
}

/** The rows of `all` after its last clear change in these directions, by binary segmentation. */
function lastStretch(channel: Channel, directions: Direction[], all: Tail, tails: Tail[]): Tail {
  const [best] = directions.flatMap((each) => clippedSplits(channel, each, all, tails)).sort(byEvidence);
  return best?.evidence > CLEAR_CHANGE ? lastStretch(channel, directions, best.tail, tails) : all;
}

/**
 * A one-sided detector lets the rows move the other way. Then the change behind its alarm is the last one, and
 * only the level just before it counts. This gives the rows since that level began, or null if there was no such move.
 */
function sinceEarlierChange(channel: Channel, direction: Direction, all: Tail, tails: Tail[]): Tail | null {
  const first = clippedSplits(channel, direction, all, tails)[0]?.tail;
  if (first === undefined) return null;
  const corners = [...tailsOf(channel.hulls.up), ...tailsOf(channel.hulls.down)];
  const before = (end: Tail): [Tail, Tail[]] => [upTo(end, all), corners.map((tail) => upTo(end, tail))];
  // The rows before a chosen date lean the other way by that choice, so a move needs twice the evidence.
  const [move] = clippedSplits(channel, direction === "up" ? "down" : "up", ...before(first));
  if (!(move?.evidence > 2 * CLEAR_CHANGE)) return null;

  const change = lastStretch(channel, [direction], first, tails);
  const { row } = lastStretch(channel, ["up", "down"], ...before(change));
  return corners.find((tail) => tail.row === row) ?? null;
}

/** The present run of far scores in this direction, unless it is a lone outlier. All of them are clipped. */
function grossTail({ gross, limit, centre }: Channel, direction: Direction, k: number): Tail[] {
  const rows = SIGNS[direction] * (gross?.run ?? 0);
  if (!gross || limit === null || rows <= 1) return [];
  const sum = rows * (SIGNS[direction] * limit - centre);
  return [{ row: k - rows + 1, rows, sum, scores: gross.total, weights: gross.weights }];
}

/**
 * Dates a change in this direction, at monitored row k.
 *
 * @param shown in a model with lags, the part of a shift of the level that shows in the residuals.
 * @param mayHaveMoved whether the rows may have gone to another level before, without an alarm.
 */
export function estimateChange(
  channel: Channel,
  direction: Direction,
  k: number,
  shown: number | null,
  mayHaveMoved: boolean,
): ChangeEstimate {
  const { residuals, limit, centre, baseline } = channel;
  const tails = tailsOf(channel.hulls[direction]);
  const run = grossTail(channel, direction, k);
  const whole = allRows(channel);
  const since = mayHaveMoved ? sinceEarlierChange(channel, direction, whole, [...run, ...tails]) : null;
  const all = since ?? whole;
  const clipped = clippedSplits(channel, direction, all, tails);
  // Only a hull that has lost its oldest corners can lack a split.
  const rough = clipped.length > 0 ? intervalOf(clipped) : { row: k, fromRow: 1, toRow: k };
  const isPlausible = ({ row }: Tail): boolean => row >= rough.fromRow && row <= rough.toRow;

  // Clipping and lags make every large change look alike, so the scores themselves choose among the
  // plausible dates. Left to choose among all, they would take an outlier for the change.
  const isHidden = run.length > 0 || shown !== null;
  const isClipped =
    clipped.length > 0 &&
    Math.abs(centre + clipped[0].tail.sum / clipped[0].tail.rows) > NEAR_LIMIT * (limit ?? Infinity);
  const candidates = isHidden || isClipped ? [...run, ...tails.filter(isPlausible)] : [];
  const sharper = unclippedSplits(channel, direction, all, candidates, Math.abs(shown ?? 1));
  const splits = sharper.length > 0 ? sharper : clipped;

  const usual = tailForShift(channel, direction, tails);
  const likeliest = splits[0]?.tail ?? usual;
  const before = since && upTo(likeliest, since);
  const start = before && before.rows > 0 ? before.scores / before.rows : null;
  const tail = start === null && !isHidden && isPlausible(usual) ? usual : likeliest;
  const shift = RESIDUAL_KINDS[residuals].shift(meanScore(tail), start ?? baseline);
  return { ...(sharper.length > 0 ? intervalOf(sharper) : rough), direction, shift };
}
