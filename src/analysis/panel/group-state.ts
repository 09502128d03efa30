import { type ClockState, newClock } from "../rows/clock.ts";
import { type HeldRows, noRows } from "../rows/held-rows.ts";
import type { Seen } from "../rows/seen.ts";
import { emptySpan, type Span } from "../rows/span.ts";
import { newRestart, type RestartState } from "./restart.ts";
import { newSeries, type SeriesState } from "./series.ts";

/** All that a group carries from run to run. */
export interface GroupState {
  name: string | null;
  /** Under `missing: each`, the position of the one response whose rows these are. Null if all share them. */
  response: number | null;
  /** The rows so far, with their numbers, until they are enough for the first training. */
  trainingRows: HeldRows | null;
  clock: ClockState;
  /** Null until a row has been used. */
  seen: Seen | null;
  /** The first training period, and the rows that any series has monitored. */
  training: Span;
  monitoring: Span;
  /** The row at which a panel's group was stopped. The state stands as it did before that row, whose key may be unknown. */
  halted: { key: number | null; problem: string; isMissing: boolean } | null;
  series: SeriesState[];
  /** One for each series under `restart`, and otherwise none. */
  restarts: RestartState[];
}

export function newGroup(
  name: string | null,
  response: number | null,
  series: number,
  restart: boolean,
): GroupState {
  return {
    name,
    response,
    trainingRows: noRows(),
    clock: newClock(),
    seen: null,
    training: emptySpan(),
    monitoring: emptySpan(),
    halted: null,
    series: Array.from({ length: series }, newSeries),
    restarts: Array.from({ length: restart ? series : 0 }, newRestart),
  };
}
