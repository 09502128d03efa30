// One table on its way through the stages time → values → rows.
import { firstReleaseError, type ReadingConventions, type TableConventions } from "./conventions.ts";
import { findColumn, findColumns } from "./header/columns.ts";
import { type SeriesSample, seriesSample } from "./header/sample.ts";
import type { RawTable } from "./header/table.ts";
import type { DataRequest } from "./request.ts";
import { findSeriesColumn } from "./rows/duplicates.ts";
import { type GroupErrorHandler, Groups } from "./rows/groups.ts";
import type { JoinSide } from "./rows/join.ts";
import type { RowLayout } from "./rows/layout.ts";
import { readRows } from "./rows/rows.ts";
import type { Notify } from "./source.ts";
import { chooseIndex } from "./time/index-choice.ts";
import { openIndex } from "./time/row-index.ts";
import { markFillCodes } from "./values/fill-codes.ts";
import { ValueReader } from "./values/values.ts";

export interface SideContext {
  request: DataRequest;
  remembered: ReadingConventions;
  notify: Notify;
  onUndated?: RowLayout["onUndated"];
  onGroupError?: GroupErrorHandler;
}

/** A table with the columns that label and group its rows. */
export interface LabelledTable {
  table: RawTable;
  labels: number[];
  by: number;
  factors: number[];
  sample: SeriesSample;
}

export function hasColumns(table: RawTable, names: string[] | undefined): names is string[] {
  return (
    names?.every((name) => (name === "" ? table.head.columns.includes("") : findColumn(table, name) >= 0)) ===
    true
  );
}

/**
 * Settles which columns label the rows: those `given` to `option`, else those remembered, else those detected.
 *
 * @param responses the names of the columns that cannot.
 */
export async function labelTable(
  table: RawTable,
  { option, given, responses }: { option: string; given: string[] | undefined; responses: string[] },
  { request, remembered, notify }: SideContext,
): Promise<LabelledTable> {
  const find = (names: (string | undefined)[]): number[] =>
    names.map((name) => (name === undefined ? -1 : findColumn(table, name)));
  const [by] = find([request.by]);
  const factors = find(request.factor ?? []);
  const sample = seriesSample(table, by);
  const roles = {
    excluded: [...find(responses), by],
    factors,
    regressors: find([...request.x, request.subtract]),
  };
  const detect = (say: Notify): Promise<number[]> =>
    chooseIndex(table, roles, { sample, literal: request.literal, notify: say });
  const labelled = (labels: number[]): LabelledTable => ({ table, labels, by, factors, sample });

  if (given)
    return labelled(
      given.join() === "none" && findColumn(table, "none") < 0 ? [] : findColumns(table, option, given),
    );
  if (!hasColumns(table, remembered.index)) return labelled(await detect(notify));
  if (remembered.firstRelease && remembered.index.length === 0 && !table.live) {
    await checkUnseenTime(labelled(await detect(() => {}).catch(() => [])), notify);
  }
  const unnamed = [...table.head.columns.keys()].filter((column) => table.head.columns[column] === "");
  return labelled(
    remembered.index.map((name) => (name === "" ? (unnamed.shift() ?? -1) : findColumn(table, name))),
  );
}

/** The first release numbered the rows of a table whose time it did not recognise, and its jobs go on that way. */
async function checkUnseenTime({ table, labels, sample }: LabelledTable, notify: Notify): Promise<void> {
  const index = await openIndex(table, labels, { sample, remembered: {}, notify: () => {} }).catch(
    () => null,
  );
  if (!index?.time) return;
  const keys = (await sample(2)).map((row) => index.key(index.text(row)));
  const place = `column "${index.names.join(", ")}" of ${table.name}`;
  if (keys[0] > keys[keys.length - 1]) {
    throw firstReleaseError(
      `did not see that ${place} runs newest first, and monitored it backwards`,
      "go on as before with 'index: none'",
    );
  }
  notify(`${place} holds dates, but the state began with numbered rows, and goes on with them`);
}

/** @param columns for each value, its column in this table or −1. */
export async function openSide(
  { table, labels, by, factors, sample }: LabelledTable,
  columns: number[],
  { request, remembered, notify, onUndated, onGroupError }: SideContext,
): Promise<JoinSide & { conventions(): TableConventions }> {
  const { dateOrder, literal, fillCodes, duplicates = "error" } = request;
  const index = await openIndex(table, labels, { sample, dateOrder, literal, remembered, notify });
  const values = new ValueReader(table, request, remembered, notify);
  await values.settleDecimal(columns);
  const groups = new Groups(columns.length, remembered.groups ?? [], onGroupError);
  const seriesColumn = findSeriesColumn(table, index, await table.peek(), by);
  const rows = readRows(table, { index, values, groups, columns, factors, by, onUndated, notify });
  const firstRelease = remembered.firstRelease === true;
  return {
    table,
    index,
    groups,
    seriesColumn,
    combines: duplicates !== "error",
    rows:
      literal || fillCodes === "keep"
        ? rows
        : markFillCodes(rows, { table, groups, columns, firstRelease, notify }),
    conventions: () => ({
      index: index.names,
      kind: index.kind,
      timeEncoding: index.timeEncoding,
      dateOrder: index.dateOrder ?? remembered.dateOrder,
      localDays: index.localDays,
      decimal: values.decimal ?? remembered.decimal,
      codes: values.declared,
      groups: groups.conventions(),
    }),
  };
}
