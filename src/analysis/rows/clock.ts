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
import { dueAsWritten, onTimetable, positionOf, slotsOf, timeOf } from "./scales.ts";
import { type Schedule, timetablesOfDates, timetablesOfNumbers } from "./schedule.ts";
import { type Spacing, spacingOfDates, spacingOfNumbers, spacingOfPolls, stepsBetween } from "./spacing.ts";
import { modulo, slotOf } from "./timetable.ts";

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
export type Measure = (row: Timed, place: number) => number;

/** A cycle: how many rows it has, and how far through it a row is, from 0 to 1. */
export interface CyclePhase {
  rows: number;
  phase: Measure;
}

/** The units that are counted whole: a monthly figure is a twelfth of a year on, whatever the month's length. */
const PER_YEAR: Partial<Record<CadenceUnit, number>> = { year: 1, quarter: 4, month: 12 };

export function newClock(): ClockState {
  return { spacing: null, schedule: null, keepsOldRules: false, counted: { rows: 0, key: 0 }, latest: null };
}

/** Places one group's rows in time. Trends, seasons, lags and the notices of gaps all ask it. */
export class RowClock {
  readonly state: ClockState;
  readonly index: RowIndex;
  /** What `continueKeys` adds. */
  #keyOffset: number;

  constructor(index: RowIndex, state = newClock()) {
    this.index = index;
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
    if (this.index.kind === "row") row.label = row.key;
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
    const { time, evenScale } = this.index;
    if (time === null && evenScale === null) return;
    const rows = timesOf(held);
    const times = time && rows.map(({ key }) => time(key));
    if (state.keepsOldRules) {
      state.spacing = times && spacingOfDates(times);
      return;
    }
    const offset = rows[0] ? rows[0].written - rows[0].key : 0;
    const local = rows.map(({ written }) => timeOf(this, written) - offset);
    const spacing = evenScale
      ? spacingOfNumbers(rows.map(({ key }) => evenScale(key)))
      : spacingOfPolls(times ?? [], local);
    if (spacing === null) return;
    const cadence = evenScale ? times && findCadence(times) : spacing.cadence;
    state.spacing = spacing;
    state.schedule = { first: rows[0], cadence, cycles: [], open: null };
    const positions = rows.map((row) => onTimetable(this, row));
    Object.assign(
      state.schedule,
      evenScale ? timetablesOfNumbers(positions, cycles) : timetablesOfDates(positions, spacing, cycles),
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
    return new RowClock(this.index, { ...this.state, counted: newClock().counted, latest: null });
  }

  /**
   * Years, quarters or months since the first row if rows come so, and else days. A numeric index counts
   * in its usual step, and like bare rows from 1.
   */
  elapsed(): Measure {
    const { spacing, schedule } = this.state;
    if (spacing === null) return (_, place) => place;
    const { origin } = spacing;
    const unit = this.cadence?.unit;
    if (unit && PER_YEAR[unit]) {
      const units = this.calendar(unit);
      const start = schedule ? units(schedule.first, 0) : countUnits(unit, origin);
      return (row, place) => units(row, place) - start;
    }
    if (schedule === null || this.index.evenScale === null)
      return ({ key }) => (timeOf(this, key) - origin) / DAY;
    const { number } = schedule.first;
    // Decimal years are rounded, but their steps are whole.
    if (unit && this.isEven) return (_, place) => place - number;
    return ({ key }) => number + (positionOf(this, key) - origin) / spacing.cadence.step;
  }

  /** The number of a dated row's year, quarter, month, day or millisecond, by the clock as written. */
  calendar(unit: CadenceUnit): Measure {
    return (row) => countUnits(unit, dueAsWritten(this, row));
  }

  /** Counts from 1 the steps that a cycle of this many rows runs through, whether or not they have a row. */
  steps(rows: number): Measure {
    const { schedule } = this.state;
    const slot = slotsOf(this, rows);
    if (schedule === null || slot === null) return (_, place) => place;
    const shift = schedule.first.number - slot(schedule.first);
    return (row) => slot(row) + shift;
  }

  /**
   * A cycle of `period` rows, or if that is null the calendar year.
   *
   * @throws InputError for the year of rows without dates.
   */
  cycle(period: number | null): CyclePhase {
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
    const phase: Measure = ({ key }) => {
      const now = timeOf(this, key);
      if (now < start || now >= end) [start, end] = [periodStart(now, "year"), periodStart(now, "year", 1)];
      return (now - start) / (end - start);
    };
    return { rows: Number.POSITIVE_INFINITY, phase };
  }

  #stepsBetween(from: Timed, to: Timed, rows: number): number {
    const { spacing } = this.state;
    return spacing ? stepsBetween(spacing, positionOf(this, from.key), positionOf(this, to.key), rows) : rows;
  }

  /** For two rows that are `rows` apart in the input, and `steps` by the spacing. */
  #lacksRows(from: Timed, to: Timed, rows: number, steps: number): boolean {
    const { spacing, schedule } = this.state;
    if (spacing === null) return false;
    if (spacing.unevenUpTo !== null)
      return positionOf(this, to.key) - positionOf(this, from.key) > rows * spacing.unevenUpTo;
    if (steps <= rows) return false;
    const open = schedule?.open;
    return !open || slotOf(open, onTimetable(this, to)) - slotOf(open, onTimetable(this, from)) > rows;
  }
}
