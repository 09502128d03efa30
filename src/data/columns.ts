import { InputError } from "../base/errors.ts";
import { listed, quoted } from "../base/wording.ts";
import { fold } from "./cells.ts";
import type { RawTable } from "./table.ts";

/** Where a column is, or −1. The exact name wins; otherwise case and spacing do not matter. */
export function findColumn({ name, head }: RawTable, wanted: string): number {
  const places = (same: (column: string) => boolean): number[] =>
    [...head.columns.keys()].filter((place) => same(head.columns[place]));
  const exact = places((column) => column === wanted);
  const found = exact.length > 0 ? exact : places((column) => fold(column) === fold(wanted));
  if (found.length > 1) {
    const numbers = found.map((place) => place + 1).join(" and ");
    throw new InputError(`${name}: columns ${numbers} are both named ${quoted(wanted)}; rename one`);
  }
  return found[0] ?? -1;
}

export function unknownColumn(option: string, wanted: string, tables: RawTable[]): InputError {
  const offers = tables.map(
    ({ name, head }) => `${name} has ${listed(head.columns.filter(Boolean).map(quoted))}`,
  );
  return new InputError(`'${option}': there is no column ${quoted(wanted)}; ${offers.join("; ")}`);
}
