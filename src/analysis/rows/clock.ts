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
import { type HeldRows, keysOf, type Observed, type PlacedRow, unpack } from "./held-rows.ts";
import { isGap, learnSpacing, type Spacing, stepsBetween } from "./spacing.ts";

export interface ClockState {
  /** Null without dates, during the first training, and where nothing depends on it. */
  spacing: Spacing | null;
  /** How many rows have been numbered, and the key of the last. */
  counted: { rows: number; key: number };
  /** The last row that was used. */
  latest: { key: number; number: number; place: number } | null;
}

/** Two rows that follow each other in the model, with others dropped or absent between them. */
export interface Gap {
  keys: [before: number, after: number];
  /** Whether the input lacks rows there. If not, they were dropped. */
  lacksRows: boolean;
}

/** A number that the clock reads off a row. */
export type Reading = (row: Observed, place: number) => number;

/** A cycle: how many rows it has, and how far through it a row is, from 0 to 1. */
export interface Cycle {
  rows: number;
  phase: Reading;
}

/** The units that are counted whole: a monthly figure is a twelfth of a year on, whatever the month's length. */
const PER_YEAR: Partial<Record<CadenceUnit, number>> = { year: 1, quarter: 4, month: 12 };

export const modulo = (value: number, length: number): number => value - length * Math.floor(value / length);

export function newClock(): ClockState {
  return { spacing: null, counted: { rows: 0, key: 0 }, latest: null };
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
    return this.state.spacing?.cadence ?? null;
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
  advance(key: number, number: number): Gap | null {
    const { latest } = this.state;
    if (latest === null) {
      this.state.latest = { key, number, place: number };
      return null;
    }
    const rows = Math.max(number - latest.number, 1);
    const lacksRows = this.#lacksRows(latest.key, key, rows);
    const gap: Gap | null = lacksRows || rows > 1 ? { keys: [latest.key, key], lacksRows } : null;
    latest.place += gap ? this.#stepsBetween(latest.key, key, rows) : 1;
    latest.key = key;
    latest.number = number;
    return gap;
  }

  /** Whether the spacing shows that rows are absent between the last one used and a next with this key. */
  lacksRowsBefore(key: number): boolean {
    const { latest } = this.state;
    return latest !== null && this.#lacksRows(latest.key, key, 1);
  }

  /** Learns the spacing from a group's first rows. */
  learn(held: HeldRows): void {
    const { time } = this.#index;
    if (time) this.state.spacing = learnSpacing(keysOf(held).map(time));
  }

  /** Starts again from a group's first row, and gives these rows, held with their numbers, their places instead. */
  placeAll(held: HeldRows, factors: number, onGap?: (gap: Gap) => void): PlacedRow[] {
    this.state.latest = null;
    const rows = unpack(held, factors);
    for (const row of rows) {
      const gap = this.advance(row.key, row.place);
      if (gap) onGap?.(gap);
      row.place = this.place;
    }
    return rows;
  }

  /** A clock with the same spacing that has seen no row. */
  fresh(): RowClock {
    return new RowClock(this.#index, { ...newClock(), spacing: this.state.spacing });
  }

  /** Years, quarters or months since the first row if rows come so, else days; without dates, the row's number. */
  elapsed(): Reading {
    const { spacing } = this.state;
    if (spacing === null) return (_, place) => place;
    const { cadence, origin } = spacing;
    if (!PER_YEAR[cadence.unit]) return ({ key }) => (this.#time(key) - origin) / DAY;
    const [units, start] = [this.calendar(cadence.unit), countUnits(cadence.unit, origin)];
    return (row, place) => units(row, place) - start;
  }

  /** The number of a dated row's year, quarter, month or day. */
  calendar(unit: CadenceUnit): Reading {
    return ({ key }) => countUnits(unit, this.#time(key));
  }

  /**
   * A cycle of `period` rows, or if that is null the calendar year.
   *
   * @throws InputError for the year of rows without dates.
   */
  cycle(period: number | null): Cycle {
    if (period !== null) return { rows: period, phase: (_, place) => (place % period) / period };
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

  #lacksRows(from: number, to: number, rows: number): boolean {
    const { spacing } = this.state;
    return spacing !== null && isGap(spacing, this.#time(from), this.#time(to), rows);
  }

  #stepsBetween(from: number, to: number, rows: number): number {
    const { spacing } = this.state;
    return spacing ? stepsBetween(spacing, this.#time(from), this.#time(to), rows) : rows;
  }
}
