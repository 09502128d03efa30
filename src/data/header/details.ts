// Publishers put details under the header: units, codes, the date of release. Some are numbers, and only
// the dated rows below show that they are no rows themselves.
import { fold, isBareNumber, isBareValue, isBlank, isValue } from "../cells/cells.ts";
import { isDate } from "../time/dates.ts";
import { namesTime } from "../time/names.ts";
import { isLikelyYear } from "../time/periods.ts";

export const MAX_DETAILS = 60;
/** So many lines of values one after another are a table whose rows are labelled by words. */
const MAX_VALUED_DETAILS = 8;
const MAX_WIDTH = 100;
/** The second line of the USGS's tab-separated files: 5s 15s 20d 14n. */
export const FIELD_WIDTHS = /^(\d*[sdn](\t\d*[sdn])+|\d+[sdn]([,;]\d+[sdn])+)\s*$/i;

const DETAIL_NAME =
  /:$|units?$|^unit|einheit|multiplier|decimals|scal(e|ing)|magnitude|currency|frequency|transform|factors|updat|releas|publi|^stand$|source|notes?$|comment|^(series|data)?type$|series(start|end)|^no\.obs|collection|seasonal|ticker|missing|timeformat/;

export function namesDetail(cell: string): boolean {
  return DETAIL_NAME.test(fold(cell));
}

/** Cells, roughly: the dialect is not known yet. */
function roughCells(text: string): string[] {
  const cells = /[,;\t|]/.test(text)
    ? text.match(/(?<=^|[,;\t|])(?: *"[^"]*"|[^,;\t|]*)/g)
    : text.match(/\S+/g);
  return (cells ?? []).map((cell) => cell.replaceAll('"', "").trim());
}

/** Columns numbered under their names: 1, 2, 3 or (1), (2), (3). */
function numbersColumns(cells: string[]): boolean {
  const numbers = cells.filter((cell, at) => at > 0 || /\d/.test(cell));
  return (
    cells.length > 2 - Number(/\(/.test(cells[1])) &&
    numbers.every((cell, at) => cell.replace(/^\((.*)\)$/, "$1") === String(at + 1))
  );
}

/** Whether two numbers that label successive rows are years, time stamps or a count. */
function areLabels(one: number, other: number): boolean {
  const areYears = isLikelyYear(one) && Math.abs(other - one) <= 10;
  return areYears || Math.abs(other - one) === 1 || (one >= 1e5 && Math.abs(other / one - 1) < 0.01);
}

/** Holds back the lines that open a paragraph, until it shows whether dated rows follow them. */
export class DetailFinder {
  readonly #pass: (text: string, number: number, isDetail: boolean) => void;
  #held: { text: string; number: number }[] = [];
  #isArmed = true;
  #valuedInRow = 0;
  /** The label of the last line held, if it is a number that the next line must confirm. */
  #label: number | null = null;

  constructor(pass: (text: string, number: number, isDetail: boolean) => void) {
    this.#pass = pass;
  }

  get isEmpty(): boolean {
    return this.#held.length === 0;
  }

  /** A paragraph has ended, so a new table may begin. */
  arm(): void {
    this.#isArmed = true;
  }

  /** Whether the line is held back. If not, all earlier ones have been passed on. */
  holds(text: string, number: number): boolean {
    if (!this.#isArmed) return false;
    const verdict = this.#judge(text);
    if (verdict === "hold") {
      if (this.#held.push({ text, number }) > MAX_DETAILS)
        for (const line of this.#held.splice(0, 1)) this.#pass(line.text, line.number, false);
      return true;
    }
    this.release(verdict === "dated" ? this.#held.length - Number(this.#label !== null) : 0);
    this.#isArmed = false;
    return false;
  }

  /** Passes on what is held, the first `details` lines as details. */
  release(details = 0): void {
    const held = this.#held;
    [this.#held, this.#label, this.#valuedInRow] = [[], null, 0];
    for (const [at, { text, number }] of held.entries()) this.#pass(text, number, at < details);
  }

  /** What the next line's first cell makes of a number that may be the first label. */
  #confirm(label: number, next: string): "dated" | "undated" {
    if (isBareNumber(next) && areLabels(label, Number(next))) return "dated";
    const isPlainDate = isDate(next) && (!/^\d{4,5}$/.test(next) || isLikelyYear(Number(next)));
    if (label >= MAX_WIDTH || !isPlainDate) return "undated";
    // A small number above dates is a field's width or code.
    this.#label = null;
    return "dated";
  }

  #judge(text: string): "hold" | "dated" | "undated" {
    if (isBlank(text)) return this.#valuedInRow > 0 || this.#label !== null ? "undated" : "hold";
    const cells = roughCells(text);
    const [first = ""] = cells;
    if (this.#label !== null) return this.#confirm(this.#label, first);
    const above = roughCells(this.#held.at(-1)?.text ?? "");
    if (text[0] === "#" || (this.#held.length > 0 && numbersColumns(cells))) return "hold";
    // 31.01.2024 has nothing but digits and marks too.
    if (isBareNumber(first) && !(Number.isNaN(Number(first)) && isDate(first))) {
      // The 1, 2, 3 above was the first row, and no numbering of the columns.
      if (above[0] === "1" && Number(first) > 1 && Number(first) < MAX_WIDTH) return "undated";
      const mayBeWidths = namesTime(above[0] ?? "") && cells.every((cell) => /^[1-9]\d?$/.test(cell));
      // A header alone cannot be a detail, and a stream need not wait to learn that.
      if ((this.#held.length < 2 && !mayBeWidths) || cells.length < 2) return "undated";
      this.#label = Number(first);
      return "hold";
    }
    if (isDate(first)) return this.#held.length > 0 ? "dated" : "undated";
    // A spoilt date is a row, for its reader to refuse.
    if (isValue(first) && cells.some(isBareValue)) return "undated";
    this.#valuedInRow = cells.some(isValue) ? this.#valuedInRow + 1 : 0;
    return this.#valuedInRow >= MAX_VALUED_DETAILS ? "undated" : "hold";
  }
}
