import { InputError } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";
import { detached, isMissing } from "../cells/cells.ts";
import type { Decimal } from "../choices.ts";
import type { RawRow } from "../container/block.ts";
import type { ReadingConventions } from "../conventions.ts";
import { describePlace } from "../header/columns.ts";
import type { RawTable } from "../header/table.ts";
import type { DataRequest } from "../request.ts";
import type { Notify } from "../source.ts";
import { type Affixed, splitAffixes } from "./affixes.ts";
import { declaredCodes, isCode, looksLikeCode } from "./codes.ts";
import { decimalShownBy, readNumber, readPlainNumber } from "./numbers.ts";

/** Why a cell gave no number. */
export interface ValueFault {
  /** With the place of the cell. */
  problem: string;
  /** Without it, to count rows by. */
  cause: string;
}

const HUNDREDS = /^\s*[-−]?[1-9]\d\d\s*$/;
const WITHOUT_AFFIX = /^\s*\(?[^\p{L}%‰°*†‡#([]*(\de[-+]?\d+\s*|\dD[-+]\d+\s*)?$/iu;

/** Whether a bare number shows that its column has no unit. Zero is the same in any, and a fill code has none. */
export function showsUnit(value: number): boolean {
  return value !== 0 && !looksLikeCode(value);
}

/** Reads the numeric cells of one table, all with the same decimal mark, and each column in one unit. */
export class ValueReader {
  decimal: Decimal | undefined;
  /** Why the latest `read` gave NaN. */
  fault: ValueFault = { problem: "", cause: "" };
  /** The codes for a missing value that the file declares, or that an earlier one did. */
  readonly declared: number[];
  readonly #table: RawTable;
  readonly #remembered: Decimal | undefined;
  readonly #codes: readonly number[];
  readonly #readsAffixes: boolean;
  readonly #notify: Notify;
  /** Columns that hold a bare number in the hundreds, beside which "1.059" may well be a thousand. */
  readonly #inHundreds = new Set<number>();
  readonly #said = new Set<string>();

  constructor(
    table: RawTable,
    { decimal, na = [], literal }: DataRequest,
    { firstRelease = false, ...remembered }: ReadingConventions,
    notify: Notify,
  ) {
    this.decimal = decimal ?? (literal ? "point" : undefined);
    this.#table = table;
    this.#remembered = remembered.decimal;
    this.declared = [...new Set([...declaredCodes(table, firstRelease), ...(remembered.codes ?? [])])];
    this.#codes = [...this.declared, ...na];
    this.#readsAffixes = !firstRelease && !literal;
    this.#notify = notify;
  }

  /** Looks ahead for a cell that shows the decimal mark, for as long as there is a cell in doubt. */
  async settleDecimal(columns: readonly number[]): Promise<void> {
    const doubtful = new Map<number, string>();
    let seen = 0;
    await this.#table.peek((rows) => {
      for (; seen < rows.length && !this.decimal; seen++) {
        const { cells, numbers } = rows[seen];
        for (const column of columns) {
          if (numbers?.[column] !== undefined) continue;
          const cell = this.#split(cells[column] ?? "").number;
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

  /**
   * NaN if the cell is missing or no number.
   *
   * @param units by slot: the unit that the series has had so far, "" for none, or null before its first value.
   */
  read(row: RawRow, column: number, units: (string | null)[], slot: number): number {
    const value = row.numbers?.[column] ?? readPlainNumber(row.cells[column] ?? "", this.decimal);
    return units[slot] === "" && this.isUsual(value) ? value : this.#readUnusual(row, column, units, slot);
  }

  /** Finite, and no declared code. */
  isUsual(value: number): boolean {
    return Number.isFinite(value) && (this.#codes.length === 0 || !this.#isCode(value));
  }

  #isCode(value: number): boolean {
    for (const code of this.#codes) if (isCode(value, code)) return true;
    return false;
  }

  #split(cell: string): Affixed {
    const isNumber = !this.#readsAffixes || WITHOUT_AFFIX.test(cell);
    return isNumber ? { number: cell, unit: "", flag: "" } : splitAffixes(cell);
  }

  #readUnusual(row: RawRow, column: number, units: (string | null)[], slot: number): number {
    const cell = (row.cells[column] ?? "").trim();
    const typed = row.numbers?.[column];
    const { number, unit, flag } = this.#split(typed === undefined ? cell : "");
    const value = typed ?? this.#readText(number, row, column);
    const name = this.#table.head.columns[column];
    const refuse = (problem: string, cause: string): number => {
      this.fault = {
        problem: `${this.#place(row, column)}: ${problem}`,
        cause: `${cause} in column ${quoted(name)}`,
      };
      return Number.NaN;
    };

    if (this.#isCode(value))
      return refuse(`${cell} marks a missing value`, `the missing-value code ${value}`);
    if (cell === "") return refuse("the value is missing", "a missing value");
    if (!Number.isFinite(value)) {
      if (isMissing(cell) && !/inf/i.test(cell))
        return refuse(`the value is missing (${quoted(cell)})`, "a missing value");
      const otherMark =
        decimalShownBy(number) && this.decimal ? ` with a decimal ${this.decimal} (see 'decimal')` : "";
      return refuse(`${quoted(cell)} is not a finite number${otherMark}`, "text that is no number");
    }
    if (flag !== "")
      this.#sayOnce(
        `flag ${column}`,
        row,
        column,
        `quality flags such as the ${quoted(flag)} of ${quoted(cell)} are passed over`,
      );
    if (unit === "" && !showsUnit(value)) return value;
    units[slot] ??= detached(unit);
    const known = units[slot];
    if (unit !== known && unit !== "" && known !== "") {
      throw new InputError(
        `${this.#place(row, column)}: ${quoted(cell)} is in another unit than the ${quoted(known)} above it; give the column one unit`,
      );
    }
    if (unit !== known) {
      return refuse(
        `${quoted(cell)} is not a finite number ${known === "" ? "without a unit" : `in ${quoted(known)}`}, like those above it`,
        "a unit unlike the others",
      );
    }
    if (unit !== "")
      this.#sayOnce(
        `unit ${column}`,
        row,
        column,
        `the unit is left off, so ${quoted(cell)} is read as ${value}`,
      );
    return value;
  }

  #readText(text: string, row: RawRow, column: number): number {
    if (this.decimal === undefined) {
      const shown = decimalShownBy(text);
      this.decimal = shown === "either" ? this.#presumed(text, column) : shown;
      if (shown === "either" && this.decimal === undefined) {
        throw new InputError(
          `${this.#place(row, column)}: ${quoted(text.trim())} may have decimals or thousands; give 'decimal: point' or 'decimal: comma'`,
        );
      }
    }
    return readNumber(text, this.decimal ?? "point");
  }

  /** "1.234" has decimals, except between semicolons, which go with the continental spelling, or among hundreds. */
  #presumed(cell: string, column: number): Decimal | undefined {
    const mayGroup = this.#table.head.delimiter === ";" || this.#inHundreds.has(column);
    return this.#remembered ?? (cell.includes(".") && !mayGroup ? "point" : undefined);
  }

  #sayOnce(topic: string, row: RawRow, column: number, message: string): void {
    // A table of hundreds of columns in percent needs saying only a few times.
    if (!this.#said.has(topic) && this.#said.size < 5)
      this.#notify(`${this.#place(row, column)}: ${message}`);
    this.#said.add(topic);
  }

  #place({ line }: RawRow, column: number): string {
    return describePlace(this.#table, line, this.#table.head.columns[column]);
  }
}
