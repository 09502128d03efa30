import { InputError } from "../errors.ts";
import { spanOf } from "./bounds.ts";
import { isMissing, isValue } from "./cells.ts";
import { findColumn, unknownColumn } from "./columns.ts";
import type { DateOrder } from "./dates.ts";
import { chooseIndex } from "./index-choice.ts";
import { type JoinSide, joinRows } from "./join.ts";
import type { Decimal } from "./numbers.ts";
import { inOrder } from "./order.ts";
import { openIndex, type RowIndex } from "./row-index.ts";
import { type Row, readRows } from "./rows.ts";
import { mapBatches, type Notify, type Source } from "./source.ts";
import { openTable, type RawTable } from "./table.ts";
import { ValueReader } from "./values.ts";

/** Which numbers to take from which files. Each field is the flag of that name. */
export interface DataRequest {
  /** Column names, or `all` for every numeric column that has no other role. */
  y: string[];
  x: string[];
  subtract?: string;
  /** Column names, or `none`. */
  index?: string[];
  from?: string;
  to?: string;
  section?: string;
  join?: Source;
  joinIndex?: string[];
  joinSection?: string;
  decimal?: Decimal;
  dateOrder?: DateOrder;
  encoding?: string;
  na?: number[];
}

/** How a file was read. A day's few new rows may be too few to show it, so a saved state remembers. */
export interface Habits {
  index?: string[];
  decimal?: Decimal;
  dateOrder?: DateOrder;
}

export interface ReadContext {
  notify: Notify;
  sort: boolean;
  habits?: Habits;
  onUndated?: (problem: string) => void;
}

export interface Observations {
  responses: string[];
  index: RowIndex;
  /** Oldest first. A row's values are the regressors, the responses, then the column to subtract. */
  rows: AsyncIterable<Row[]>;
  unmatched: { file: number; join: number } | null;
  habits(): Habits;
}

function indexColumns(table: RawTable, flag: string, names: string[]): number[] {
  if (names.join() === "none" && findColumn(table, "none") < 0) return [];
  return names.map((name) => {
    const column = findColumn(table, name);
    if (column < 0) throw unknownColumn(flag, name, [table]);
    return column;
  });
}

async function numericColumns(table: RawTable, taken: number[]): Promise<string[]> {
  const rows = await table.peek();
  const isNumeric = (column: number): boolean =>
    isValue(rows.find(({ cells }) => !isMissing(cells[column] ?? ""))?.cells[column] ?? "");
  const names = table.head.columns.filter(
    (name, column) => name && !taken.includes(column) && isNumeric(column),
  );
  if (names.length === 0) throw new InputError(`--y all: ${table.name} has no numeric column left`);
  return names;
}

/** Opens the files and checks their columns. The rows are read as they are asked for. */
export async function openObservations(
  source: Source,
  request: DataRequest,
  context: ReadContext,
): Promise<Observations> {
  const { y, x, join, encoding } = request;
  const { notify, habits = {} } = context;
  const subtract = request.subtract === undefined ? [] : [request.subtract];
  const wanted = [...y, ...x, ...subtract];
  const takeFirst = source.live || join !== undefined || y.join() === "all";
  const main = await openTable(
    source,
    { wanted, section: request.section, sectionFlag: "--section", takeFirst, encoding },
    notify,
  );
  const find = (names: string[]): number[] => names.map((name) => findColumn(main, name));

  const usualIndex = habits.index?.every((name) => name !== "" && findColumn(main, name) >= 0)
    ? habits.index
    : undefined;
  const givenIndex = request.index ?? usualIndex;
  const labels = givenIndex
    ? indexColumns(main, "--index", givenIndex)
    : await chooseIndex(main, find(y), find([...x, ...subtract]));
  const everything = y.join() === "all" && findColumn(main, "all") < 0;
  const responses = everything ? await numericColumns(main, [...labels, ...find([...x, ...subtract])]) : y;

  const names = [...x, ...responses, ...subtract];
  const flagOf = (slot: number): string =>
    slot < x.length ? "--x" : slot < x.length + responses.length ? "--y" : "--subtract";
  const columns = find(names);
  const slots = [...names.keys()].filter((slot) => columns[slot] < 0);
  const elsewhere = slots.map((slot) => names[slot]);
  const joinChoice = {
    wanted: elsewhere,
    section: request.joinSection,
    sectionFlag: "--join-section",
    takeFirst: slots.length === 0,
    encoding,
  };
  const other = join && (await openTable(join, joinChoice, notify));
  const otherColumns = names.map((name, slot) => (other && columns[slot] < 0 ? findColumn(other, name) : -1));
  const unknown = slots.find((slot) => otherColumns[slot] < 0);
  if (unknown !== undefined)
    throw unknownColumn(flagOf(unknown), names[unknown], other ? [main, other] : [main]);
  const places = names.map((_, slot) => `${columns[slot]} ${otherColumns[slot]}`);
  // A regressor may also be the column to subtract; no other column can have two roles.
  const twice = places.findIndex(
    (place, slot) =>
      places.indexOf(place) < slot && (flagOf(slot) !== "--subtract" || places.indexOf(place) >= x.length),
  );
  if (twice >= 0) {
    throw new InputError(
      `${flagOf(twice)} "${names[twice]}" is already given to ${flagOf(places.indexOf(places[twice]))}`,
    );
  }

  const { side, values } = await openSide(main, labels, columns, request, context);
  const { index } = side;
  const first = request.from === undefined ? -Infinity : spanOf("--from", request.from, index).first;
  const last = request.to === undefined ? Infinity : spanOf("--to", request.to, index).last;
  if (first > last) throw new InputError(`--from ${request.from} is after --to ${request.to}`);
  const inWindow = ({ key }: Row): boolean => key >= first && key <= last;
  const ordered = inOrder(side.rows, { name: main.name, index, sort: context.sort, notify });
  const rows = mapBatches(ordered, (row) => (inWindow(row) ? row : null));
  const found = {
    responses,
    index,
    habits: () => ({ index: index.names, decimal: values.decimal, dateOrder: index.dateOrder }),
  };
  if (!other) return { ...found, rows, unmatched: null };

  const shared = names.find((name, slot) => columns[slot] >= 0 && findColumn(other, name) >= 0);
  if (shared) notify(`both files have a column "${shared}"; that of ${main.name} is used`);
  const sameIndex = request.index?.every((name) => findColumn(other, name) >= 0) ? request.index : undefined;
  const joinIndex = request.joinIndex ?? sameIndex;
  const otherLabels = joinIndex
    ? indexColumns(other, "--join-index", joinIndex)
    : await chooseIndex(other, otherColumns, []);
  const joined = await openSide(other, otherLabels, otherColumns, request, { ...context, habits: {} });
  const unmatched = { file: 0, join: 0 };
  return {
    ...found,
    unmatched,
    rows: joinRows({ main: { ...side, rows }, other: joined.side, slots, inWindow, unmatched }, notify),
  };
}

async function openSide(
  table: RawTable,
  labels: number[],
  columns: number[],
  { decimal, dateOrder, na }: DataRequest,
  { notify, habits, onUndated }: ReadContext,
): Promise<{ side: JoinSide; values: ValueReader }> {
  const index = await openIndex(table, labels, { dateOrder, usualDateOrder: habits?.dateOrder }, notify);
  const values = new ValueReader(table, { decimal, usualDecimal: habits?.decimal, na }, notify);
  await values.settleDecimal(columns);
  return {
    side: { name: table.name, index, rows: readRows(table, { index, values, columns, onUndated }) },
    values,
  };
}
