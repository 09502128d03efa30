import type { Table } from "./table.ts";

export function distinct<T>(values: T[]): T[] {
  return [...new Set(values)];
}

/** A column of a table, left out if no row has anything in it. */
export type Field<Cell> = [heading: string, text: (cell: Cell) => string | undefined, align?: "left"];

export function tableOf<Cell>(title: string, cells: Cell[], fields: Field<Cell>[]): Table {
  const shown = fields.filter(([, text]) => cells.some((cell) => text(cell) !== undefined));
  return {
    title,
    columns: shown.map(([heading, , align]) => ({ heading, align })),
    rows: cells.map((cell) => shown.map(([, text]) => text(cell) ?? "")),
  };
}

/** The cells that share each key, in order of first appearance. */
export function groupsOf<Cell, Key>(cells: Cell[], keyOf: (cell: Cell) => Key): [Key, Cell[]][] {
  const groups = new Map<Key, Cell[]>();
  for (const cell of cells) {
    const key = keyOf(cell);
    const group = groups.get(key);
    if (group) group.push(cell);
    else groups.set(key, [cell]);
  }
  return [...groups];
}
