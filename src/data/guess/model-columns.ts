import { InputError } from "../../base/errors.ts";
import { listed, quoted } from "../../base/wording.ts";
import { areHashes, fold, isBareNumber, isMissing, isValue, truthValue } from "../cells/cells.ts";
import { findColumn, unknownColumn } from "../header/columns.ts";
import type { RawTable } from "../header/table.ts";
import { isDate } from "../time/dates.ts";
import type { GuessContext } from "./context.ts";

/** A column of the model, with the option that asked for it. */
export interface Role {
  option: "x" | "y" | "subtract";
  name: string;
}

/** In the order of a row's values. */
export function listRoles(x: string[], y: string[], subtract: string | undefined): Role[] {
  return [
    ...x.map((name): Role => ({ option: "x", name })),
    ...y.map((name): Role => ({ option: "y", name })),
    ...(subtract === undefined ? [] : [{ option: "subtract", name: subtract } as const]),
  ];
}

const SAMPLE_ROWS = 200;

/** A second column of dates or times is no series. */
function isNumeric(cell: string): boolean {
  if (isBareNumber(cell)) return true;
  return (
    isValue(cell) && truthValue(cell) === undefined && !isDate(cell.trim()) && !/^\s*\d\d?:\d\d/.test(cell)
  );
}

/**
 * What `y: all` stands for: the columns that are not `taken` and whose first value is a number, however late it comes.
 *
 * @param remembered the responses of a job that is resumed. It keeps them, and takes no others.
 * @param takesEmpty whether a column without a value is a series that has not begun yet.
 */
export async function numericColumns(
  table: RawTable,
  taken: number[],
  remembered: string[] | undefined,
  { notify }: GuessContext,
  takesEmpty = false,
): Promise<string[]> {
  const { columns } = table.head;
  const open = [...columns.keys()].filter((column) => columns[column] !== "" && !taken.includes(column));
  const leaveOut = (some: number[], reason: string): void => {
    const names = some.map((column) => quoted(columns[column]));
    if (some.length > 0) notify(`'y: all' leaves out ${listed(names, 10)} of ${table.name}: ${reason}`);
  };
  const earlier = new Set(remembered?.map(fold));
  if (remembered && open.some((column) => earlier.has(fold(columns[column])))) {
    const rows = (await table.peek()).slice(0, SAMPLE_ROWS);
    const added = open.filter((column) => !earlier.has(fold(columns[column])));
    const areLate = (column: number): boolean => rows.some(({ cells }) => isNumeric(cells[column] ?? ""));
    leaveOut(
      added.filter(areLate),
      "not in the saved state; to monitor more columns, start a new state file",
    );
    return remembered;
  }

  const numeric = new Set<number>();
  let empty = open;
  await table.survey(
    ({ cells }) => {
      empty = empty.filter((column) => {
        const cell = cells[column] ?? "";
        if (isMissing(cell)) return true;
        if (isNumeric(cell)) numeric.add(column);
        return false;
      });
      return empty.length === 0;
    },
    () => false,
  );
  const rows = (await table.peek()).slice(0, SAMPLE_ROWS);
  const cellsOf = (column: number): string[] => rows.map(({ cells }) => (cells[column] ?? "").trim());
  for (const column of open) {
    const cells = cellsOf(column);
    if (numeric.has(column)) {
      if (areHashes(columns[column], cells)) numeric.delete(column);
      continue;
    }
    // A series may open with a publisher's own mark for a gap, such as ND or ***.
    const words = cells.filter((cell) => !isMissing(cell) && !isValue(cell));
    if (new Set(words).size === 1 && cells.filter(isBareNumber).length > words.length) numeric.add(column);
  }
  // Truth values, and the empty cells of a job's first day, are series only where nothing else is.
  const isSeries = (cell: string): boolean => isMissing(cell) || truthValue(cell) !== undefined;
  if (numeric.size === 0) for (const column of open) if (cellsOf(column).every(isSeries)) numeric.add(column);
  if (takesEmpty) for (const column of empty) numeric.add(column);
  if (numeric.size === 0) throw new InputError(`'y: all': ${table.name} has no numeric column left`);

  const [areEmpty, rest] = [new Set(empty), open.filter((column) => !numeric.has(column))];
  leaveOut(
    rest.filter((column) => areEmpty.has(column)),
    table.live ? "no value in the first rows" : "no value in any row",
  );
  leaveOut(
    rest.filter((column) => !areEmpty.has(column)),
    "the first value is not a number",
  );
  return open.filter((column) => numeric.has(column)).map((column) => columns[column]);
}

/** For each table, the column of each role, or −1. A role goes to the first table that has its name. */
export function locateRoles(roles: Role[], tables: RawTable[]): number[][] {
  const columns = tables.map(() => roles.map(() => -1));
  const owners = tables.map(() => new Map<number, Role>());
  for (const [slot, role] of roles.entries()) {
    const table = tables.findIndex((candidate) => findColumn(candidate, role.name) >= 0);
    if (table < 0) throw unknownColumn(role.option, role.name, tables);
    const column = findColumn(tables[table], role.name);
    const owner = owners[table].get(column);
    // A regressor may also be the column to subtract; no other column can have two roles.
    if (owner && !(owner.option === "x" && role.option === "subtract")) {
      throw new InputError(`'${role.option}' "${role.name}" is already given to '${owner.option}'`);
    }
    owners[table].set(column, role);
    columns[table][slot] = column;
  }
  return columns;
}
