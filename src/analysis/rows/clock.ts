// The one owner of a row's place in time, for dates, numbers and bare rows alike.
//
// A row has a `key`, which orders it; a `number`, which counts the group's rows from 1, the dropped ones too;
// and a `place`, which also counts the rows that even spacing shows to be absent.
import { InputError } from "../../base/errors.ts";
import {
  type Cadence,
  type CadenceUnit,
  countUnits,
  DAY,
  findCadence,
  isOrdered,
  periodStart,
  type Row,
  type RowIndex,
} from "../../data/index.ts";
import { type HeldRows, type PlacedRow, type Timed, timesOf, unpack } from "./held-rows.ts";
import { type Schedule, TIMETABLE_SCALES, timetablesOfDates, timetablesOfNumbers } from "./schedule.ts";
import { type Spacing, spacingOfDates, spacingOfNumbers, spacingOfPolls, stepsBetween } from "./spacing.ts";
import { dueTime, modulo, slotOf } from "./timetable.ts";

export interface ClockState {
  /** Both are null for bare rows, during the first training, and where nothing depends on them. */
  spacing: Spacing | null;
  schedule: Schedule | null;
  /** Set for a group from a state of version 1 or 2. It has no schedule, reads times in UTC, and counts numbered rows. */
  keepsOldRules: boolean;
  /** How many rows have been numbered, and the key of the last. */
  counted: { rows: number; key: number };
  /** The last row that was used. */
  latest: { key: number; written: number; number: number; place: number } | null;
}

/** Two rows that follow each other in the model, with others dropped or absent between them. */
export interface Gap {
  keys: [before: number, after: number];
  /** Whether the input lacks rows there. If not, they were dropped. */
  lacksRows: boolean;
}

/** A number that the clock reads off a row. */
export type Reading = (row: Timed, place: number) => number;

/** A cycle: how many rows it has, and how far through it a row is, from 0 to 1. */
export interface Cycle {
  rows: number;
  phase: Reading;
}

/** The units that are counted whole: a monthly figure is a twelfth of a year on, whatever the month's length. */
const PER_YEAR: Partial<Record<CadenceUnit, number>> = { year: 1, quarter: 4, month: 12 };

export function newClock(): ClockState {
  return { spacing: null, schedule: null, keepsOldRules: false, counted: { rows: 0, key: 0 }, latest: null };
}

/** Places one group's rows in time. Trends, seasons, lags and the notices of gaps all ask it. */
export class RowClock {
  readonly state: ClockState;
  readonly #index: RowIndex;
  /** What `continueKeys` adds. */
  #keyOffset: number;

  constructor(index: RowIndex, state = newClock()) {
    this.#index = index;
    this.state = state;
    this.#keyOffset = isOrdered(index.kind) ? 0 : Math.max(state.latest?.key ?? 0, state.counted.key);
  }

  /** How often rows come. Null if they have no dates. */
  get cadence(): Cadence | null {
    const { schedule, spacing } = this.state;
    return (schedule ?? spacing)?.cadence ?? null;
  }

  /** Whether rows are placed by an index of plain numbers. */
  get isNumeric(): boolean {
    return this.state.schedule?.cadence === null;
  }

  /** Whether the spacing would show that a row is absent. */
  get isEven(): boolean {
    return this.state.spacing?.unevenUpTo === null;
  }

  /** The place of the last row that was used. */
  get place(): number {
    return this.state.latest?.place ?? 0;
  }

  /** Rows without dates are keyed by their count, which starts again in a file of new rows. This runs it on. */
  continueKeys(row: Row): void {
    row.key += this.#keyOffset;
    row.written += this.#keyOffset;
    if (this.#index.kind === "row") row.label = row.key;
  }

  /** Gives a row its number. One that was dropped may come again, or share its key with a good one, and counts once. */
  count(key: number): number {
    const { counted } = this.state;
    if (counted.rows === 0 || key > counted.key) {
      counted.rows++;
      counted.key = key;
    }
    return counted.rows;
  }

  /** Forgets the rows that were dropped after the last one used, when the input is about to give them again. */
  rewind(): void {
    const { latest } = this.state;
    if (latest) this.state.counted = { rows: latest.number, key: latest.key };
  }

  /** Moves on to a row that is used, and tells of any gap before it. */
  advance(row: Timed, number: number): Gap | null {
    const { key, written } = row;
    const { latest } = this.state;
    if (latest === null) {
      this.state.latest = { key, written, number, place: number };
      return null;
    }
    const rows = Math.max(number - latest.number, 1);
    const steps = this.#stepsBetween(latest, row, rows);
    const lacksRows = this.#lacksRows(latest, row, rows, steps);
    const gap: Gap | null = lacksRows || rows > 1 ? { keys: [latest.key, key], lacksRows } : null;
    latest.key = key;
    latest.written = written;
    latest.number = number;
    latest.place += steps;
    return gap;
  }

  /** Whether the spacing shows that rows are absent between the last one used and this one. */
  lacksRowsBefore(row: Timed): boolean {
    const { latest } = this.state;
    return latest !== null && this.#lacksRows(latest, row, 1, this.#stepsBetween(latest, row, 1));
  }

  /**
   * Learns the spacing and the schedule from a group's first rows, held with their numbers.
   *
   * @param cycles the number of rows in each of the model's cycles.
   */
  learn(held: HeldRows, cycles: readonly number[] = []): void {
    const { state } = this;
    const { time, ruler } = this.#index;
    if (time === null && ruler === null) return;
    const rows = timesOf(held);
    const times = time && rows.map(({ key }) => time(key));
    if (state.keepsOldRules) {
      state.spacing = times && spacingOfDates(times);
      return;
    }
    const spacing = ruler ? spacingOfNumbers(rows.map(({ key }) => ruler(key))) : spacingOfPolls(times ?? []);
    if (spacing === null) return;
    const cadence = ruler ? times && findCadence(times) : spacing.cadence;
    state.spacing = spacing;
    state.schedule = { first: rows[0], cadence, cycles: [], open: null };
    const positions = rows.map((row) => this.#onTimetable(row));
    Object.assign(
      state.schedule,
      ruler ? timetablesOfNumbers(positions, cycles) : timetablesOfDates(positions, spacing, cycles),
    );
  }

  /** Starts again from a group's first row, and gives these rows, held with their numbers, their places instead. */
  placeAll(held: HeldRows, factors: number, onGap?: (gap: Gap) => void): PlacedRow[] {
    this.state.latest = null;
    const rows = unpack(held, factors);
    for (const row of rows) {
      const gap = this.advance(row, row.place);
      if (gap) onGap?.(gap);
      row.place = this.place;
    }
    return rows;
  }

  /** A clock with the same spacing that has seen no row. */
  fresh(): RowClock {
    return new RowClock(this.#index, { ...this.state, counted: newClock().counted, latest: null });
  }

  /**
   * Years, quarters or months since the first row if rows come so, and else days. A numeric index counts
   * in its usual step, and like bare rows from 1.
   */
  elapsed(): Reading {
    const { spacing, schedule } = this.state;
    if (spacing === null) return (_, place) => place;
    const { origin } = spacing;
    const unit = this.cadence?.unit;
    if (unit && PER_YEAR[unit]) {
      const units = this.calendar(unit);
      const start = schedule ? units(schedule.first, 0) : countUnits(unit, origin);
      return (row, place) => units(row, place) - start;
    }
    if (schedule === null || this.#index.ruler === null) return ({ key }) => (this.#time(key) - origin) / DAY;
    const { number } = schedule.first;
    // Decimal years are rounded, but their steps are whole.
    if (unit && this.isEven) return (_, place) => place - number;
    return ({ key }) => number + (this.#position(key) - origin) / spacing.cadence.step;
  }

  /** The number of a dated row's year, quarter, month, day or millisecond, by the clock as written. */
  calendar(unit: CadenceUnit): Reading {
    return (row) => countUnits(unit, this.#dueAsWritten(row));
  }

  /** Counts from 1 the steps that a cycle of this many rows runs through, whether or not they have a row. */
  steps(rows: number): Reading {
    const { schedule } = this.state;
    const slot = this.#slots(rows);
    if (schedule === null || slot === null) return (_, place) => place;
    const shift = schedule.first.number - slot(schedule.first);
    return (row) => slot(row) + shift;
  }

  /**
   * A cycle of `period` rows, or if that is null the calendar year.
   *
   * @throws InputError for the year of rows without dates.
   */
  cycle(period: number | null): Cycle {
    if (period !== null) {
      const steps = this.steps(period);
      return { rows: period, phase: (row, place) => (steps(row, place) % period) / period };
    }
    const { cadence } = this;
    if (cadence === null) throw new InputError("'harmonics' needs 'period' where the rows have no dates");
    const perYear = PER_YEAR[cadence.unit];
    if (perYear) {
      const [rows, units] = [perYear / cadence.step, this.calendar(cadence.unit)];
      return {
        rows,
        phase: (row, place) => modulo(Math.floor(units(row, place) / cadence.step), rows) / rows,
      };
    }
    let [start, end] = [0, 0];
    const phase: Reading = ({ key }) => {
      const now = this.#time(key);
      if (now < start || now >= end) [start, end] = [periodStart(now, "year"), periodStart(now, "year", 1)];
      return (now - start) / (end - start);
    };
    return { rows: Number.POSITIVE_INFINITY, phase };
  }

  #time(key: number): number {
    const { time } = this.#index;
    return time ? time(key) : key;
  }

  /** Where a row lies on the scale of its spacing. */
  #position(key: number): number {
    const { ruler } = this.#index;
    return ruler && this.state.schedule ? ruler(key) : this.#time(key);
  }

  /** A row's time as the file writes it. For a poll, that is when it was due. */
  #dueAsWritten({ key, written }: Timed): number {
    const { spacing, schedule } = this.state;
    if (schedule === null) return this.#time(key);
    if (!spacing?.grid) return this.#time(written);
    // The grid is in UTC, and moves with the clocks when they change.
    const offset = schedule.first.written - schedule.first.key;
    return dueTime(spacing.grid, this.#time(written) - offset) + offset;
  }

  /** Where a row lies on the scale of the schedule's timetables. */
  #onTimetable(row: Timed): number {
    const { cadence, origin } = this.state.spacing as Spacing;
    if (this.#index.ruler) return Math.round((this.#position(row.key) - origin) / cadence.step);
    return countUnits(TIMETABLE_SCALES[cadence.unit]?.unit ?? cadence.unit, this.#dueAsWritten(row));
  }

  /** Numbers the slots of a cycle by each row's own time. Null where only the steps from row to row can be told. */
  #slots(rows: number): ((row: Timed) => number) | null {
    const { spacing, schedule } = this.state;
    if (spacing === null || schedule === null) return null;
    const timetable = schedule.cycles.find(({ times }) => times.length === rows);
    if (timetable) return (row) => slotOf(timetable, this.#onTimetable(row));
    const { grid, cadence } = spacing;
    if (grid && (rows * grid.period) % DAY === 0)
      return (row) => Math.floor(this.#dueAsWritten(row) / grid.period);
    if (grid) return ({ key }) => slotOf(grid, this.#time(key));
    const isCalendar = this.isEven && cadence.step === 1 && cadence.unit !== "time";
    return isCalendar ? ({ key }) => countUnits(cadence.unit, this.#time(key)) : null;
  }

  #stepsBetween(from: Timed, to: Timed, rows: number): number {
    const { spacing } = this.state;
    return spacing ? stepsBetween(spacing, this.#position(from.key), this.#position(to.key), rows) : rows;
  }

  /** For two rows that are `rows` apart in the input, and `steps` by the spacing. */
  #lacksRows(from: Timed, to: Timed, rows: number, steps: number): boolean {
    const { spacing, schedule } = this.state;
    if (spacing === null) return false;
    if (spacing.unevenUpTo !== null)
      return this.#position(to.key) - this.#position(from.key) > rows * spacing.unevenUpTo;
    if (steps <= rows) return false;
    const open = schedule?.open;
    return !open || slotOf(open, this.#onTimetable(to)) - slotOf(open, this.#onTimetable(from)) > rows;
  }
}
