import { InputError } from "../../base/errors.ts";
import { PIECE_ROWS } from "../container/piece.ts";
import { describePlace } from "../header/columns.ts";
import { checkHeld, mapBatches, prepend } from "../source.ts";
import { formatLabel, isDated, isOrdered } from "../time/kinds.ts";
import { DAY, WEEK } from "../time/periods.ts";
import { duplicateError, labelColumn } from "./duplicates.ts";
import type { TableReading } from "./reading.ts";
import { RepeatedHours, sayRepeated } from "./repeated-hour.ts";
import { type GroupedRow, OutOfOrder } from "./row.ts";

const LONG_TABLE = "If it is a long table, see 'where' and 'by'";

/**
 * Each group's rows oldest first. A time has several only if `duplicates` allows that.
 *
 * @param sort whether to hold all rows and sort them. Otherwise only a table that starts out of order is held.
 */
export async function* inOrder(
  batches: AsyncIterable<GroupedRow[]>,
  reading: TableReading,
  sort: boolean,
): AsyncGenerator<GroupedRow[]> {
  const { table, index, groups, duplicates, notify } = reading;
  if (!isOrdered(index.kind)) {
    if (duplicates !== "error")
      notify(`'duplicates' has no effect, since the rows of ${table.name} have no times; see 'index'`);
    return yield* batches;
  }
  const rest = batches[Symbol.asyncIterator]();
  const first = await rest.next();
  if (first.done) return;
  const all = prepend(first.value, rest);

  // Not the rows themselves, which would outlive their batch and so make garbage collection slow.
  const keys: number[] = [];
  const lines: number[] = [];
  const stopped = new Set<number>();
  const stop = (row: GroupedRow, error: InputError): null => {
    stopped.add(row.groupNumber);
    return groups.fail(row, error);
  };
  yield* mapBatches(sort || isDisordered(first.value) ? sorted(all, reading) : all, (row) => {
    const group = row.groupNumber;
    if (stopped.size > 0 && stopped.has(group)) return null;
    while (keys.length <= group) [keys[keys.length], lines[lines.length]] = [-Infinity, 0];
    if (row.key < keys[group]) {
      const problem = `${backwards(reading, keys[group], row)}; a stream must be in order, so sort it or give it as a file`;
      if (table.live && row.group !== null) return stop(row, new InputError(problem));
      throw new OutOfOrder(row.group === null ? `${problem}. ${LONG_TABLE}` : problem);
    }
    if (row.key === keys[group] && duplicates === "error") {
      return stop(row, duplicateError(reading, { line: lines[group], label: row.label }, row));
    }
    keys[group] = row.key;
    lines[group] = row.line;
    return row;
  });
}

function isDisordered(rows: GroupedRow[]): boolean {
  const keys = new Map<number, number>();
  return rows.some(({ groupNumber, key }) => {
    const previous = keys.get(groupNumber) ?? key;
    keys.set(groupNumber, key);
    return key < previous;
  });
}

function backwards({ table, index }: TableReading, previous: number, row: GroupedRow): string {
  const [later, earlier] = [previous, row.key].map((key) => formatLabel(index.kind, key));
  return `${describePlace(table, row.line)}: ${earlier} comes after ${later} in ${labelColumn(index)}`;
}

/** Turns the rows round if that puts them in order. Those that share a time turn too, which matters to 'duplicates: last'. */
function reverse(rows: GroupedRow[], reading: TableReading): boolean {
  const hours = reading.index.mayRepeatHour ? new RepeatedHours(reading.duplicates !== "error") : null;
  const keys = rows.toReversed().map(({ key, written }) => hours?.keyOf(written) ?? key);
  if (keys.some((key, at) => key < keys[at - 1])) return false;
  for (const [at, row] of rows.reverse().entries()) row.key = keys[at];
  const repeated = hours && rows.find(({ key, written }) => key !== written);
  if (repeated) sayRepeated(reading, repeated);
  return true;
}

const YEAR = 365.25 * DAY;

/** Whether the rows would be in order but for jumps of a year, back and on again. Sorting would then misplace them. */
function slipsYears(rows: GroupedRow[]): boolean {
  const steps = new Float64Array(rows.length - 1).map((_, at) => rows[at + 1].key - rows[at].key);
  const slack = 2 * steps.toSorted()[steps.length >> 1] + WEEK;
  const isNear = (step: number, jump: number): boolean => Math.abs(step - jump) < slack;
  return (
    slack < 0.6 * YEAR &&
    steps.every((step) => step >= 0 || isNear(step, -YEAR)) &&
    steps.some((step) => isNear(step, YEAR))
  );
}

async function* sorted(
  batches: AsyncIterable<GroupedRow[]>,
  reading: TableReading,
): AsyncGenerator<GroupedRow[]> {
  const { table, index, groups, notify } = reading;
  const byGroup: GroupedRow[][] = [];
  let count = 0;
  for await (const batch of batches) {
    for (const row of batch) {
      byGroup[row.groupNumber] ??= [];
      byGroup[row.groupNumber].push(row);
    }
    count += batch.length;
    checkHeld(`sorting ${table.name}`, count, batch[0].values.length);
  }

  // One notice of each kind, however many groups it holds for.
  const notices = new Map<string, string>();
  for (const rows of byGroup.filter(Boolean)) {
    const fall = rows.findIndex((row, at) => at > 0 && row.key < rows[at - 1].key);
    if (fall < 0) continue;
    if (index.reordering !== "none" && reverse(rows, reading)) {
      notices.set("reversed", `${table.name} has its newest row first; the rows are put in order`);
      continue;
    }
    const found = backwards(reading, rows[fall - 1].key, rows[fall]);
    if (isDated(index.kind) && slipsYears(rows)) {
      const cause =
        "the year seems to be off by one in some rows, as a fiscal year or a week's calendar year is";
      groups.fail(
        rows[0],
        new InputError(`${found}; ${cause}. Correct it, or keep the rows' order with 'index: none'`),
      );
    } else if (index.reordering === "sort") {
      if (!notices.has("sorted")) notices.set("sorted", `${found}; the rows are put in order`);
      rows.sort((one, other) => one.key - other.key);
    } else {
      const advice = `sort the rows, or keep their order with 'index: none'. ${LONG_TABLE}`;
      groups.fail(rows[0], new InputError(`${found}; ${advice}`));
    }
  }
  for (const notice of notices.values()) notify(notice);
  const rows = byGroup.filter((_, group) => !groups.all[group].hasFailed).flat();
  for (let start = 0; start < rows.length; start += PIECE_ROWS) yield rows.slice(start, start + PIECE_ROWS);
}
