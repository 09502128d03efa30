import { InputError } from "../base/errors.ts";
import { quoted } from "../base/wording.ts";
import { isMissing } from "./cells.ts";
import { type Decimal, decimalShownBy, readNumber, readPlainNumber } from "./numbers.ts";
import type { RawRow } from "./scanner.ts";
import type { Notify } from "./source.ts";
import type { RawTable } from "./table.ts";

export interface ValueOptions {
  decimal?: Decimal;
  /** The mark to assume if the file does not show one. */
  usualDecimal?: Decimal;
  /** Numbers that stand for a missing value. */
  na?: readonly number[];
}

/** French's codes, which survive in copies of his files after the sentence that declares them is gone. */
const CUSTOMARY_CODES = [-99.99, -999];
const HUNDREDS = /^\s*[-−]?[1-9]\d\d\s*$/;

function declaredCodes({ preamble, head }: RawTable): number[] {
  const declarations = preamble.filter((line) => /missing/i.test(line));
  const codes = declarations.flatMap((line) => line.match(/-9{2,}(\.9+)?(?!\d)/g) ?? []).map(Number);
  return codes.length === 0 && head.columns[0] === "" && preamble.length > 0 ? CUSTOMARY_CODES : codes;
}

/** Reads the numeric cells of one table, all with the same decimal mark. */
export class ValueReader {
  decimal: Decimal | undefined;
  readonly #table: RawTable;
  readonly #usual: Decimal | undefined;
  readonly #codes: readonly number[];
  readonly #notify: Notify;
  /** Columns that hold a bare number in the hundreds, beside which "1.059" may well be a thousand. */
  readonly #inHundreds = new Set<number>();
  #warnedOfCode = false;

  constructor(table: RawTable, { decimal, usualDecimal, na }: ValueOptions, notify: Notify) {
    this.decimal = decimal;
    this.#table = table;
    this.#usual = usualDecimal;
    this.#codes = [...declaredCodes(table), ...(na ?? [])];
    this.#notify = notify;
  }

  /** Looks ahead for a cell that shows the decimal mark, for as long as there is a cell in doubt. */
  async settleDecimal(columns: readonly number[]): Promise<void> {
    await this.#table.peek((rows) => {
      const doubtful = new Map<number, string>();
      for (const { cells } of rows) {
        if (this.decimal) break;
        for (const column of columns) {
          const cell = cells[column] ?? "";
          const shown = decimalShownBy(cell);
          if (shown === "either") doubtful.set(column, cell);
          else this.decimal ??= shown;
          if (HUNDREDS.test(cell)) this.#inHundreds.add(column);
        }
      }
      return (
        this.decimal !== undefined || [...doubtful].every(([column, cell]) => this.#presumed(cell, column))
      );
    });
  }

  /** NaN if the cell is missing or no number. */
  read(row: RawRow, column: number): number {
    const cell = row.cells[column] ?? "";
    let value = readPlainNumber(cell, this.decimal);
    if (Number.isNaN(value)) value = this.#readUnusual(cell, row, column);
    if (this.#codes.includes(value) || !Number.isFinite(value)) return Number.NaN;
    if (value <= CUSTOMARY_CODES[0] && !this.#warnedOfCode && CUSTOMARY_CODES.includes(value)) {
      this.#warnedOfCode = true;
      this.#notify(
        `${this.#place(row, column)}: ${value} is read as a number; if it means missing, add 'na: ${value}'`,
      );
    }
    return value;
  }

  /** Why `read` gave NaN. */
  problem(row: RawRow, column: number): string {
    const cell = (row.cells[column] ?? "").trim();
    const place = this.#place(row, column);
    if (cell === "") return `${place}: the value is missing`;
    if (this.#codes.includes(readNumber(cell, this.decimal ?? "point")))
      return `${place}: ${cell} marks a missing value`;
    if (isMissing(cell) && !/inf/i.test(cell)) return `${place}: the value is missing (${quoted(cell)})`;
    const otherMark =
      decimalShownBy(cell) && this.decimal ? ` with a decimal ${this.decimal} (see 'decimal')` : "";
    return `${place}: ${quoted(cell)} is not a finite number${otherMark}`;
  }

  #readUnusual(cell: string, row: RawRow, column: number): number {
    if (this.decimal === undefined) {
      const shown = decimalShownBy(cell);
      this.decimal = shown === "either" ? this.#presumed(cell, column) : shown;
      if (shown === "either" && this.decimal === undefined) {
        throw new InputError(
          `${this.#place(row, column)}: ${quoted(cell.trim())} may have decimals or thousands; give 'decimal: point' or 'decimal: comma'`,
        );
      }
    }
    return readNumber(cell, this.decimal ?? "point");
  }

  /** "1.234" has decimals, except between semicolons, which go with the continental spelling, or among hundreds. */
  #presumed(cell: string, column: number): Decimal | undefined {
    const mayGroup = this.#table.head.dialect.delimiter === ";" || this.#inHundreds.has(column);
    return this.#usual ?? (cell.includes(".") && !mayGroup ? "point" : undefined);
  }

  #place({ line }: RawRow, column: number): string {
    return `${this.#table.name}, line ${line}, column ${quoted(this.#table.head.columns[column])}`;
  }
}
