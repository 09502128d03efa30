import { InputError } from "../../base/errors.ts";
import { listed, quoted } from "../../base/wording.ts";
import { isBareNumber, isMissing, isValue } from "../cells/cells.ts";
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
  return isValue(cell) && (isBareNumber(cell) || !(isDate(cell.trim()) || /^\s*\d\d?:\d\d/.test(cell)));
}

/**
 * What `y: all` stands for: the columns that are not `taken` and whose first value is a number, however late it comes.
 *
 * @param remembered the responses of a job that is resumed, which a day's few rows may leave empty.
 */
export async function numericColumns(
  table: RawTable,
  taken: number[],
  remembered: string[] | undefined,
  { rules, notify }: GuessContext,
): Promise<string[]> {
  const { columns } = table.head;
  const open = [...columns.keys()].filter((column) => columns[column] !== "" && !taken.includes(column));
  const numeric = new Set(open.filter((column) => remembered?.includes(columns[column])));
  const isFixed = !rules.addsResponses && numeric.size > 0;
  let undecided = isFixed ? [] : open.filter((column) => !numeric.has(column));
  await table.survey(
    ({ cells }) => {
      undecided = undecided.filter((column) => {
        const cell = cells[column] ?? "";
        if (isMissing(cell)) return true;
        if (isNumeric(cell)) numeric.add(column);
        return false;
      });
      return undecided.length === 0;
    },
    () => false,
  );
  // A series may open with a publisher's own mark for a gap, such as ND or ***.
  const rows = isFixed ? [] : await table.peek();
  for (const column of open.filter((one) => !numeric.has(one))) {
    const cells = rows.slice(0, SAMPLE_ROWS).map(({ cells }) => (cells[column] ?? "").trim());
    const words = cells.filter((cell) => !isMissing(cell) && !isValue(cell));
    if (new Set(words).size === 1 && cells.filter(isBareNumber).length > words.length) numeric.add(column);
  }
  if (numeric.size === 0) throw new InputError(`'y: all': ${table.name} has no numeric column left`);

  const leaveOut = (some: number[], reason: string): void => {
    if (some.length > 0)
      notify(
        `'y: all' leaves out ${listed(
          some.map((column) => quoted(columns[column])),
          10,
        )} of ${table.name}: ${reason}`,
      );
  };
  const rest = open.filter((column) => !numeric.has(column) && !undecided.includes(column));
  leaveOut(undecided, table.live ? "no value in the first rows" : "no value in any row");
  leaveOut(rest, rules.addsResponses ? "the first value is not a number" : "not in the saved state");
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
