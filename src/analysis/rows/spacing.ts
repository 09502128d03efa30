import { type Cadence, countUnits, DAY, findCadence } from "../../data/index.ts";
import { findGrid, slotOf, type Timetable } from "./timetable.ts";

/**
 * How a group's rows are spaced, as its first training rows showed. A position is a time in milliseconds
 * since 1970, or else the index's own number, whose cadence has the unit `time` too.
 */
export interface Spacing {
  cadence: Cadence;
  /** The position of the first row. */
  origin: number;
  /** Null if rows come at the cadence's steps. Otherwise none can be missed, and a wait above this is a gap. */
  unevenUpTo: number | null;
  /** For rows that are polled at a fixed step of time. */
  grid: Timetable | null;
}

/** A distance counts as whole steps within this fraction of a step: "every ten days" has an 11 in it. */
const SLACK = 0.2;
/** Rows are evenly spaced if this fraction of the distances is whole steps, and that fraction one step. */
const MIN_WHOLE = 0.8;
const MIN_SINGLE = 0.2;

const MONTH = (365.25 / 12) * DAY;

function distance({ unit, step }: Cadence, from: number, to: number): number {
  return (countUnits(unit, to) - countUnits(unit, from)) / step;
}

/** The mean wait between two rows where none is absent. */
function typicalWait(positions: readonly number[]): number {
  const waits = new Float64Array(positions.length - 1)
    .map((_, row) => positions[row + 1] - positions[row])
    .sort();
  const short = waits[Math.floor(MIN_SINGLE * waits.length)];
  const single = waits.filter((wait) => wait > 0.5 * short && wait < 1.5 * short);
  return single.length === 0
    ? 1
    : short + single.reduce((sum, wait) => sum + (wait - short), 0) / single.length;
}

function spacingAt(cadence: Cadence, positions: readonly number[], grid: Timetable | null): Spacing {
  let [whole, single, longest] = [0, 0, 0];
  for (let row = 1; row < positions.length; row++) {
    const [from, to] = [positions[row - 1], positions[row]];
    const steps = grid ? slotOf(grid, to) - slotOf(grid, from) : distance(cadence, from, to);
    if (Math.abs(steps - Math.max(Math.round(steps), 1)) <= SLACK) whole++;
    if (Math.abs(steps - 1) <= SLACK) single++;
    longest = Math.max(longest, to - from);
  }
  const waits = positions.length - 1;
  const isEven = whole >= MIN_WHOLE * waits && single >= MIN_SINGLE * waits;
  return {
    cadence,
    origin: positions[0],
    unevenUpTo: isEven ? null : 2 * longest,
    grid: isEven ? grid : null,
  };
}

/** The spacing of dates by their commonest step. Null for fewer than two. */
export function spacingOfDates(times: readonly number[]): Spacing | null {
  const cadence = findCadence(times);
  return cadence && spacingAt(cadence, times, null);
}

/** Steps that the calendar's units miscount: twice a month, or every six weeks. Null for any other. */
function stepInDays(times: readonly number[], { unit, step }: Cadence): number | null {
  const typical = typicalWait(times);
  if (typical < 8 * DAY) return null;
  const isOff = (wait: number): boolean => Math.abs(typical / wait - 1) > 0.05;
  if (unit === "day" || unit === "week")
    return isOff(step * DAY * (unit === "week" ? 7 : 1)) ? typical / DAY : null;
  const isFixed = times.length > 5 && times.every((time) => (time - times[0]) % typical === 0);
  return isFixed && isOff(MONTH * Math.round(typical / MONTH)) ? typical / DAY : null;
}

/**
 * The same, but timed rows may come late, so that their commonest step is a matter of chance.
 *
 * @param local the times as they would be had the clocks not changed since the first. Timers may follow either.
 */
export function spacingOfPolls(times: readonly number[], local: readonly number[]): Spacing | null {
  const usual = spacingOfDates(times);
  if (usual === null) return null;
  if (usual.cadence.unit !== "time") {
    const step = stepInDays(times, usual.cadence);
    const inDays = step === null ? null : spacingAt({ unit: "day", step }, times, null);
    return inDays?.unevenUpTo === null ? inDays : usual;
  }
  const typical = typicalWait(times);
  const grid = findGrid([local, times], usual.cadence.step, typical);
  return spacingAt({ unit: "time", step: grid?.period ?? typical }, times, grid);
}

export function spacingOfNumbers(numbers: readonly number[]): Spacing | null {
  return numbers.length < 2 ? null : spacingAt({ unit: "time", step: typicalWait(numbers) }, numbers, null);
}

/**
 * How many rows on from one position another lies, had none been absent.
 *
 * @param rows how many rows on it is in the file, which is all there is to go by where spacing is uneven.
 */
export function stepsBetween(
  { cadence, unevenUpTo, grid }: Spacing,
  from: number,
  to: number,
  rows: number,
): number {
  if (unevenUpTo !== null) return rows;
  // Rounding each distance, not their total, keeps a cadence that is only roughly right from drifting.
  return Math.max(grid ? slotOf(grid, to) - slotOf(grid, from) : Math.round(distance(cadence, from, to)), 1);
}
