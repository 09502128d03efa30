import { InputError } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";
import { detached, isMissing, truthValue } from "../cells/cells.ts";
import type { Decimal } from "../choices.ts";
import type { RawRow } from "../container/piece.ts";
import { describePlace, type NamedTable } from "../header/columns.ts";
import { type NumberPlan, presumedDecimal } from "../plan.ts";
import type { Notify } from "../source.ts";
import { splitAffixes } from "../values/affixes.ts";
import { isCode, looksLikeCode } from "../values/codes.ts";
import { decimalShownBy, readNumber, readPlainNumber } from "../values/numbers.ts";

/** Why a cell gave no number. */
export interface ValueFault {
  /** With the place of the cell. */
  problem: string;
  /** Without it, to count rows by. */
  cause: string;
}

/** Whether a bare number shows that its column has no unit. Zero is the same in any, and a fill code has none. */
export function showsUnit(value: number): boolean {
  return value !== 0 && !looksLikeCode(value);
}

/** Reads the numeric cells of one table, all with the same decimal mark, and each column in one unit. */
export class ValueReader {
  decimal: Decimal | undefined;
  /** Why the latest `read` gave NaN. */
  fault: ValueFault = { problem: "", cause: "" };
  readonly #table: NamedTable;
  readonly #plan: NumberPlan;
  readonly #codes: readonly number[];
  readonly #notify: Notify;
  readonly #said = new Set<string>();

  constructor(table: NamedTable, plan: NumberPlan, notify: Notify) {
    this.decimal = plan.decimal;
    this.#table = table;
    this.#plan = plan;
    this.#codes = [...plan.declaredCodes, ...plan.givenCodes];
    this.#notify = notify;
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

  #readUnusual(row: RawRow, column: number, units: (string | null)[], slot: number): number {
    const cell = (row.cells[column] ?? "").trim();
    const typed = row.numbers?.[column] ?? (this.#plan.readsTruthValues ? truthValue(cell) : undefined);
    const mayHaveAffix = this.#plan.stripsAffixes && typed === undefined;
    const { number, unit, flag } = mayHaveAffix
      ? splitAffixes(cell)
      : { number: typed === undefined ? cell : "", unit: "", flag: "" };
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
      this.decimal = shown === "either" ? presumedDecimal(this.#plan, text, column) : shown;
      if (shown === "either" && this.decimal === undefined) {
        throw new InputError(
          `${this.#place(row, column)}: ${quoted(text.trim())} may have decimals or thousands; give 'decimal: point' or 'decimal: comma'`,
        );
      }
    }
    return readNumber(text, this.decimal ?? "point");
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
