import { InputError } from "../base/errors.ts";
import { isMissing, isValue } from "./cells.ts";
import { findColumn, unknownColumn } from "./columns.ts";
import type { RawTable } from "./table.ts";

/** A column of the model, with the option that asked for it. */
export interface Role {
  option: "x" | "y" | "subtract";
  name: string;
}

/** In the order of a row's values. */
export function rolesOf(x: string[], y: string[], subtract: string | undefined): Role[] {
  return [
    ...x.map((name): Role => ({ option: "x", name })),
    ...y.map((name): Role => ({ option: "y", name })),
    ...(subtract === undefined ? [] : [{ option: "subtract", name: subtract } as const]),
  ];
}

/** What `y` all` stands for: the numeric columns that are not `taken`. */
export async function numericColumns(table: RawTable, taken: number[]): Promise<string[]> {
  const rows = await table.peek();
  const isNumeric = (column: number): boolean =>
    isValue(rows.find(({ cells }) => !isMissing(cells[column] ?? ""))?.cells[column] ?? "");
  const names = table.head.columns.filter(
    (name, column) => name && !taken.includes(column) && isNumeric(column),
  );
  if (names.length === 0) throw new InputError(`'y: all': ${table.name} has no numeric column left`);
  return names;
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
