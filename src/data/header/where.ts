import { InputError } from "../../base/errors.ts";
import { listed, quoted } from "../../base/wording.ts";
import { detached, filledWidth, withoutZeroDecimals } from "../cells/cells.ts";
import type { RawRow } from "../container/piece.ts";
import { findColumn } from "./columns.ts";
import { Relay, type ScanListener, type TableHead } from "./listener.ts";

/** For each column, the values of which a row must have one. */
export type Conditions = ReadonlyMap<string, readonly string[]>;

const MAX_OFFERS = 20;

export function parseConditions(where: readonly string[]): Conditions {
  const conditions = new Map<string, string[]>();
  for (const text of where) {
    const at = text.indexOf("=");
    if (at < 1) throw new InputError(`'where' needs COLUMN=VALUE, not ${quoted(text)}`);
    const column = text.slice(0, at).trim();
    conditions.set(column, [...(conditions.get(column) ?? []), text.slice(at + 1).trim()]);
  }
  return conditions;
}

/** Keeps the rows that match, in the columns that a table has. Values match as the groups of `by` do. */
export class WhereFilter extends Relay {
  readonly #name: string;
  readonly #conditions: Conditions;
  #tests: { column: number; values: readonly string[]; offers: Set<string> }[] = [];
  #width = 0;
  readonly #spell: (value: string) => string;

  /** @param mergesLevels whether 0 matches 0.0. */
  constructor(next: ScanListener, name: string, conditions: Conditions, mergesLevels: boolean) {
    super(next);
    this.#spell = mergesLevels ? withoutZeroDecimals : (value) => value;
    this.#name = name;
    this.#conditions = conditions;
  }

  override get passesRows(): boolean {
    return this.#tests.length === 0;
  }

  override table(head: TableHead): void {
    const offers = new Map<string, Set<string>>();
    this.#width = head.columns.length;
    this.#tests = [...this.#conditions].flatMap(([name, values]) => {
      const test = {
        column: findColumn({ name: this.#name, head }, name),
        values: values.map(this.#spell),
        offers: new Set<string>(),
      };
      if (test.column >= 0) offers.set(name, test.offers);
      return test.column >= 0 ? [test] : [];
    });
    this.next.table({ ...head, offers });
  }

  override row(row: RawRow): void {
    const { cells } = row;
    const isShifted = cells.length > this.#width && filledWidth(cells) > this.#width;
    let matches = true;
    for (const { column, values, offers } of this.#tests) {
      const value = (cells[column] ?? "").trim();
      if (offers.size <= MAX_OFFERS && !offers.has(value)) offers.add(detached(value));
      // With a cell too many, only the first is surely in its column. The row's reader refuses the others.
      if (!values.includes(this.#spell(value)) && !(isShifted && column > 0)) matches = false;
    }
    if (matches) this.next.row(row);
  }
}

export function noMatch(name: string, conditions: Conditions, offers: Map<string, Set<string>>): InputError {
  const asked = [...offers.keys()].map(
    (column) => `${conditions.get(column)?.map(quoted).join(" or ")} in ${quoted(column)}`,
  );
  const found = [...offers].map(([column, values]) => {
    const shown = [...values].slice(0, MAX_OFFERS).map(quoted);
    return `${quoted(column)} holds ${listed(shown)}${values.size > MAX_OFFERS ? " and more" : ""}`;
  });
  return new InputError(`'where': no row of ${name} has ${asked.join(" and ")}; ${found.join("; ")}`);
}
