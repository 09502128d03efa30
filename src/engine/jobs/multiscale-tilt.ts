// Importance sampling for the multiscale detector, on the plan of `tilt.ts`. A path has a high peak by being far
// out in some window, so each path is pushed out in one: its standardised contrast there gains a normal ξ.
import { windowWeight } from "../../model/multiscale.ts";
import { blocksOf, type MultiscaleSchedule, windowsAt } from "./multiscale-schedule.ts";
import { SLOT_BITS } from "./tilt.ts";

const SLOTS = 2 ** SLOT_BITS;

/**
 * Windows are picked as if the peak lay this many standard deviations out. Higher, too many would never be picked,
 * and a rare path that passes in one of those has a large weight.
 */
const LEVEL = 4;

export interface PushedWindow {
  /** It holds the `length` rows up to monitored row `end`. */
  end: number;
  length: number;
  /** The standard deviation of its contrast, and the window's weight over that. */
  spread: number;
  height: number;
  /** The chance that a path is pushed in it. */
  chance: number;
}

export interface MultiscaleTilt {
  /** For each slot, its window. */
  slots: PushedWindow[];
  /** Undefined for a window that is never picked. */
  find(end: number, length: number): PushedWindow | undefined;
}

/** Any chances give an unbiased result. These follow where paths cross a high level, which gives a precise one. */
export function planMultiscaleTilt(schedule: MultiscaleSchedule, train: number): MultiscaleTilt {
  const windows = [...blocksOf(schedule)].flatMap(({ end, block }) =>
    windowsAt(end, block).map((length): PushedWindow => {
      const spread = Math.sqrt(length * (1 - length / (train + end)));
      return { end, length, spread, height: windowWeight(length, train + end, train) / spread, chance: 0 };
    }),
  );
  const least = windows.reduce((height, window) => Math.min(height, window.height), Infinity);
  const masses = windows.map(({ height }) => Math.exp((LEVEL ** 2 / 2) * (1 - (height / least) ** 2)));
  const total = masses.reduce((sum, mass) => sum + mass);

  const slots: PushedWindow[] = [];
  let share = 0;
  for (const [index, window] of windows.entries()) {
    share += masses[index] / total;
    for (; slots.length < Math.round(share * SLOTS); window.chance += 1 / SLOTS) slots.push(window);
  }
  const picked = new Map([...new Set(slots)].map((window) => [`${window.end} ${window.length}`, window]));
  return { slots, find: (end, length) => picked.get(`${end} ${length}`) };
}

/** What a push of 1 adds to each row before the window, and to each row in it. Later rows get nothing. */
export function pushPerRow(
  { end, length, spread }: PushedWindow,
  train: number,
): [before: number, within: number] {
  const share = length / (train + end);
  return [-share / spread, (1 - share) / spread];
}
