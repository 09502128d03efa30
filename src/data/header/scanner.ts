import { InputError } from "../../base/errors.ts";
import { countWanted, fold, isBlank, isMissing, isValue } from "../cells/cells.ts";
import { RecordJoiner } from "../cells/records.ts";
import type { RawRow } from "../container/piece.ts";
import type { Rules } from "../rules.ts";
import { isDate } from "../time/dates.ts";
import { findHeaderOfDates } from "./across.ts";
import { DetailFinder, FIELD_WIDTHS } from "./details.ts";
import {
  asksForNoHeader,
  findHeader,
  findHeaderAboveGaps,
  type Header,
  holdsWantedName,
  inventHeader,
  numbersUnnamedColumns,
  titleOf,
} from "./header.ts";
import type { Line, ScanListener } from "./listener.ts";
import {
  describeRow,
  isEarlyRow,
  isPlainRow,
  isRow,
  isSpoiltRow,
  lacksValues,
  type RowShape,
} from "./row-shape.ts";
import { withSecondRow } from "./two-rows.ts";

/** Export details ("Rows,108") look like a short table, so a doubtful one must reach this length. */
const CONVINCING_ROWS = 5;
const MAX_TEXT_LINES = 10_000;
const COMMENT = /^#(?!n\/a|\S+[!?])/i;

interface OpenTable {
  head: Header;
  headerText: string;
  /** Null for a table with dates across, whose rows may be all gaps. */
  shape: RowShape | null;
  /** What was found so far, until the table is convincing. */
  withheld: (() => void)[] | null;
}

/** Whether `text` carries on with the table, and what looks like a header above it is a remark or a bad row. */
function interrupts(header: Header, text: string, { head, shape }: OpenTable): boolean {
  const cells = head.dialect.split(text);
  if (shape === null || cells.length !== head.columns.length || !isRow(cells, shape)) return false;
  const namesTooFew = header.columns.filter(Boolean).length < Math.min(2, cells.length - 1);
  return namesTooFew || header.dialect.delimiter !== head.dialect.delimiter || isDate(header.columns[0]);
}

/** Sorts the lines of a text into tables, their rows and the prose around them, in one pass. */
export class TableScanner {
  readonly #name: string;
  readonly #wanted: ReadonlySet<string>;
  readonly #rules: Rules;
  readonly #listener: ScanListener;
  readonly records: RecordJoiner;
  readonly #details = new DetailFinder((text, number, isDetail) => this.#take(text, number, isDetail));
  #table: OpenTable | null = null;
  /** `#`, and MATLAB's `%` or C's `//` in a text that opens with one. */
  #comment: RegExp | undefined;
  /** Lines since the last row. What follows tells whether they are a header, a footer or bad rows. */
  #above: Line[] = [];
  #afterBlank = false;
  #latestBlank = "";

  /** @param wanted column names that the user gave, which help to recognise the header. */
  constructor(
    name: string,
    { wanted, rules }: { wanted: readonly string[]; rules: Rules },
    listener: ScanListener,
  ) {
    this.#rules = rules;
    this.#name = name;
    this.#wanted = new Set(wanted.map(fold));
    this.#listener = listener;
    this.records = new RecordJoiner(name);
  }

  feed(line: string): void {
    this.#comment ??= /^(%|\/\/)/.test(line) ? /^(#|%|\/\/)/ : COMMENT;
    const record = this.records.add(line, this.#table?.head.dialect);
    if (record === null || this.#details.holds(record, this.records.start)) return;
    this.#take(record, this.records.start, false);
  }

  /** Whether a next line of plain values would simply be a row of the open table. */
  get isAmongRows(): boolean {
    const isBetweenRows =
      this.#above.length === 0 && !this.#afterBlank && this.#details.isEmpty && this.records.isClear;
    return isBetweenRows && this.#table?.withheld === null && this.#table.shape !== null;
  }

  end(): void {
    this.records.end();
    this.#details.release();
    const table = this.#table;
    if (table === null) {
      this.#takeGaps();
      return;
    }
    this.#release(table);
    let attached = true;
    for (const line of this.#above) {
      const cells = table.head.dialect.split(line.text);
      attached &&= !line.afterBlank && isSpoiltRow(cells, table.head.columns.length);
      if (attached) this.#listener.row({ line: line.number, cells });
      else this.#listener.text(line, "note");
    }
  }

  #takeGaps(): void {
    const lines = this.#above.filter(({ text }) => !this.#isComment(text));
    const header = findHeaderAboveGaps(lines, this.#wanted);
    if (header === null) return;
    this.#release(this.#open(header, lines[0], null));
    for (const { number, text } of lines.slice(1))
      this.#listener.row({ line: number, cells: header.dialect.split(text) });
  }

  #isComment(text: string): boolean {
    return this.#comment?.test(text) === true;
  }

  #take(text: string, number: number, isDetail: boolean): void {
    const table = this.#table;
    if (table?.shape && this.#above.length === 0 && !this.#afterBlank) {
      const cells = table.head.dialect.split(text, table.head.columns.length);
      // Files joined end to end repeat their header.
      if (text === table.headerText) return;
      if (
        table.withheld === null &&
        text[0] !== "#" &&
        text[0] !== "%" &&
        text[0] !== "/" &&
        isPlainRow(cells, table.shape)
      ) {
        this.#listener.row({ line: number, cells });
        return;
      }
    }
    if (isBlank(text)) {
      this.#afterBlank = true;
      this.#details.arm();
      this.#latestBlank = text.trim();
      return;
    }
    const line = { number, text, isDetail, afterBlank: this.#afterBlank };
    this.#afterBlank = false;
    const isProse = isDetail || this.#isComment(text) || FIELD_WIDTHS.test(text);
    if (
      !isProse &&
      (this.#startAcross(line) || this.#startTable(line) || (table && this.#continueTable(table, line)))
    ) {
      this.#above = [];
    } else if (this.#above.push(line) > MAX_TEXT_LINES) {
      throw new InputError(
        `${this.#name} has no row of numbers in ${MAX_TEXT_LINES} lines from line ${this.#above[0].number}`,
      );
    }
  }

  /** The header of the table that this line would begin, if it begins one. */
  #headerFor({ text }: Line): Header | null {
    const [above, previous] = [this.#above, this.#table];
    if (previous && above.length === 0) return null;
    // Under dates across, a row of a series that is wanted has that name in it.
    if (previous?.shape === null && previous.head.dialect.split(text).length === previous.head.columns.length)
      return null;
    const found = findHeader(above, text, this.#wanted);
    const header = found && this.#rules.joinsHeaderRows ? withSecondRow(found, above, this.#wanted) : found;
    if (above.length === 0 && numbersUnnamedColumns(text)) return null;
    // A header such as "year,2019" would pass for a row.
    if (!header?.wanted && holdsWantedName(text, this.#wanted)) return null;
    if (previous === null) {
      const invented = header?.wanted ? null : inventHeader(text, above.length, this.#wanted);
      return invented?.wanted && (header === null || this.#isComment(above[header.position].text))
        ? invented
        : (header ?? invented);
    }
    if (header === null || (previous.withheld && previous.head.wanted === 0)) return header;

    // Within a table, a line of words is a note or a bad row unless something marks it as a header.
    const headerText = above[header.position].text;
    if (this.#isComment(headerText)) return headerText === previous.headerText ? header : null;
    if (header.wanted > 0) return header;
    const setApart = above.slice(0, header.position + 1).some((line) => line.afterBlank);
    return setApart && !interrupts(header, text, previous) ? header : null;
  }

  #open(header: Header, headerLine: Line | undefined, shape: RowShape | null): OpenTable {
    const titles = this.#above.slice(0, header.position);
    for (const title of titles) this.#listener.text(title, "title");
    // What stands apart above the first table describes the whole file.
    const title = this.#table || !headerLine?.afterBlank ? titleOf(titles) : "";
    const { columns, wanted, dialect } = header;
    const announce = (): void =>
      this.#listener.table({ columns, wanted, title, delimiter: dialect.delimiter, rowWord: "line" });
    this.#table = { head: header, headerText: headerLine?.text ?? "", shape, withheld: [announce] };
    return this.#table;
  }

  /** A header of dates would pass for a row, so it is recognised by itself and not from the row below it. */
  #startAcross(line: Line): boolean {
    const previous = this.#table;
    const isWithinTable =
      previous && previous.withheld === null && this.#above.length === 0 && !line.afterBlank;
    const found = isWithinTable
      ? null
      : findHeaderOfDates(
          line.text,
          this.#above.at(-1)?.text ?? (line.afterBlank ? "" : previous?.headerText),
        );
    if (found === null || (asksForNoHeader(this.#wanted) && isValue(found.columns[0]))) return false;
    const wanted = countWanted(found.columns, this.#wanted);
    this.#release(this.#open({ ...found, wanted, position: this.#above.length }, line, null));
    return true;
  }

  #startTable(line: Line): boolean {
    const header = this.#headerFor(line);
    if (header === null) return false;
    const above = this.#above;
    const cells = header.dialect.split(line.text);
    const shape = describeRow(cells, header.columns);
    const table = this.#open(header, above.at(header.position), shape);
    const isWanted = (column: number): boolean => this.#wanted.has(fold(header.columns[column] ?? ""));
    const mayLackValues = this.#rules.countsEmptyFirstRows && shape.dated < 0;
    for (const between of above.slice(header.position + (header.lines ?? 1))) {
      const row = { line: between.number, cells: header.dialect.split(between.text) };
      const isText = this.#isComment(between.text) || FIELD_WIDTHS.test(between.text);
      const isData =
        isEarlyRow(row.cells, between.isDetail) ||
        (mayLackValues && !between.isDetail && lacksValues(row.cells, shape, isWanted));
      if (!isText && isData) this.#emit(table, row);
      else this.#defer(table, () => this.#listener.text(between, "units"));
    }
    this.#emit(table, { line: line.number, cells });
    if (header.wanted > 0 && cells.every((cell) => isValue(cell) || isMissing(cell))) this.#release(table);
    return true;
  }

  #continueTable(table: OpenTable, line: Line): boolean {
    const { dialect } = table.head;
    const cells = dialect.split(line.text);
    const fits = table.shape ? isRow(cells, table.shape) : 2 * cells.length > table.head.columns.length;
    if (!fits || line.text === table.headerText) return false;
    if (table.withheld && table.head.wanted === 0 && holdsWantedName(line.text, this.#wanted)) return false;

    // A row of empty cells, or an empty line in a single column, may be a missing observation.
    if (line.afterBlank && (dialect.delimiter === "" || this.#latestBlank !== "")) {
      this.#listener.text({ ...line, number: line.number - 1, text: this.#latestBlank }, "note");
    }
    // The table goes on, so the lines in between were rows, which their reader will refuse by name.
    for (const between of this.#above) {
      if (this.#isComment(between.text) || table.shape === null) this.#listener.text(between, "note");
      else this.#emit(table, { line: between.number, cells: dialect.split(between.text) });
    }
    this.#emit(table, { line: line.number, cells });
    return true;
  }

  #defer(table: OpenTable, announce: () => void): void {
    if (table.withheld === null) announce();
    else table.withheld.push(announce);
  }

  #emit(table: OpenTable, row: RawRow): void {
    if (table.withheld === null) this.#listener.row(row);
    else if (table.withheld.push(() => this.#listener.row(row)) > CONVINCING_ROWS) this.#release(table);
  }

  #release(table: OpenTable): void {
    const { withheld } = table;
    table.withheld = null;
    for (const announce of withheld ?? []) announce();
  }
}
