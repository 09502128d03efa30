// A recursive fit with a trend takes a step for a steeper slope. So the step fades from the levels, and in the
// end they swing to the other side, where they may raise the alarm. This finds the step behind them.
import { type Direction, type Label, SIGNS } from "../model/cumulative-sum.ts";
import { GROSS } from "../model/gross.ts";
import { laggedProduct, normalise } from "../model/moments.ts";
import { type ChangeEstimate, CLEAR_CHANGE, PLAUSIBLE } from "./change.ts";
import type { Change } from "./labels.ts";
import type { Sample } from "./regression.ts";

/** The monitored levels, in blocks that double in length as the rows come. */
export interface LevelBlocks {
  /** Levels are clipped to ± this, so that an outlier does not pass for a step. */
  limit: number;
  /** The rows in a block. The last block may have fewer. */
  size: number;
  sums: number[];
  /** Of each block's first row. */
  labels: (Label | null)[];
}

export const MAX_BLOCKS = 64;

/** A regressor is a trend if a straight line explains this part of its variance in training. */
const STRAIGHT = 0.95;

/** Where less than this part of a change still shows, it is too uncertain to be scaled up further. */
const LEAST_SHOWN = 0.5;

/** An earlier step is behind an alarm if it accounts for this part of the shift, or leaves less than this part of itself. */
const LEAST_EXPLAINED = 1 / 3;

/** Whether one of the first so many regressors is a trend. */
export function hasTrend({ y, x }: Sample, regressors: number): boolean {
  const times = Float64Array.from(y, (_, row) => row - (y.length - 1) / 2);
  for (let i = 0; i < regressors; i++) {
    const centred = normalise(times.map((_, row) => x[row][i]));
    const product = centred.reduce((sum, value, row) => sum + value * times[row], 0);
    if (product ** 2 > STRAIGHT * laggedProduct(centred, 0) * laggedProduct(times, 0)) return true;
  }
  return false;
}

/** @param unit the mean absolute training level. */
export function startBlocks(unit: number): LevelBlocks {
  return { limit: GROSS.means * unit, size: 1, sums: [], labels: [] };
}

export function extendBlocks(blocks: LevelBlocks, k: number, level: number, label: Label | null): void {
  if (k > MAX_BLOCKS * blocks.size) {
    blocks.sums = blocks.sums.flatMap((sum, at, all) => (at % 2 === 0 ? sum + all[at + 1] : []));
    blocks.labels = blocks.labels.filter((_, at) => at % 2 === 0);
    blocks.size *= 2;
  }
  const { limit, size, sums, labels } = blocks;
  if (k > sums.length * size) {
    sums.push(0);
    labels.push(label);
  }
  sums[sums.length - 1] += Math.min(Math.max(level, -limit), limit);
}

/**
 * The mean part of a step after row `before` that shows in the levels of the rows from `start` + 1 to `end`.
 * Rows count from the start of training. With s = before/n, a line through n rows misses the step's next row
 * by s(3s − 2), and `nextLevel` turns that into (3s² − 1)/2.
 */
export function partShown(before: number, start: number, end: number): number {
  return (1.5 * before * before) / (start * end) - 0.5;
}

/** The size of a change that has raised an alarm at monitored row k, with what the fit has taken from it put back. */
function wholeShift(row: number, shift: number, train: number, k: number): number {
  const before = train + row - 1;
  return shift / Math.max(partShown(before, before, train + k), LEAST_SHOWN);
}

/** For a step at the start of each block: its least-squares size, and the squares that it explains. */
function fitSteps({ size, sums }: LevelBlocks, train: number, k: number): { shift: number; gain: number }[] {
  const rows = train + k;
  const total = sums.reduce((all, sum) => all + sum, 0);
  return sums.map((_, first) => {
    let [parts, squares, products] = [0, 0, 0];
    for (let block = first; block < sums.length; block++) {
      const start = train + block * size;
      const length = Math.min(size, rows - start);
      const part = partShown(train + first * size, start, start + length);
      parts += length * part;
      squares += length * part * part;
      products += part * sums[block];
    }
    const covariance = products - (parts * total) / rows;
    const shift = covariance / (squares - (parts * parts) / rows);
    return { shift, gain: shift * covariance };
  });
}

/** Where a clear step before monitored row `row` has left the levels of the rows from there to k. Otherwise 0. */
function levelLeft(blocks: LevelBlocks, row: number, train: number, k: number, scale: number): number {
  const { size } = blocks;
  const sums = blocks.sums.slice(0, Math.floor((row - 1) / size));
  const steps = fitSteps({ ...blocks, sums }, train, sums.length * size);
  const gains = steps.map(({ gain }) => gain);
  const best = gains.indexOf(Math.max(...gains));
  if (!(gains[best] > CLEAR_CHANGE * scale * scale)) return 0;
  return steps[best].shift * partShown(train + best * size, train + row - 1, train + k);
}

/**
 * Corrects the change that the sum shows. It gets its whole size, or gives way to an earlier step the other way
 * that explains the levels better.
 *
 * @param scale the levels' long-run standard deviation.
 * @param isOneSided whether an earlier step the other way would have raised no alarm.
 */
export function allowForTrend(
  blocks: LevelBlocks,
  { row, direction, shift }: ChangeEstimate,
  { train, monitored, scale }: { train: number; monitored: number; scale: number },
  isOneSided: boolean,
): { shift: number; direction?: Direction; change?: Change } {
  const { limit, size, labels } = blocks;
  const steps = fitSteps(blocks, train, monitored);
  const gains = steps.map(({ gain }) => gain);
  const best = gains.indexOf(Math.max(...gains));
  const step = steps[best];
  const [before, rows] = [train + row - 1, train + monitored];
  const seen = Math.min(SIGNS[direction] * shift, limit);
  const swing = SIGNS[direction] * step.shift * partShown(train + best * size, before, rows);
  const isOpposite = SIGNS[direction] * step.shift < 0;
  const rival = (seen * seen * before * (rows - before)) / rows;
  const isSecondStep =
    swing <= LEAST_EXPLAINED * seen && seen - swing > LEAST_EXPLAINED * Math.abs(step.shift);
  if (!(isOpposite && step.gain > rival) || isSecondStep) {
    const left = isOneSided ? levelLeft(blocks, row, train, monitored, scale) : 0;
    // A move this way is the change itself, dated late.
    const start = SIGNS[direction] * left < 0 ? left : 0;
    return { shift: wholeShift(row, shift - start, train, monitored) };
  }

  const isPlausible = (gain: number): boolean => gain >= step.gain - PLAUSIBLE * scale * scale;
  // The step may lie anywhere within the blocks on either side.
  const from = Math.max(gains.findIndex(isPlausible) - 1, 0);
  const to = Math.min(gains.findLastIndex(isPlausible) + 1, gains.length - 1);
  return {
    direction: step.shift > 0 ? "up" : "down",
    shift: step.shift,
    change: {
      row: best * size + 1,
      label: labels[best],
      fromRow: from * size + 1,
      toRow: to * size + 1,
      fromLabel: labels[from],
      toLabel: labels[to],
    },
  };
}
