import { checkChoice } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { quoted } from "../base/wording.ts";
import { DUPLICATE_POLICIES } from "./choices.ts";
import type { Observations, ReadContext } from "./contract.ts";
import type { ReadingConventions } from "./conventions.ts";
import type { GuessContext } from "./guess/context.ts";
import { listRoles, locateRoles, numericColumns } from "./guess/model-columns.ts";
import { findKeyColumns, hasColumns, planTable } from "./guess/plan-table.ts";
import { findColumn, findColumns, namesakes, unknownColumn } from "./header/columns.ts";
import type { TableChoice } from "./header/scan.ts";
import { openTable, type RawTable } from "./header/table.ts";
import { parseConditions } from "./header/where.ts";
import { combineDuplicates } from "./read/duplicates.ts";
import { joinRows } from "./read/join.ts";
import { inOrder } from "./read/order.ts";
import { conventionsOf, startReading } from "./read/reading.ts";
import { readRows } from "./read/rows.ts";
import type { DataRequest } from "./request.ts";
import { rulesFor } from "./rules.ts";
import { mapBatches, type Source } from "./source.ts";
import { isOrdered } from "./time/kinds.ts";
import type { RowIndex } from "./time/row-index.ts";

/** Finds the tables, makes a plan for each and starts to read by it. */
export async function observe(
  source: Source,
  request: DataRequest,
  context: ReadContext,
): Promise<Observations> {
  const { notify, sort, holdBack, needsOnlyOrder, conventions: remembered = {} } = context;
  const { y, x, subtract, by, factor = [], join, from, to, encoding, section, stack } = request;
  checkChoice("duplicates", request.duplicates ?? DUPLICATE_POLICIES[0], DUPLICATE_POLICIES);
  const rules = rulesFor(request, context.conventions);
  const guessing: GuessContext = { request, rules, remembered, notify, needsOnlyOrder };
  const where = parseConditions(request.where ?? []);
  const others = [...x, subtract, by, ...factor].filter((name) => name !== undefined);
  /** Whoever names the column of labels wants the table as it stands. */
  const choiceUnder = (index: string[] | undefined) => ({
    where,
    by,
    encoding,
    rules: index ? { ...rules, turnsDatesAcross: false } : rules,
  });

  const takeFirst = y.join() === "all" || source.live || join !== undefined;
  const wanted = [...y, ...others, ...where.keys()];
  const main = await openTable(
    source,
    { ...choiceUnder(request.index), wanted, stack, section, sectionOption: "section", takeFirst },
    notify,
    takeFirst ? [] : [...y, ...x],
  );
  if (by !== undefined) findColumns(main, "by", [by]);
  const isAll = y.join() === "all" && findColumn(main, "all") < 0;
  // Before the labels are chosen, which may keep a stream waiting.
  if (join === undefined) {
    checkConditions([...where.keys()], [main]);
    locateRoles(listRoles(x, isAll ? [] : y, subtract), [main]);
  }
  const keys = await findKeyColumns(main, { option: "index", given: request.index, responses: y }, guessing);
  const taken = [...keys.labels, ...[...others, ...where.keys()].map((name) => findColumn(main, name))];
  // Only where each response keeps its own rows can one wait for its first value at no cost to the others.
  const takesEmpty = context.isJob && request.missing === "each";
  const responses = isAll ? await numericColumns(main, taken, remembered.responses, guessing, takesEmpty) : y;

  const roles = listRoles(x, responses, subtract);
  const modelNames = [...roles.map(({ name }) => name), ...factor];
  const other = join && (await openJoined(join, main, modelNames, choiceUnder(request.joinIndex), guessing));
  const tables = other ? [main, other] : [main];
  checkConditions([...where.keys()], tables);
  const [columns, otherColumns] = locateRoles(roles, tables);
  const names = spellNames(tables, request, responses);

  const reading = startReading(main, await planTable(keys, columns, guessing), remembered, context);
  const { index } = reading;
  const inWindow = windowOf(request, index);
  const ordered = inOrder(readRows(reading), reading, sort);
  const windowed =
    (from ?? to) === undefined ? ordered : mapBatches(ordered, (row) => (inWindow(row) ? row : null));
  const rows = combineDuplicates(
    holdBack?.(windowed, index.kind) ?? windowed,
    reading,
    holdBack !== undefined,
  );
  const conventions = (): ReadingConventions => ({
    ...conventionsOf(reading, remembered),
    firstRelease: remembered.firstRelease,
    edition: context.conventions ? remembered.edition : 2,
    responses,
  });
  if (!other) return { ...names, responses, index, conventions, rows, unmatched: null };

  const rememberedJoin = remembered.joined ?? {};
  const otherGuessing = { ...guessing, remembered: rememberedJoin };
  const given = request.joinIndex ?? (hasColumns(other, request.index) ? request.index : undefined);
  const supplied = roles.filter((_, slot) => columns[slot] < 0).map(({ name }) => name);
  const otherKeys = await findKeyColumns(
    other,
    { option: "joinIndex", given, responses: supplied },
    otherGuessing,
  );
  const factors = otherKeys.factors.map((column, at) => (keys.factors[at] < 0 ? column : -1));
  const otherPlan = await planTable({ ...otherKeys, factors }, otherColumns, otherGuessing);
  const joined = startReading(other, otherPlan, rememberedJoin, context);
  const combines = joined.duplicates !== "error" && isOrdered(joined.index.kind);
  const otherRows = combines
    ? combineDuplicates(inOrder(readRows(joined), joined, true), joined)
    : readRows(joined);
  // Keys of decimal years and of dates cannot be compared.
  const isAlike = (index.kind === "number") === (joined.index.kind === "number");
  const otherWindow = isAlike || !joined.index.time ? inWindow : windowOf(request, joined.index);
  const unmatched = { file: 0, join: 0 };
  return {
    ...names,
    responses,
    index,
    unmatched,
    rows: joinRows({ main: reading, other: joined, inWindow: otherWindow, unmatched }, rows, otherRows),
    conventions: () => ({ ...conventions(), joined: conventionsOf(joined, rememberedJoin) }),
  };
}

/** Whether a row lies within `from` and `to`. */
function windowOf(
  { from, to }: { from?: string; to?: string },
  index: RowIndex,
): (row: { key: number }) => boolean {
  const first = from === undefined ? -Infinity : index.keysOf("from", from).first;
  const last = to === undefined ? Infinity : index.keysOf("to", to).last;
  if (first > last) throw new InputError(`'from' ${from} is after 'to' ${to}`);
  return ({ key }) => key >= first && key <= last;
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
    hasNamesakes ||= namesakes(table.head, name).length > 1;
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
  for (const option of ["by", "factor"] as const) {
    for (const name of [columns[option] ?? []].flat()) {
      const other = (["y", "x"] as const).find((role) => columns[role].includes(name));
      if (other) throw new InputError(`'${option}' ${quoted(name)} is already given to '${other}'`);
    }
  }
  return { columns, hasNamesakes };
}

async function openJoined(
  source: Source,
  main: RawTable,
  names: string[],
  choice: Pick<TableChoice, "where" | "by" | "encoding" | "rules">,
  { request, notify }: GuessContext,
): Promise<RawTable> {
  const wanted = names.filter((name) => findColumn(main, name) < 0);
  const section = { section: request.joinSection, sectionOption: "joinSection" };
  const other = await openTable(source, { ...choice, ...section, wanted, takeFirst: !wanted.length }, notify);
  const shared = names.find((name) => !wanted.includes(name) && findColumn(other, name) >= 0);
  if (shared) notify(`both files have a column "${shared}"; that of ${main.name} is used`);
  return other;
}
