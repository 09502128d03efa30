import { type Cadence, commonestWait, countUnits, DAY, findCadence, HOUR } from "../../data/index.ts";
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
  /** For dates that lie about midnight or the turn of a month: what to add to bring them all to one side of it. */
  lead: number;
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
    lead: 0,
  };
}

/** The spacing of dates by their commonest step. Null for fewer than two. */
export function spacingOfDates(times: readonly number[]): Spacing | null {
  const cadence = findCadence(times);
  return cadence && spacingAt(cadence, times, null);
}

/** Steps that the calendar's units miscount: twice a month, or every six weeks. Null for any other. */
function stepInDays(times: readonly number[], { unit, step }: Cadence, typical: number): number | null {
  if (typical < 8 * DAY) return null;
  const isOff = (wait: number): boolean => Math.abs(typical / wait - 1) > 0.05;
  if (unit === "day" || unit === "week")
    return isOff(step * DAY * (unit === "week" ? 7 : 1)) ? typical / DAY : null;
  const isFixed = times.length > 5 && times.every((time) => (time - times[0]) % typical === 0);
  return isFixed && isOff(MONTH * Math.round(typical / MONTH)) ? typical / DAY : null;
}

/** Summer time and a late timer move a row by hours. Weekends and years of 52 or 53 weeks move it by days. */
const REACH = { day: 2 * HOUR, month: 7 * DAY };
const MIN_WITHIN_REACH = 0.9;

/** If the times lie about the turn of a day or a month, the step towards the side that has most of them. Else 0. */
function leadAbout(unit: keyof typeof REACH, times: readonly number[]): number {
  const reach = REACH[unit];
  const [after, before] = [-reach, reach].map(
    (lead) => times.filter((time) => countUnits(unit, time + lead) !== countUnits(unit, time)).length,
  );
  return after + before < MIN_WITHIN_REACH * times.length ? 0 : after >= before ? reach : -reach;
}

/**
 * Dates that are all on the 1st, or all on the last day, are names of months: a publisher may switch from one to
 * the other. So they are moved by days only if the training rows show that this makes them more regular.
 */
function findLead(times: readonly number[], typical: number): number {
  const months = Math.round(typical / MONTH);
  const byDays = months > 0 ? leadAbout("month", times) : 0;
  const monthOf = (row: number, lead: number): number => countUnits("month", times[row] + lead);
  const offStep = (lead: number): number =>
    times.filter((_, row) => row > 0 && monthOf(row, lead) - monthOf(row - 1, lead) !== months).length;
  const byHours = leadAbout("day", times);
  return byDays !== 0 && offStep(byDays) < offStep(byHours) ? byDays : byHours;
}

/** The spacing of rows that come a day or more apart, by the clock as written. Null for any others. */
export function spacingOfDays(written: readonly number[]): Spacing | null {
  const typical = written.length < 2 ? 0 : typicalWait(written);
  if (typical < 0.5 * DAY) return null;
  const lead = findLead(written, typical);
  const times = written.map((time) => time + lead);
  const usual = spacingOfDates(times);
  if (usual === null || usual.cadence.unit === "time") return null;
  const step = stepInDays(times, usual.cadence, typical);
  const inDays = step === null ? null : spacingAt({ unit: "day", step }, times, null);
  return { ...(inDays?.unevenUpTo === null ? inDays : usual), lead };
}

/**
 * Timed rows may come late, so that their commonest step is a matter of chance. Null for fewer than two.
 *
 * @param local the times as they would be had the clocks not changed since the first. Timers may follow either.
 */
export function spacingOfPolls(times: readonly number[], local: readonly number[]): Spacing | null {
  if (times.length < 2) return null;
  const typical = typicalWait(times);
  const grid = findGrid([local, times], commonestWait(times), typical);
  return spacingAt({ unit: "time", step: grid?.period ?? typical }, times, grid);
}

export function spacingOfNumbers(numbers: readonly number[]): Spacing | null {
  return numbers.length < 2 ? null : spacingAt({ unit: "time", step: typicalWait(numbers) }, numbers, null);
}

/**
 * How many steps on from one position another lies, where the spacing is even. Rounding each distance, not their
 * total, keeps a cadence that is only roughly right from drifting.
 */
export function stepsBetween({ cadence, grid }: Spacing, from: number, to: number): number {
  return grid ? slotOf(grid, to) - slotOf(grid, from) : Math.round(distance(cadence, from, to));
}
