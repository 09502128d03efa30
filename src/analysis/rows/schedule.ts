// Rows that come only at some steps: in opening hours, on six days of the week, in the months of a school year.
import { type Cadence, type CadenceUnit, DAY } from "../../data/index.ts";
import type { Spacing } from "./spacing.ts";
import { findTimetables, type Timetable } from "./timetable.ts";

/** When in the day, week or year a group's rows come, as its first training rows showed. */
export interface Schedule {
  /** The first row, from which cycles are counted. */
  first: { key: number; written: number; number: number };
  /** Of the dates. Null for a numeric index. */
  cadence: Cadence | null;
  /** The timetables that have just as many slots as one of the model's cycles has rows. */
  cycles: Timetable[];
  /** Where there are times at which no row is expected: the others. */
  open: Timetable | null;
}

/** For each cadence, what its timetables count, and the lengths in that unit after which they may repeat. */
export const TIMETABLE_SCALES: Partial<Record<CadenceUnit, { unit: CadenceUnit; periods: number[] }>> = {
  time: { unit: "time", periods: [DAY, 7 * DAY] },
  day: { unit: "day", periods: [7] },
  weekday: { unit: "day", periods: [7] },
  month: { unit: "month", periods: [12] },
  quarter: { unit: "quarter", periods: [4] },
};

/** Each group's state holds its timetable. This is every five minutes for a week. */
const MAX_SLOTS = 2016;

/**
 * @param positions of the rows, on their cadence's entry in `TIMETABLE_SCALES`.
 * @param cycles the number of rows in each of the model's cycles.
 */
export function timetablesOfDates(
  positions: readonly number[],
  { cadence, unevenUpTo }: Spacing,
  cycles: readonly number[],
): Pick<Schedule, "cycles" | "open"> {
  const length = positions[positions.length - 1] - positions[0];
  const periods = (TIMETABLE_SCALES[cadence.unit]?.periods ?? []).filter((period) => period <= length);
  const found = periods.flatMap((period) => findTimetables(positions, period));
  // A slot is closed if it has been empty twice or more.
  const longest = periods.findLast((period) => 2 * period <= length);
  const open = found.find(({ period }) => period === longest);
  const closes =
    open && unevenUpTo === null && open.times.length < Math.min(open.period / cadence.step, MAX_SLOTS);
  return {
    cycles: cycles.flatMap((rows) => found.find(({ times }) => times.length === rows) ?? []),
    open: closes ? open : null,
  };
}

/**
 * For numbers that jump after each cycle, as 101 to 112 and then 201 to 212 do.
 *
 * @param steps of the rows from the first, in whole numbers.
 */
export function timetablesOfNumbers(
  steps: readonly number[],
  cycles: readonly number[],
): Pick<Schedule, "cycles" | "open"> {
  // In fewer than three cycles, one gap would look like such a jump.
  const found = cycles
    .filter((rows) => steps.length >= 3 * rows)
    .flatMap((rows) => {
      const lengths = steps.slice(rows).map((step, row) => step - steps[row]);
      const period = lengths.sort((a, b) => a - b)[lengths.length >> 2];
      return period > rows ? findTimetables(steps, period).filter(({ times }) => times.length === rows) : [];
    });
  return { cycles: found, open: found[0] ?? null };
}
