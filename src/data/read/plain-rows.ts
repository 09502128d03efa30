// The fast path. Most long files are line after line of plain numbers, which are read here in one pass over
// their characters. A piece of text with anything else in it is declined whole and takes the general path,
// so this one need know no exceptions, and must only agree with it on what it accepts.
import { CharacterCodes, spell } from "../cells/character-codes.ts";
import type { Moment } from "../time/iso.ts";
import { isDated } from "../time/kinds.ts";
import { MAX_EXACT_DIGITS, POWERS_OF_TEN } from "../values/numbers.ts";
import { blankValues, type GroupSoFar } from "./groups.ts";
import type { TableReading } from "./reading.ts";
import { type GroupedRow, SoundRow } from "./row.ts";
import { showsUnit } from "./values.ts";

const FEED = 10;
const RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
/** `#`, `%` and `/`. */
const COMMENT_MARKS = [35, 37, 47];
/** The roles of the columns that hold no value. Those that do have their slot. */
const UNUSED = -1;
const LABEL = -2;
const GROUP = -3;
/** The next factor has one less. */
const FIRST_FACTOR = -4;
const SCIENTIFIC = /^ *-?\d+(\.\d*)?(e[-+]?\d+)?$/i;

export class PlainRows {
  readonly #reading: TableReading;
  readonly #roles: Int32Array;
  readonly #delimiter: number;
  readonly #codes = new CharacterCodes();
  /** Without a date, only a number in the first cell shows that a line is no total and no comment. */
  readonly #isDated: boolean;
  /** A panel's groups follow one another in the same order again and again, which saves looking them up. */
  readonly #successors: GroupSoFar[] = [];
  #group: GroupSoFar | undefined;
  /** The one group of a table without `by`. */
  readonly #whole: GroupSoFar | null;
  /** Where the cell that was read last ends, and where its text starts and ends within any quotes. */
  #at = 0;
  #start = 0;
  #end = 0;
  /** Of the last label, if that was an ISO date without quotes. Else 0. */
  #isoLength = 0;

  /** Null if the table's layout is not plain. */
  static open(reading: TableReading): PlainRows | null {
    const { table, index } = reading;
    const { values: columns, factors, by } = reading.plan;
    const used = [...columns, ...factors, ...index.columns, by].filter((column) => column >= 0);
    const isPlain = index.columns.length <= 1 && index.kind !== "text" && new Set(used).size === used.length;
    return isPlain && table.head.delimiter !== " " ? new PlainRows(reading) : null;
  }

  private constructor(reading: TableReading) {
    const { table, plan, index, groups } = reading;
    const { columns: header, delimiter } = table.head;
    this.#reading = reading;
    this.#roles = new Int32Array(header.length).fill(UNUSED);
    for (const [slot, column] of plan.values.entries()) if (column >= 0) this.#roles[column] = slot;
    for (const [at, column] of plan.factors.entries())
      if (column >= 0) this.#roles[column] = FIRST_FACTOR - at;
    for (const column of index.columns) this.#roles[column] = LABEL;
    if (plan.by >= 0) this.#roles[plan.by] = GROUP;
    this.#delimiter = delimiter === "" ? FEED : delimiter.charCodeAt(0);
    this.#isDated = isDated(index.kind);
    this.#whole = plan.by < 0 ? groups.named(null) : null;
  }

  /** The rows of a text, or null if it is declined. */
  read(text: string, firstLine: number): GroupedRow[] | null {
    const { index, values: reader, groups, levels, plan } = this.#reading;
    const mark =
      reader.decimal === "point"
        ? POINT
        : reader.decimal === "comma" && this.#delimiter !== COMMA
          ? COMMA
          : -1;
    const roles = this.#roles;
    const codes = this.#codes.of(text);
    const blank = blankValues(plan.values);
    const rows: GroupedRow[] = [];
    for (this.#at = 0; this.#at < text.length; ) {
      if (!this.#startsRow(codes)) return null;
      const values = blank.slice();
      const categories = plan.factors.length > 0 ? plan.factors.map(() => "") : null;
      let key = 0;
      let written = 0;
      let nameStart = 0;
      let nameEnd = 0;
      for (let column = 0; column < roles.length; column++) {
        const role = roles[column];
        if (role >= 0) {
          if (!this.#readDigits(codes, mark, values, role))
            values[role] = mark === POINT ? this.#readScientific(text, codes) : Number.NaN;
          if (!reader.isUsual(values[role])) return null;
        } else if (role === LABEL) {
          const moment = this.#readLabel(text, codes);
          if (moment === null) return null;
          ({ key, written } = moment);
        } else if (!this.#cell(codes)) return null;
        else if (role === GROUP) {
          nameStart = this.#start;
          nameEnd = this.#end;
        } else if (categories && role <= FIRST_FACTOR) {
          const category = levels.categoryOf(text.slice(this.#start, this.#end));
          if (category === null) return null;
          categories[FIRST_FACTOR - role] = category;
        }
        if (!this.#passEnd(codes, text.length, column === roles.length - 1)) return null;
      }
      if (Number.isNaN(key)) return null;
      const group = this.#whole ?? this.#findGroup(text, codes, nameStart, nameEnd);
      if (group.hasFailed || !(group.isUnitless || this.#settleUnits(group, values))) return null;
      const row = new SoundRow(key, written, firstLine + rows.length, values, group.name, group.number);
      if (categories) row.categories = categories;
      rows.push(row);
    }
    // Counted only now that the text is accepted.
    if (index.kind === "row") {
      for (const row of rows) {
        row.key = ++groups.of(row).rows;
        row.label = row.key;
        row.written = row.key;
      }
    }
    return rows;
  }

  #startsRow(codes: Uint8Array): boolean {
    const first = codes[this.#at];
    if (this.#isDated) return first >= ZERO || !COMMENT_MARKS.includes(first);
    const digit = (first === QUOTE || first === MINUS ? codes[this.#at + 1] : first) - ZERO;
    return digit >= 0 && digit <= 9;
  }

  #readLabel(text: string, codes: Uint8Array): Moment | null {
    const { index } = this.#reading;
    // A date is nearly always as long as the last, which saves searching for its end.
    const end = this.#at + this.#isoLength;
    const next = codes[end];
    const mayEnd = this.#isoLength > 0 && (next === this.#delimiter || next === FEED || next === RETURN);
    let moment = mayEnd ? index.readIso(codes, this.#at, end) : null;
    if (moment !== null) {
      this.#at = end;
      return moment;
    }
    if (!this.#cell(codes)) return null;
    moment = index.readIso(codes, this.#start, this.#end);
    this.#isoLength = moment !== null && this.#end === this.#at ? this.#end - this.#start : 0;
    return moment ?? index.readWithin(text, codes, this.#start, this.#end);
  }

  /** As `readPlainNumber`. It stores the value itself, since returning a double would allocate. */
  #readDigits(codes: Uint8Array, mark: number, values: number[], slot: number): boolean {
    let at = this.#at;
    let code = codes[at];
    while (code === SPACE) code = codes[++at];
    const isNegative = code === MINUS;
    if (isNegative) code = codes[++at];
    const first = at;
    let markAt = -1;
    let whole = 0;
    for (; ; code = codes[++at]) {
      if (code >= ZERO && code <= ZERO + 9) whole = 10 * whole + (code - ZERO);
      else if (code === mark && markAt < 0) markAt = at;
      else break;
    }
    const digits = at - first - Number(markAt >= 0);
    if (
      digits > 0 &&
      digits <= MAX_EXACT_DIGITS &&
      (code === this.#delimiter || code === FEED || code === RETURN)
    ) {
      this.#at = at;
      values[slot] = (isNegative ? -whole : whole) / POWERS_OF_TEN[markAt < 0 ? 0 : at - markAt - 1];
      return true;
    }
    return false;
  }

  #readScientific(text: string, codes: Uint8Array): number {
    const cell = this.#cell(codes) ? text.slice(this.#start, this.#end) : "";
    return SCIENTIFIC.test(cell) ? Number(cell) : Number.NaN;
  }

  /** Finds the end of a cell. False if it has quotes that do not simply enclose it. */
  #cell(codes: Uint8Array): boolean {
    let at = this.#at;
    const isQuoted = codes[at] === QUOTE;
    const stop = isQuoted ? QUOTE : this.#delimiter;
    if (isQuoted) at++;
    this.#start = at;
    let code = codes[at];
    while (code !== stop && code !== FEED && code !== RETURN && code !== QUOTE) code = codes[++at];
    this.#end = at;
    this.#at = isQuoted ? at + 1 : at;
    return isQuoted === (code === QUOTE);
  }

  #passEnd(codes: Uint8Array, length: number, isLast: boolean): boolean {
    const code = codes[this.#at++];
    if (!isLast) return code === this.#delimiter;
    if (code === RETURN && this.#at < length && codes[this.#at] === FEED) this.#at++;
    return code === FEED || code === RETURN;
  }

  #findGroup(text: string, codes: Uint8Array, start: number, end: number): GroupSoFar {
    const previous = this.#group;
    const guess = previous && this.#successors[previous.number];
    const isRight = guess && spell(codes, start, end, guess.name ?? "");
    this.#group = isRight ? guess : this.#reading.groups.named(text.slice(start, end).trim());
    if (previous && !isRight) this.#successors[previous.number] = this.#group;
    return this.#group;
  }

  /** Whether bare numbers suit the group's columns. If the text is declined later, the general path settles the same. */
  #settleUnits(group: GroupSoFar, values: number[]): boolean {
    const { units } = group;
    if (units.some(Boolean)) return false;
    for (const [slot, value] of values.entries()) if (showsUnit(value)) units[slot] = "";
    group.isUnitless = this.#reading.plan.values.every((column, slot) => column < 0 || units[slot] === "");
    return true;
  }
}
