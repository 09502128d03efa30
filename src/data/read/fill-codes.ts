// Codes that no text declares are told from values by the rest of their column, in each group by itself.

import { quoted } from "../../base/wording.ts";
import { firstReleaseError } from "../conventions.ts";
import { describePlace } from "../header/columns.ts";
import { HUGE, looksLikeCode } from "../values/codes.ts";
import type { GroupSoFar } from "./groups.ts";
import type { TableReading } from "./reading.ts";
import type { GroupedRow } from "./row.ts";

/** A real change may begin with 999, so this many of a file's next rows are heard too. */
const ROWS_AFTER = 200;
const MIN_VALUES = 10;
/** With fewer values of its own, a run is helped by the range of the earlier ones. */
const AMPLE_VALUES = 40;

/** The other values of a column. */
interface Others {
  low: number;
  high: number;
  count: number;
}

/** Whether a number that looks like a code lies too far from the other values to be one of them. */
function isOutOfRange(value: number, { low, high, count }: Others): boolean {
  if (count === 0) return Math.abs(value) >= HUGE;
  // The range of a few values says little, so it is taken as ten times wider.
  const width = count < 5 ? 10 * Math.max(high - low, Math.abs(low), Math.abs(high)) : high - low;
  // A plain 99 is too often a real reading or count; it only draws a warning.
  if (value === 99) return false;
  if (value > 0) return value > 2 * Math.max(high, -low) && value - high > (value < 100 ? 5 : 3) * width;
  if (value <= -99 && low >= 0 && count >= MIN_VALUES && low - value > width / 1000) return true;
  return value < 1.5 * low && low - value > (value < -99.5 ? 1 : 3) * width;
}

/** When a verdict is due. `soon` is once there are a few other values; `overdue` is after a long wait. */
type Due = "later" | "soon" | "now" | "overdue";

/** Marks the rows that hold a fill code. Rows keep their order within a group, and wait only behind a doubtful number. */
export async function* markFillCodes(
  batches: AsyncIterable<GroupedRow[]>,
  reading: TableReading,
): AsyncGenerator<GroupedRow[]> {
  const { groups, table } = reading;
  const waiting = new Map<GroupSoFar, GroupedRow[]>();
  const judge = new Judge(reading);
  const release = (group: GroupSoFar, queue: GroupedRow[], ready: GroupedRow[], due: Due): void => {
    while (queue.length > 0) {
      if (!judge.settle(queue[0], group, queue.length > ROWS_AFTER ? "overdue" : due)) return;
      ready.push(queue.shift() as GroupedRow);
    }
    waiting.delete(group);
  };

  const take = (batch: GroupedRow[]): GroupedRow[] => {
    // Nearly every batch goes on as it is.
    let clear = 0;
    while (
      waiting.size === 0 &&
      clear < batch.length &&
      !takeIn(batch[clear].values, groups.of(batch[clear]))
    )
      clear++;
    if (clear === batch.length) return batch;
    const ready = batch.slice(0, clear);
    const firstDoubtful = waiting.size === 0 ? batch[clear] : null;
    for (const row of batch.slice(clear)) {
      const group = groups.of(row);
      const isDoubtful = row === firstDoubtful || takeIn(row.values, group);
      if (!isDoubtful && (waiting.size === 0 || !waiting.has(group))) {
        ready.push(row);
        continue;
      }
      const queue = waiting.get(group) ?? [];
      waiting.set(group, queue);
      queue.push(row);
      release(group, queue, ready, "later");
    }
    // A stream's alarms cannot wait for rows that have not come.
    if (table.live) for (const [group, queue] of waiting) release(group, queue, ready, "soon");
    return ready;
  };

  for await (const batch of batches) {
    const ready = take(batch);
    if (ready.length > 0) yield ready;
  }
  const rest: GroupedRow[] = [];
  for (const [group, queue] of waiting) release(group, queue, rest, "now");
  if (rest.length > 0) yield rest;
}

/** Widens the group's ranges by the values that are beyond doubt. Returns whether any is not. */
function takeIn(values: number[], { ranges }: GroupSoFar): boolean {
  let isDoubtful = false;
  for (let slot = 0; slot < values.length; slot++) {
    const value = values[slot];
    const range = ranges[slot];
    if (value >= range.low && value <= range.high && value > -99) range.count++;
    else if (looksLikeCode(value)) isDoubtful = true;
    else if (!Number.isNaN(value)) widen(range, value);
  }
  return isDoubtful;
}

function widen(range: Others, value: number): void {
  range.low = Math.min(range.low, value);
  range.high = Math.max(range.high, value);
  range.count++;
}

class Judge {
  readonly #reading: TableReading;
  readonly #said = new Set<string>();
  /** Numbers that have proved to be codes, whose next occurrences need not hold up the rows behind them. */
  readonly #proved = new Set<number>();

  constructor(reading: TableReading) {
    this.#reading = reading;
  }

  /** Decides on the doubtful numbers of a row. False if that must wait. */
  settle(row: GroupedRow, group: GroupSoFar, due: Due): boolean {
    const doubtful = [...row.values.keys()].filter((slot) => looksLikeCode(row.values[slot]));
    const others = doubtful.map((slot) => othersOf(group, slot));
    const isInside = ({ low, high }: Others, at: number): boolean =>
      row.values[doubtful[at]] >= low && row.values[doubtful[at]] <= high;
    const mayHurry = (at: number): boolean => due === "soon" || this.#proved.has(row.values[doubtful[at]]);
    const canDecide = others.every(
      (range, at) => isInside(range, at) || (mayHurry(at) && range.count >= MIN_VALUES),
    );
    if (!canDecide && (due === "later" || due === "soon")) return false;
    for (const [at, slot] of doubtful.entries()) {
      const value = row.values[slot];
      // A column that opens with hundreds of -9999 and nothing else has not begun yet.
      const isUnbegun = others[at].count === 0 && due === "overdue" && (value <= -99 || value > 999);
      if (!isInside(others[at], at) && (isUnbegun || isOutOfRange(value, others[at]))) this.#mark(row, slot);
      else this.#keep(row, slot, group, others[at]);
    }
    return true;
  }

  #mark(row: GroupedRow, slot: number): void {
    const { plan, groups } = this.#reading;
    const value = row.values[slot];
    const place = this.#place(row, slot);
    if (plan.numbers.fillCodes === "refuse") {
      groups.fail(
        row,
        firstReleaseError(
          `read fill codes such as ${value} (${place}) as numbers`,
          `leave them out with 'na: ${value}', or go on as before with 'fillCodes: keep'`,
        ),
      );
    }
    const verdict = `${value} lies far from the other values and is taken for a missing one ('fillCodes: keep' reads it as a number)`;
    this.#sayOnce("marked", slot, value, `${place}: ${verdict}`);
    this.#proved.add(value);
    row.values[slot] = Number.NaN;
    row.problem ??= `${place}: ${verdict}`;
    row.cause ??= `the fill code ${value} in column ${quoted(this.#name(slot))}`;
  }

  #keep(row: GroupedRow, slot: number, group: GroupSoFar, { low, high, count }: Others): void {
    const value = row.values[slot];
    const standsOut = count > 0 && Math.max(low - value, value - high) > high - low;
    if (value < -99.5 || standsOut) {
      this.#sayOnce(
        "kept",
        slot,
        value,
        `${this.#place(row, slot)}: ${value} is read as a number; if it means missing, add 'na: ${value}'`,
      );
    }
    widen(group.ranges[slot], value);
  }

  #sayOnce(verdict: "marked" | "kept", slot: number, value: number, message: string): void {
    const key = `${this.#said.size < 5 ? slot : ""} ${value} ${verdict}`;
    if (!this.#said.has(key)) this.#reading.notify(message);
    this.#said.add(key);
  }

  #name(slot: number): string {
    return this.#reading.table.head.columns[this.#reading.plan.values[slot]];
  }

  #place(row: GroupedRow, slot: number): string {
    return describePlace(this.#reading.table, row.line, this.#name(slot));
  }
}

/** This run's values, so that a file gives the same rows each time; and the earlier runs' while those are too few. */
function othersOf({ ranges, earlierRanges }: GroupSoFar, slot: number): Others {
  const [own, earlier] = [ranges[slot], earlierRanges[slot]];
  if (!earlier || own.count >= AMPLE_VALUES) return own;
  return {
    low: Math.min(own.low, earlier[0]),
    high: Math.max(own.high, earlier[1]),
    count: own.count + MIN_VALUES,
  };
}
