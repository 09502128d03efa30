// Where a row lies on each of the clock's scales. Each follows from the row's own time, and from no other row.
import { countUnits, DAY, type RowIndex } from "../../data/index.ts";
import type { Timed } from "./held-rows.ts";
import { type Schedule, TIMETABLE_SCALES } from "./schedule.ts";
import type { Spacing } from "./spacing.ts";
import { dueTime, slotOf } from "./timetable.ts";

/** A group's labels, and what its first training rows showed of them. */
export interface Scales {
  index: RowIndex;
  state: { spacing: Spacing | null; schedule: Schedule | null };
}

/** In milliseconds since 1970, for a dated row. */
export function timeOf({ index: { time } }: Scales, key: number): number {
  return time ? time(key) : key;
}

/** On the scale of the spacing. */
export function positionOf(scales: Scales, { key, written }: Timed): number {
  const { spacing, schedule } = scales.state;
  const { evenScale } = scales.index;
  if (spacing === null || schedule === null) return timeOf(scales, key);
  if (evenScale) return evenScale(key);
  return spacing.cadence.unit === "time" ? timeOf(scales, key) : timeOf(scales, written) + spacing.lead;
}

/** A row's time as the file writes it. For a poll, that is when it was due. */
export function dueAsWritten(scales: Scales, { key, written }: Timed): number {
  const { spacing, schedule } = scales.state;
  if (spacing === null || schedule === null) return timeOf(scales, key);
  if (!spacing.grid) return timeOf(scales, written) + spacing.lead;
  // The grid is in UTC, and moves with the clocks when they change.
  const offset = schedule.first.written - schedule.first.key;
  return dueTime(spacing.grid, timeOf(scales, written) - offset) + offset;
}

/** On the scale of the schedule's timetables. */
export function onTimetable(scales: Scales, row: Timed): number {
  const { cadence, origin } = scales.state.spacing as Spacing;
  if (scales.index.evenScale) return Math.round((positionOf(scales, row) - origin) / cadence.step);
  return countUnits(TIMETABLE_SCALES[cadence.unit]?.unit ?? cadence.unit, dueAsWritten(scales, row));
}

/** Numbers the slots of a cycle of this many rows. Null where only the steps from row to row can be told. */
export function slotsOf(scales: Scales, rows: number): ((row: Timed) => number) | null {
  const { spacing, schedule } = scales.state;
  if (spacing === null || schedule === null) return null;
  const timetable = schedule.cycles.find(({ times }) => times.length === rows);
  if (timetable) return (row) => slotOf(timetable, onTimetable(scales, row));
  const { grid, cadence, unevenUpTo } = spacing;
  if (grid && (rows * grid.period) % DAY === 0)
    return (row) => Math.floor(dueAsWritten(scales, row) / grid.period);
  if (grid) return ({ key }) => slotOf(grid, timeOf(scales, key));
  const isCalendar = unevenUpTo === null && cadence.step === 1 && cadence.unit !== "time";
  return isCalendar ? (row) => countUnits(cadence.unit, positionOf(scales, row)) : null;
}
