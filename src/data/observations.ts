import { windowOf } from "./bounds.ts";
import { findColumn, unknownColumn } from "./columns.ts";
import type { DateOrder } from "./dates.ts";
import { chooseIndex } from "./index-choice.ts";
import { type JoinSide, joinRows } from "./join.ts";
import { locateRoles, numericColumns, rolesOf } from "./model-columns.ts";
import type { Decimal } from "./numbers.ts";
import { inOrder } from "./order.ts";
import { openIndex, type RowIndex } from "./row-index.ts";
import { type Row, readRows } from "./rows.ts";
import { mapBatches, type Notify, type Source } from "./source.ts";
import { openTable, type RawTable } from "./table.ts";
import { ValueReader } from "./values.ts";

/** Which numbers to take from which files. Each field is the option of that name. */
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
export interface ReadingConventions {
  index?: string[];
  decimal?: Decimal;
  dateOrder?: DateOrder;
  localDays?: boolean;
}

export interface ReadContext {
  notify: Notify;
  sort: boolean;
  habits?: ReadingConventions;
  onUndated?: (problem: string) => void;
}

export interface Observations {
  responses: string[];
  index: RowIndex;
  /** Oldest first. A row's values are the regressors, the responses, then the column to subtract. */
  rows: AsyncIterable<Row[]>;
  unmatched: { file: number; join: number } | null;
  habits(): ReadingConventions;
}

function indexColumns(table: RawTable, option: string, names: string[]): number[] {
  if (names.join() === "none" && findColumn(table, "none") < 0) return [];
  return names.map((name) => {
    const column = findColumn(table, name);
    if (column < 0) throw unknownColumn(option, name, [table]);
    return column;
  });
}

/** Opens the files and checks their columns. The rows are read as they are asked for. */
export async function openObservations(
  source: Source,
  request: DataRequest,
  context: ReadContext,
): Promise<Observations> {
  const { notify } = context;
  const { main, labels, responses } = await openMain(source, request, context);
  const roles = rolesOf(request.x, responses, request.subtract);
  const other = await openJoined(
    main,
    roles.map(({ name }) => name),
    request,
    notify,
  );
  const [columns, otherColumns] = locateRoles(roles, other ? [main, other] : [main]);

  const { side, values } = await openSide(main, labels, columns, request, context);
  const { index } = side;
  const inWindow = windowOf(request, index);
  const ordered = inOrder(side.rows, { name: main.name, index, sort: context.sort, notify });
  const rows = mapBatches(ordered, (row) => (inWindow(row) ? row : null));
  const habits = (): ReadingConventions => ({
    index: index.names,
    decimal: values.decimal,
    dateOrder: index.dateOrder,
    localDays: index.localDays,
  });
  if (other === null) return { responses, index, habits, rows, unmatched: null };

  const joinIndex = request.joinIndex ?? ifPresent(other, request.index);
  const otherLabels = joinIndex
    ? indexColumns(other, "joinIndex", joinIndex)
    : await chooseIndex(other, otherColumns, []);
  const joined = await openSide(other, otherLabels, otherColumns, request, { ...context, habits: {} });
  const slots = [...columns.keys()].filter((slot) => columns[slot] < 0);
  const unmatched = { file: 0, join: 0 };
  const join = { main: { ...side, rows }, other: joined.side, slots, inWindow, unmatched };
  return { responses, index, habits, rows: joinRows(join, notify), unmatched };
}

function ifPresent(table: RawTable, names: string[] | undefined): string[] | undefined {
  return names?.every((name) => name !== "" && findColumn(table, name) >= 0) ? names : undefined;
}

async function openMain(
  source: Source,
  request: DataRequest,
  { notify, habits }: ReadContext,
): Promise<{ main: RawTable; labels: number[]; responses: string[] }> {
  const { y, x, subtract, section, encoding } = request;
  const others = subtract === undefined ? x : [...x, subtract];
  const all = y.join() === "all";
  const takeFirst = all || source.live || request.join !== undefined;
  const choice = { wanted: [...y, ...others], section, sectionOption: "section", takeFirst, encoding };
  const main = await openTable(source, choice, notify);
  const find = (names: string[]): number[] => names.map((name) => findColumn(main, name));

  const index = request.index ?? ifPresent(main, habits?.index);
  const labels = index ? indexColumns(main, "index", index) : await chooseIndex(main, find(y), find(others));
  const isKeyword = all && findColumn(main, "all") < 0;
  return {
    main,
    labels,
    responses: isKeyword ? await numericColumns(main, [...labels, ...find(others)]) : y,
  };
}

async function openJoined(
  main: RawTable,
  names: string[],
  { join, joinSection: section, encoding }: DataRequest,
  notify: Notify,
): Promise<RawTable | null> {
  if (join === undefined) return null;
  const wanted = names.filter((name) => findColumn(main, name) < 0);
  const choice = { wanted, section, sectionOption: "joinSection", takeFirst: wanted.length === 0, encoding };
  const other = await openTable(join, choice, notify);
  const shared = names.find((name) => !wanted.includes(name) && findColumn(other, name) >= 0);
  if (shared) notify(`both files have a column "${shared}"; that of ${main.name} is used`);
  return other;
}

async function openSide(
  table: RawTable,
  labels: number[],
  columns: number[],
  { decimal, dateOrder, na }: DataRequest,
  { notify, habits, onUndated }: ReadContext,
): Promise<{ side: JoinSide; values: ValueReader }> {
  const dates = { dateOrder, usualDateOrder: habits?.dateOrder, localDays: habits?.localDays };
  const index = await openIndex(table, labels, dates, notify);
  const values = new ValueReader(table, { decimal, usualDecimal: habits?.decimal, na }, notify);
  await values.settleDecimal(columns);
  return {
    side: { name: table.name, index, rows: readRows(table, { index, values, columns, onUndated }) },
    values,
  };
}
