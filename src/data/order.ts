import { InputError } from "../base/errors.ts";
import { formatLabel, isDated, isOrdered, type RowIndex } from "./row-index.ts";
import type { Row } from "./rows.ts";
import { checkHeld, mapBatches, type Notify, prepend } from "./source.ts";

/** Rows that have gone on cannot be recalled, but a file can be read again with `sort`. */
export class OutOfOrder extends InputError {}

interface Ordering {
  name: string;
  index: RowIndex;
  /** Hold all rows and sort them. Otherwise only a table that starts newest first is held. */
  sort: boolean;
  notify: Notify;
  duplicates?: string;
  onGroupError?: (group: string, problem: string) => void;
}

/** The rows oldest first, each date once. */
export async function* inOrder(batches: AsyncIterable<Row[]>, ordering: Ordering): AsyncGenerator<Row[]> {
  const { name, index, sort } = ordering;
  if (!isOrdered(index.kind)) return yield* batches;
  const rest = batches[Symbol.asyncIterator]();
  const first = await rest.next();
  if (first.done) return;
  const all = prepend(first.value, rest);
  const disordered = first.value.some(
    (row, at, rows) => at > 0 && row.group === rows[at - 1].group && row.key < rows[at - 1].key,
  );

  const latest = new Map<string | null, Row>();
  const failed = new Set<string | null>();
  yield* mapBatches(sort || disordered ? sorted(all, ordering) : all, (row) => {
    if (failed.has(row.group)) return null;
    const previous = latest.get(row.group);
    if (previous && row.key === previous.key) {
      const error = duplicate(name, index, previous, row);
      if (row.group === null || !ordering.onGroupError) throw error;
      failed.add(row.group);
      ordering.onGroupError(row.group, error.message);
      return null;
    }
    if (previous && row.key < previous.key) {
      throw new OutOfOrder(
        `${backwards(ordering, previous, row)}; a stream must be in order, so sort it or give it as a file`,
      );
    }
    latest.set(row.group, row);
    return row;
  });
}

export function duplicate(name: string, index: RowIndex, one: Row, other: Row): InputError {
  const { kind } = index;
  return new InputError(
    `${name}, lines ${one.line} and ${other.line}: duplicate ${isDated(kind) ? "date" : "label"} ${formatLabel(kind, one.label)}` +
      ` in ${labelColumn(index)}; 'index' names another column, or none`,
  );
}

function labelColumn({ names }: RowIndex): string {
  return names[0] === "" ? "the unnamed column" : `column "${names.join(", ")}"`;
}

function backwards({ name, index }: Ordering, previous: Row, row: Row): string {
  const [later, earlier] = [previous, row].map(({ label }) => formatLabel(index.kind, label));
  return `${name}, line ${row.line}: ${earlier} comes after ${later} in ${labelColumn(index)}`;
}

async function* sorted(batches: AsyncIterable<Row[]>, ordering: Ordering): AsyncGenerator<Row[]> {
  const { name, index, notify } = ordering;
  const rows: Row[] = [];
  for await (const batch of batches) {
    for (const row of batch) rows.push(row);
    checkHeld(`sorting ${name}`, rows.length, rows[0].values.length);
  }
  const fall = rows.findIndex((row, at) => at > 0 && row.key < rows[at - 1].key);
  const rise = rows.findIndex((row, at) => at > 0 && row.key > rows[at - 1].key);
  if (fall > 0 && rise < 0 && index.reversible) {
    notify(`${name} has its newest row first; the rows are put in order`);
  } else if (fall > 0) {
    const found = backwards(ordering, rows[fall - 1], rows[fall]);
    if (!index.sortable)
      throw new InputError(`${found}; sort the rows, or keep their order with 'index: none'`);
    notify(`${found}; the rows are put in order`);
  }
  yield rows.sort((one, other) => one.key - other.key);
}
