// Which rows of a multiscale job are drawn. A long horizon has far too many short windows to draw, and they
// are all but independent of the long ones. So a path is drawn in blocks that lengthen with it, and the
// windows that this leaves out give it one more draw, their largest value; see `omitted-windows.ts`.
import { MAX_BLOCKS, MIN_BLOCKS } from "../../model/multiscale.ts";
import type { MultiscaleJob } from "./job.ts";

/** The monitored rows k with from < k ≤ to. */
export interface Stretch {
  from: number;
  to: number;
  /** The rows in one draw, a power of 2; infinite where nothing is drawn. Shorter blocks are left out. */
  block: number;
}

export interface MultiscaleSchedule {
  /** One after another from row 0. Each has twice the block of the last, and holds whole blocks. */
  drawn: Stretch[];
  /** The rows after those, in stretches over which m + k at most doubles. */
  rest: Stretch[];
}

/** The rows so far, or the horizon if that is shorter, hold from this many blocks to twice as many. */
const BLOCKS = 64;

/** Nothing is drawn after this many training lengths. */
const DRAWN_HORIZON = 64;

/** An open end is followed for this many training lengths. Later rows would move no threshold by 0.001. */
const OPEN_END = 2 ** 36;

/** A horizon of no more rows than this has them all drawn, which is exact and costs little. */
const FEW_ROWS = 1024;

export function multiscaleSchedule({ setting, method }: MultiscaleJob): MultiscaleSchedule {
  const { train } = setting;
  const horizon = setting.horizon ?? OPEN_END * train;
  if (method === "scan" || horizon <= FEW_ROWS)
    return { drawn: [{ from: 0, to: horizon, block: 1 }], rest: [] };

  const last = Math.min(horizon, DRAWN_HORIZON * train);
  const drawn: Stretch[] = [];
  let block = 1;
  while (2 * block * BLOCKS <= Math.min(train, horizon)) block *= 2;
  let from = 0;
  for (; from + block <= last; block *= 2) {
    const longer = 2 * block;
    const doubling = longer * BLOCKS <= horizon ? longer * Math.ceil(BLOCKS - train / longer) : Infinity;
    const to = Math.min(doubling, block * Math.floor(last / block));
    drawn.push({ from, to, block });
    from = to;
  }

  const rest: Stretch[] = [];
  while (from < horizon) {
    const to = Math.min(2 * from + train, horizon);
    rest.push({ from, to, block: Infinity });
    from = to;
  }
  return { drawn, rest };
}

/** The draws of one path. */
export function countBlocks({ drawn }: MultiscaleSchedule): number {
  return drawn.reduce((total, { from, to, block }) => total + (to - from) / block, 0);
}

/** Each of those draws: its last row, and its rows. */
export function* blocksOf({ drawn }: MultiscaleSchedule): Generator<{ end: number; block: number }> {
  for (const { from, to, block } of drawn)
    for (let end = from + block; end <= to; end += block) yield { end, block };
}

/** The lengths of the windows that end at monitored row k, but for those of blocks shorter than `block`. */
export function windowsAt(k: number, block: number): number[] {
  const lengths: number[] = [];
  for (let size = block; k % size === 0; size *= 2) {
    for (let blocks = size === 1 ? 1 : MIN_BLOCKS; blocks <= MAX_BLOCKS && blocks * size <= k; blocks++)
      lengths.push(blocks * size);
  }
  return lengths;
}
