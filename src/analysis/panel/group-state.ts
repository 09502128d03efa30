import type { Clock } from "../rows/clock.ts";
import { type HeldRows, noRows } from "../rows/held-rows.ts";
import type { Seen } from "../rows/seen.ts";
import { emptySpan, type Span } from "../rows/span.ts";
import { newSeries, type SeriesState } from "./series.ts";

/** Numbers a group's rows from 1, the dropped ones too. */
export interface RowCounter {
  rows: number;
  lastKey: number;
}

/** A row that was dropped may come again, or share its key with a good one; it is counted once. */
export function countRow(counter: RowCounter, key: number): number {
  if (counter.rows === 0 || key > counter.lastKey) {
    counter.rows++;
    counter.lastKey = key;
  }
  return counter.rows;
}

/** All that a group carries from run to run. */
export interface GroupState {
  name: string | null;
  /** The rows so far, by row number, until they are enough for the first training. */
  opening: HeldRows | null;
  /** Null without dates, and where nothing depends on their spacing. */
  clock: Clock | null;
  counter: RowCounter;
  /** The rows used, and the number and place of the last of them. */
  seen: Seen | null;
  lastNumber: number;
  lastPlace: number;
  /** The first training period, and the rows that any series has monitored. */
  training: Span;
  monitoring: Span;
  /** The row at which a panel's group was stopped. The state stands as it did before that row, whose key may be unknown. */
  halted: { key: number | null; problem: string; isMissing: boolean } | null;
  series: SeriesState[];
}

export function newGroup(name: string | null, responses: string[]): GroupState {
  return {
    name,
    opening: noRows(),
    clock: null,
    counter: { rows: 0, lastKey: 0 },
    seen: null,
    lastNumber: 0,
    lastPlace: 0,
    training: emptySpan(),
    monitoring: emptySpan(),
    halted: null,
    series: responses.map(newSeries),
  };
}
