import { windowOf } from "./bounds.ts";
import { findColumn, unknownColumn } from "./columns.ts";
import type { ReadingConventions } from "./conventions.ts";
import { chooseIndex } from "./index-choice.ts";
import { type JoinSide, joinRows } from "./join.ts";
import { locateRoles, numericColumns, rolesOf } from "./model-columns.ts";
import { inOrder } from "./order.ts";
import type { DataRequest } from "./request.ts";
import { openIndex, type RowIndex } from "./row-index.ts";
import { type Row, readRows } from "./rows.ts";
import { mapBatches, type Notify, type Source } from "./source.ts";
import { openTable, type RawTable } from "./table.ts";
import { ValueReader } from "./values.ts";

export type { DataRequest, ReadingConventions };

export interface ReadContext {
  notify: Notify;
  sort: boolean;
  conventions?: ReadingConventions;
  habits?: ReadingConventions;
  /** Takes the rows that lack a date, which are otherwise refused. */
  onUndated?: (problem: string, group: string | null) => void;
  /** With `by`: takes a fault of one group's rows, after which no more of them come. Otherwise it is thrown. */
  onGroupError?: (group: string, problem: string) => void;
}

export interface Observations {
  responses: string[];
  /** The model's columns as the file spells them. */
  columns: { x: string[]; y: string[]; subtract: string | null; by: string | null; factor: string[] };
  index: RowIndex;
  /** Oldest first. A row's values are the regressors, the responses, then the column to subtract. */
  rows: AsyncIterable<Row[]>;
  unmatched: { file: number; join: number } | null;
  conventions(): ReadingConventions;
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
  context.habits ??= context.conventions;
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
  const ordered = inOrder(side.rows, {
    name: main.name,
    index,
    sort: context.sort,
    notify,
    duplicates: request.duplicates,
    onGroupError: context.onGroupError,
  });
  const rows = mapBatches(ordered, (row) => (inWindow(row) ? row : null));
  const habits = (): ReadingConventions => ({
    index: index.names,
    decimal: values.decimal,
    dateOrder: index.dateOrder,
    localDays: index.localDays,
  });
  const spelled = (name: string): string => {
    const table = other && findColumn(main, name) < 0 ? other : main;
    return table.head.columns[findColumn(table, name)];
  };
  const common = {
    responses,
    index,
    habits,
    conventions: () => ({ ...context.conventions, ...habits(), kind: index.kind, responses }),
    columns: {
      x: request.x.map(spelled),
      y: responses.map(spelled),
      subtract: request.subtract === undefined ? null : spelled(request.subtract),
      by: request.by === undefined ? null : spelled(request.by),
      factor: (request.factor ?? []).map(spelled),
    },
  };
  if (other === null) return { ...common, rows, unmatched: null };

  const joinIndex = request.joinIndex ?? ifPresent(other, request.index);
  const otherLabels = joinIndex
    ? indexColumns(other, "joinIndex", joinIndex)
    : await chooseIndex(other, otherColumns, []);
  const joined = await openSide(
    other,
    otherLabels,
    otherColumns,
    { ...request, by: undefined, factor: [], where: [] },
    { ...context, habits: {} },
  );
  const slots = [...columns.keys()].filter((slot) => columns[slot] < 0);
  const unmatched = { file: 0, join: 0 };
  const join = { main: { ...side, rows }, other: joined.side, slots, inWindow, unmatched };
  return { ...common, rows: joinRows(join, notify), unmatched };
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
  const others = [...x, subtract, request.by, ...(request.factor ?? [])].filter((name) => name !== undefined);
  const all = y.join() === "all";
  const takeFirst = all || source.live || request.join !== undefined;
  const choice = { wanted: [...y, ...others], section, sectionOption: "section", takeFirst, encoding };
  const main = await openTable(source, choice, notify);
  const find = (names: string[]): number[] => names.map((name) => findColumn(main, name));

  const index = request.index ?? ifPresent(main, habits?.index);
  const labels = index
    ? indexColumns(main, "index", index)
    : await chooseIndex(main, find([...y, ...others.slice(x.length)]), find(others));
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
  { decimal, dateOrder, na, by, factor = [], where = [] }: DataRequest,
  { notify, habits, onUndated }: ReadContext,
): Promise<{ side: JoinSide; values: ValueReader }> {
  const dates = { dateOrder, usualDateOrder: habits?.dateOrder, localDays: habits?.localDays };
  const index = await openIndex(table, labels, dates, notify);
  const values = new ValueReader(table, { decimal, usualDecimal: habits?.decimal, na }, notify);
  await values.settleDecimal(columns);
  const grouping = {
    by: by === undefined ? -1 : indexColumns(table, "by", [by])[0],
    factors: indexColumns(table, "factor", factor),
    where: where.map((text): [number, string] => [
      indexColumns(table, "where", [text.split("=")[0]])[0],
      text.slice(text.indexOf("=") + 1),
    ]),
  };
  return {
    side: {
      name: table.name,
      index,
      rows: readRows(table, { index, values, columns, onUndated, ...grouping }),
    },
    values,
  };
}
