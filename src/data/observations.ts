import { checkChoice } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { quoted } from "../base/wording.ts";
import { fold } from "./cells/cells.ts";
import { DUPLICATE_POLICIES, FILL_CODE_POLICIES } from "./choices.ts";
import type { ReadingConventions } from "./conventions.ts";
import { findColumn, findColumns, unknownColumn } from "./header/columns.ts";
import type { TableChoice } from "./header/scan.ts";
import { openTable, type RawTable } from "./header/table.ts";
import { parseConditions } from "./header/where.ts";
import type { DataRequest } from "./request.ts";
import type { GroupErrorHandler } from "./rows/groups.ts";
import { joinRows } from "./rows/join.ts";
import { inOrder } from "./rows/order.ts";
import type { Row } from "./rows/row.ts";
import { hasColumns, labelTable, openSide, type SideContext } from "./side.ts";
import { mapBatches, type Notify, type Source } from "./source.ts";
import { windowOf } from "./time/bounds.ts";
import { isOrdered } from "./time/kinds.ts";
import type { RowIndex } from "./time/row-index.ts";
import { listRoles, locateRoles, numericColumns } from "./values/model-columns.ts";

export interface ReadContext {
  notify: Notify;
  /** See `OutOfOrder`. */
  sort: boolean;
  /** Of the job that is resumed. */
  conventions?: ReadingConventions;
  /** Takes the rows that lack a date, which are otherwise refused. */
  onUndated?: (problem: string, group: string | null) => void;
  /** With `by`: takes a fault of one group's rows, after which no more of them come. Otherwise it is thrown. */
  onGroupError?: GroupErrorHandler;
}

export interface Observations {
  /** As the user typed them. */
  responses: string[];
  /** The model's columns as the file spells them. */
  columns: { x: string[]; y: string[]; subtract: string | null; by: string | null; factor: string[] };
  /** Whether one of those has another beside it whose name differs only in case or spacing. */
  hasNamesakes: boolean;
  index: RowIndex;
  /** Each group's oldest first. A row's values are the regressors, the responses, then the column to subtract. */
  rows: AsyncIterable<Row[]>;
  unmatched: { file: number; join: number } | null;
  conventions(): ReadingConventions;
}

/** Opens the files and checks their columns. The rows are read as they are asked for. */
export async function openObservations(
  source: Source,
  request: DataRequest,
  context: ReadContext,
): Promise<Observations> {
  const { notify, sort, conventions: remembered = {} } = context;
  const { y, x, subtract, by, factor = [], join, from, to } = request;
  const duplicates = checkChoice(
    "duplicates",
    request.duplicates ?? DUPLICATE_POLICIES[0],
    DUPLICATE_POLICIES,
  );
  checkChoice("fillCodes", request.fillCodes ?? FILL_CODE_POLICIES[0], FILL_CODE_POLICIES);
  const where = parseConditions(request.where ?? []);
  const others = [...x, subtract, by, ...factor].filter((name) => name !== undefined);
  const choice = {
    where,
    by,
    literal: request.literal,
    encoding: request.encoding,
    firstRelease: remembered.firstRelease,
  };
  const mainContext: SideContext = { ...context, request, remembered };

  const takeFirst = y.join() === "all" || source.live || join !== undefined;
  const wanted = [...y, ...others, ...where.keys()];
  const upright = request.index !== undefined || remembered.firstRelease;
  const main = await openTable(
    source,
    { ...choice, wanted, section: request.section, sectionOption: "section", takeFirst, upright },
    notify,
  );
  if (by !== undefined) findColumns(main, "by", [by]);
  const isAll = y.join() === "all" && findColumn(main, "all") < 0;
  // Before the labels are chosen, which may keep a stream waiting.
  if (join === undefined) {
    checkConditions([...where.keys()], [main]);
    locateRoles(listRoles(x, isAll ? [] : y, subtract), [main]);
  }
  const labelled = await labelTable(
    main,
    { option: "index", given: request.index, responses: y },
    mainContext,
  );
  const taken = [...labelled.labels, ...[...others, ...where.keys()].map((name) => findColumn(main, name))];
  const responses = isAll ? await numericColumns(main, taken, remembered, notify) : y;

  const roles = listRoles(x, responses, subtract);
  const other =
    join &&
    (await openJoined(join, main, [...roles.map(({ name }) => name), ...factor], request, choice, notify));
  const tables = other ? [main, other] : [main];
  checkConditions([...where.keys()], tables);
  const [columns, otherColumns] = locateRoles(roles, tables);
  const names = spellNames(tables, request, responses);

  const side = await openSide(labelled, columns, mainContext);
  const { index } = side;
  const inWindow = windowOf(request, index);
  const ordered = inOrder(side.rows, side, { sort, duplicates, notify });
  const rows =
    (from ?? to) === undefined ? ordered : mapBatches(ordered, (row) => (inWindow(row) ? row : null));
  const conventions = (): ReadingConventions => ({
    ...side.conventions(),
    firstRelease: remembered.firstRelease,
    responses,
  });
  if (!other) return { ...names, responses, index, conventions, rows, unmatched: null };

  // The first release did not remember the joined table, whose labels had to be of the main one's kind unless both were dates.
  const { firstRelease, joined: rememberedJoin = firstRelease && !index.time ? { kind: index.kind } : {} } =
    remembered;
  const otherContext = { ...mainContext, remembered: { ...rememberedJoin, firstRelease } };
  const given = request.joinIndex ?? (hasColumns(other, request.index) ? request.index : undefined);
  const supplied = roles.filter((_, slot) => columns[slot] < 0).map(({ name }) => name);
  const otherLabelled = await labelTable(
    other,
    { option: "joinIndex", given, responses: supplied },
    otherContext,
  );
  const joined = await openSide(
    {
      ...otherLabelled,
      factors: otherLabelled.factors.map((column, at) => (labelled.factors[at] < 0 ? column : -1)),
    },
    otherColumns,
    otherContext,
  );
  if (joined.combines && isOrdered(joined.index.kind))
    joined.rows = inOrder(joined.rows, joined, { sort: true, duplicates, notify });
  const lacking = (places: number[]): number[] => [...places.keys()].filter((at) => places[at] < 0);
  const unmatched = { file: 0, join: 0 };
  // Keys of decimal years and of dates cannot be compared.
  const isAlike = (index.kind === "number") === (joined.index.kind === "number");
  const matching = {
    main: { ...side, rows },
    other: joined,
    slots: lacking(columns),
    categories: lacking(labelled.factors),
    inWindow: isAlike || !joined.index.time ? inWindow : windowOf(request, joined.index),
    unmatched,
  };
  return {
    ...names,
    responses,
    index,
    unmatched,
    rows: joinRows(matching, notify),
    conventions: () => ({ ...conventions(), joined: joined.conventions() }),
  };
}

function checkConditions(columns: string[], tables: RawTable[]): void {
  const unknown = columns.find((column) => !tables.some(({ head }) => head.offers?.has(column)));
  if (unknown !== undefined) throw unknownColumn("where", unknown, tables);
}

function spellNames(
  tables: RawTable[],
  { x, subtract, by, factor = [] }: DataRequest,
  responses: string[],
): Pick<Observations, "columns" | "hasNamesakes"> {
  let hasNamesakes = false;
  const spell = (name: string): string => {
    const table = tables.find((candidate) => findColumn(candidate, name) >= 0);
    if (table === undefined) throw unknownColumn("factor", name, tables);
    hasNamesakes ||= table.head.columns.filter((column) => fold(column) === fold(name)).length > 1;
    return table.head.columns[findColumn(table, name)];
  };
  const optional = (name: string | undefined): string | null => (name === undefined ? null : spell(name));
  const columns = {
    x: x.map(spell),
    y: responses.map(spell),
    subtract: optional(subtract),
    by: optional(by),
    factor: factor.map(spell),
  };
  for (const [option, names] of [
    ["by", [columns.by]],
    ["factor", columns.factor],
  ] as const) {
    const twice = names.find(
      (name) => name !== null && (columns.y.includes(name) || columns.x.includes(name)),
    );
    if (twice)
      throw new InputError(
        `'${option}' ${quoted(twice)} is already given to '${columns.y.includes(twice) ? "y" : "x"}'`,
      );
  }
  return { columns, hasNamesakes };
}

async function openJoined(
  source: Source,
  main: RawTable,
  names: string[],
  { joinSection: section, joinIndex }: DataRequest,
  choice: Partial<TableChoice>,
  notify: Notify,
): Promise<RawTable> {
  const wanted = names.filter((name) => findColumn(main, name) < 0);
  const upright = joinIndex !== undefined || choice.firstRelease;
  const other = await openTable(
    source,
    { ...choice, wanted, section, sectionOption: "joinSection", takeFirst: wanted.length === 0, upright },
    notify,
  );
  const shared = names.find((name) => !wanted.includes(name) && findColumn(other, name) >= 0);
  if (shared) notify(`both files have a column "${shared}"; that of ${main.name} is used`);
  return other;
}
