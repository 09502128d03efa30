import { isValue } from "../cells/cells.ts";
import { DUPLICATE_POLICIES } from "../choices.ts";
import type { RawRow } from "../container/piece.ts";
import { findColumn, findColumns } from "../header/columns.ts";
import type { RawTable } from "../header/table.ts";
import type { TablePlan } from "../plan.ts";
import { type Notify, QUIET } from "../source.ts";
import { labelReader } from "../time/parts.ts";
import type { GuessContext } from "./context.ts";
import { checkMisreadLabels, checkUnseenDates } from "./first-release.ts";
import { chooseIndex } from "./label-columns.ts";
import { findLoneBlankDate, planLabels } from "./labels.ts";
import { planNumbers } from "./numbers.ts";
import { type SeriesSample, seriesSample } from "./sample.ts";

/** A table's columns of labels, groups and categories. They are settled first, since `y: all` takes the rest. */
export interface KeyColumns {
  table: RawTable;
  labels: number[];
  by: number;
  factors: number[];
  sample: SeriesSample;
}

export function hasColumns(table: RawTable, names: string[] | undefined): names is string[] {
  const has = (name: string): boolean =>
    name === "" ? table.head.columns.includes("") : findColumn(table, name) >= 0;
  return names?.every(has) === true;
}

/**
 * The rows are labelled by the columns `given` to `option`, else by those remembered, else by those detected.
 *
 * @param responses the names of the columns that cannot label them.
 */
export async function findKeyColumns(
  table: RawTable,
  { option, given, responses }: { option: string; given: string[] | undefined; responses: string[] },
  context: GuessContext,
): Promise<KeyColumns> {
  const { request, rules, remembered, notify } = context;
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
    chooseIndex(table, roles, { sample, infersTimes: rules.infersTimes, notify: say });
  const labelledBy = (labels: number[]): KeyColumns => ({ table, labels, by, factors, sample });

  if (given?.join() === "none" && findColumn(table, "none") < 0) return labelledBy([]);
  if (given) return labelledBy(findColumns(table, option, given));
  if (!hasColumns(table, remembered.index)) {
    const found = await detect(notify);
    const blank = found.length === 0 ? await findLoneBlankDate(table) : -1;
    return labelledBy(blank < 0 || roles.excluded.includes(blank) ? found : [blank]);
  }
  if (rules.refusesMisreadDates && remembered.index.length === 0 && !table.live)
    await checkUnseenDates(table, await detect(QUIET).catch(() => []), sample, context);
  const unnamed = [...table.head.columns.keys()].filter((column) => table.head.columns[column] === "");
  return labelledBy(
    remembered.index.map((name) => (name === "" ? (unnamed.shift() ?? -1) : findColumn(table, name))),
  );
}

/** @param values for each value, its column in this table or −1. */
export async function planTable(
  { table, labels: columns, by, factors, sample }: KeyColumns,
  values: number[],
  context: GuessContext,
): Promise<TablePlan> {
  const labels = await planLabels(table, columns, sample, context);
  if (context.rules.refusesMisreadDates) await checkMisreadLabels(table, labels, sample, context);
  const numbers = await planNumbers(table, values, context);
  const seriesColumn = findSeriesColumn(table.head.columns, await table.peek(), columns, by);
  const { request, rules } = context;
  const policy = request.duplicates ?? DUPLICATE_POLICIES[0];
  const missingCosts =
    policy === "sum" && rules.sumsNeedAllParts ? "time" : request.missing === "each" ? "value" : "row";
  return {
    labels,
    values,
    factors,
    by,
    numbers,
    mergesLevels: rules.mergesLevels,
    combining: { policy, missingCosts },
    seriesColumn,
  };
}

/** The first column of words that differs between two of `rows` with the same label. */
function findSeriesColumn(
  header: string[],
  rows: RawRow[],
  labels: number[],
  by: number,
): string | undefined {
  const labelOf = labelReader(header, labels);
  const seen = new Map<string, string[]>();
  for (const row of rows.slice(0, 2000)) {
    const key = `${row.cells[by] ?? ""}\n${labelOf(row)}`;
    const earlier = seen.get(key);
    if (earlier)
      return header.find(
        (name, column) =>
          name !== "" && earlier[column] !== row.cells[column] && !isValue(earlier[column] ?? ""),
      );
    seen.set(key, row.cells);
  }
  return undefined;
}
