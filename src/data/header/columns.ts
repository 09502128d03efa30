import { InputError } from "../../base/errors.ts";
import { counted, listed, quoted } from "../../base/wording.ts";
import { fold } from "../cells/cells.ts";
import type { RawRow } from "../container/piece.ts";
import type { TableHead } from "./listener.ts";

export interface NamedTable {
  /** What messages call its source. */
  name: string;
  head: TableHead;
}

/** For each header, the places of its names once folded. A table may have thousands, and each is looked up. */
const placesByName = new WeakMap<string[], Map<string, number[]>>();

/** The columns that have this name, whatever their case and spacing. */
export function namesakes({ columns }: TableHead, name: string): number[] {
  let places = placesByName.get(columns);
  if (places === undefined) {
    places = new Map();
    for (const [place, column] of columns.map(fold).entries())
      if (!places.get(column)?.push(place)) places.set(column, [place]);
    placesByName.set(columns, places);
  }
  return places.get(fold(name)) ?? [];
}

/** Where a column is, or −1. The exact name wins; otherwise case and spacing do not matter. */
export function findColumn({ name, head }: NamedTable, wanted: string): number {
  const alike = namesakes(head, wanted);
  const exact = alike.filter((place) => head.columns[place] === wanted);
  const found = exact.length > 0 ? exact : alike;
  if (found.length > 1) {
    const numbers = found.map((place) => place + 1).join(" and ");
    throw new InputError(`${name}: columns ${numbers} are both named ${quoted(wanted)}; rename one`);
  }
  return found[0] ?? -1;
}

export function unknownColumn(option: string, wanted: string, tables: NamedTable[]): InputError {
  const offers = tables.map(({ name, head }) => {
    const isTurned = head.rowWord === "column";
    const names = head.columns.slice(Number(isTurned)).filter(Boolean).map(quoted);
    return `${name} has ${isTurned ? "the rows " : ""}${listed(names)}`;
  });
  return new InputError(`'${option}': there is no column ${quoted(wanted)}; ${offers.join("; ")}`);
}

/** The places of the columns that an option names. */
export function findColumns(table: NamedTable, option: string, names: readonly string[]): number[] {
  return names.map((name) => {
    const column = findColumn(table, name);
    if (column < 0) throw unknownColumn(option, name, [table]);
    return column;
  });
}

/** Where a row is, or one of its cells, as a message says it. A table with dates across is read on its side. */
export function describePlace({ name, head }: NamedTable, line: number, column?: string): string {
  const row = `${name}, ${head.rowWord} ${line}`;
  return column === undefined
    ? row
    : `${row}, ${head.rowWord === "column" ? "row" : "column"} ${quoted(column)}`;
}

export function describeWrongWidth(table: NamedTable, { line, cells }: RawRow): string {
  return `${describePlace(table, line)} has ${counted(cells.length, "cell")}, but the header has ${table.head.columns.length}`;
}

/** The columns that label the rows, as a message names them. */
export function describeColumns({ name, head }: NamedTable, columns: number[]): string {
  const names = columns.map((column) => head.columns[column]);
  return `${name}, column ${names[0] ? quoted(names.join(", ")) : columns[0] + 1}`;
}
