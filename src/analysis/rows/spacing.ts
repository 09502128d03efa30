import { type Cadence, countUnits, findCadence } from "../../data/index.ts";

/** How a group's dated rows are spaced, as its first training rows showed. Times are milliseconds since 1970. */
export interface Spacing {
  cadence: Cadence;
  /** The time of the first row. */
  origin: number;
  /** Null if rows come at the cadence's steps. Otherwise none can be missed, and a wait above this is a gap. */
  unevenUpTo: number | null;
}

/** A distance counts as whole steps within this fraction of a step: "every ten days" has an 11 in it. */
const SLACK = 0.2;
/** Rows are evenly spaced if this fraction of the distances is whole steps, and that fraction one step. */
const MIN_WHOLE = 0.8;
const MIN_SINGLE = 0.2;

function distance({ unit, step }: Cadence, from: number, to: number): number {
  return (countUnits(unit, to) - countUnits(unit, from)) / step;
}

/** Null for fewer than two times. */
export function learnSpacing(times: readonly number[]): Spacing | null {
  const cadence = findCadence(times);
  if (cadence === null) return null;
  let [whole, single, longest] = [0, 0, 0];
  for (let row = 1; row < times.length; row++) {
    const steps = distance(cadence, times[row - 1], times[row]);
    if (Math.abs(steps - Math.max(Math.round(steps), 1)) <= SLACK) whole++;
    if (Math.abs(steps - 1) <= SLACK) single++;
    longest = Math.max(longest, times[row] - times[row - 1]);
  }
  const even = whole >= MIN_WHOLE * (times.length - 1) && single >= MIN_SINGLE * (times.length - 1);
  return { cadence, origin: times[0], unevenUpTo: even ? null : 2 * longest };
}

/**
 * How many rows on from one time another lies, had none been missing.
 *
 * @param rows how many rows on it is in the file, which is all there is to go by where spacing is uneven.
 */
export function stepsBetween(spacing: Spacing, from: number, to: number, rows: number): number {
  // Rounding each distance, not their total, keeps a cadence that is only roughly right from drifting.
  return spacing.unevenUpTo === null ? Math.max(Math.round(distance(spacing.cadence, from, to)), 1) : rows;
}

/** Whether the file lacks rows between two times that are `rows` apart in it. */
export function isGap(spacing: Spacing, from: number, to: number, rows: number): boolean {
  return spacing.unevenUpTo === null
    ? stepsBetween(spacing, from, to, rows) > rows
    : to - from > rows * spacing.unevenUpTo;
}
