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
  isOrdered,
  periodStart,
  type Row,
  type RowIndex,
} from "../../data/index.ts";
import { type HeldRows, type PlacedRow, type Timed, timesOf, unpack } from "./held-rows.ts";
import { learnScales } from "./learning.ts";
import { dueAsWritten, onTimetable, positionOf, slotsOf, timeOf } from "./scales.ts";
import type { Schedule } from "./schedule.ts";
import { type Spacing, spacingOfDates, stepsBetween } from "./spacing.ts";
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

/** Two rows that follow each other in the model, but are not one step apart. */
export interface Irregularity {
  keys: [before: number, after: number];
  /** Whether the input lacks rows between them, whether those were dropped, or whether the two fall in one step. */
  cause: "absent" | "dropped" | "crowded";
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

  /** Whether rows come by the month, quarter or year, so that terms count those and not days. */
  get countsMonths(): boolean {
    return this.cadence !== null && this.cadence.unit in PER_YEAR;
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

  /** Moves on to a row that is used, and tells of any gap before it, or that it shares the last one's step. */
  advance(row: Timed, number: number): Irregularity | null {
    const { key, written } = row;
    const { latest } = this.state;
    if (latest === null) {
      this.state.latest = { key, written, number, place: number };
      return null;
    }
    const rows = Math.max(number - latest.number, 1);
    const steps = this.#stepsBetween(latest, row, rows);
    let cause: Irregularity["cause"] | null = rows > 1 ? "dropped" : null;
    if (this.#lacksRows(latest, row, rows, steps)) cause = "absent";
    else if (rows === 1 && this.#shareStep(latest, row, steps)) cause = "crowded";
    const found: Irregularity | null = cause && { keys: [latest.key, key], cause };
    latest.key = key;
    latest.written = written;
    latest.number = number;
    latest.place += Math.max(steps, 1);
    return found;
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
    const { state, index } = this;
    const { time, evenScale } = index;
    if (time === null && evenScale === null) return;
    if (!state.keepsOldRules) Object.assign(state, learnScales(index, held, cycles));
    else state.spacing = time && spacingOfDates(timesOf(held).map(({ key }) => time(key)));
  }

  /** Starts again from a group's first row, and gives these rows, held with their numbers, their places instead. */
  placeAll(held: HeldRows, factors: number, onFound?: (found: Irregularity) => void): PlacedRow[] {
    this.state.latest = null;
    const rows = unpack(held, factors);
    for (const row of rows) {
      const found = this.advance(row, row.place);
      if (found) onFound?.(found);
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
    if (schedule === null || this.index.evenScale === null) {
      const start = schedule ? timeOf(this, schedule.first.key) : origin;
      return ({ key }) => (timeOf(this, key) - start) / DAY;
    }
    const { number } = schedule.first;
    // Decimal years are rounded, but their steps are whole.
    if (unit && this.isEven) return (_, place) => place - number;
    return (row) => number + (positionOf(this, row) - origin) / spacing.cadence.step;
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

  /** @param rows how far apart they are in the input, which is all there is to go by where spacing is uneven. */
  #stepsBetween(from: Timed, to: Timed, rows: number): number {
    const { spacing } = this.state;
    if (spacing === null || spacing.unevenUpTo !== null) return rows;
    return stepsBetween(spacing, positionOf(this, from), positionOf(this, to));
  }

  #shareStep(from: Timed, to: Timed, steps: number): boolean {
    const cycle = this.state.schedule?.cycles[0];
    if (cycle === undefined) return steps === 0;
    // The hour that autumn repeats has its slot twice.
    const keepsClock = to.written - to.key === from.written - from.key;
    return keepsClock && slotOf(cycle, onTimetable(this, to)) === slotOf(cycle, onTimetable(this, from));
  }

  /** For two rows that are `rows` apart in the input, and `steps` by the spacing. */
  #lacksRows(from: Timed, to: Timed, rows: number, steps: number): boolean {
    const { spacing, schedule } = this.state;
    if (spacing === null) return false;
    if (spacing.unevenUpTo !== null)
      return positionOf(this, to) - positionOf(this, from) > rows * spacing.unevenUpTo;
    if (steps <= rows) return false;
    const open = schedule?.open;
    return !open || slotOf(open, onTimetable(this, to)) - slotOf(open, onTimetable(this, from)) > rows;
  }
}
