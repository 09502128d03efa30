import { InputError } from "../base/errors.ts";
import { fold, isBlank, isMissing, isValue } from "./cells.ts";
import { isDate } from "./dates.ts";
import { findHeader, type Header, holdsWantedName, inventHeader, type Line, titleOf } from "./header.ts";
import { RecordJoiner } from "./records.ts";
import { isEarlyRow, isPlainRow, isRow, isSpoiltRow, type RowShape, shapeOf } from "./row-shape.ts";

export interface RawRow {
  line: number;
  cells: string[];
}

export interface TableHead extends Header {
  /** The text directly above the header. */
  title: string;
}

export interface ScanListener {
  table(head: TableHead): void;
  row(row: RawRow): void;
  /** A line that is no row: a `title` above a header, `units` below one, or a `note` in or under a table. */
  text(line: Line, role: "title" | "units" | "note"): void;
}

/** Export details ("Rows,108") look like a short table, so a doubtful one must reach this length. */
const CONVINCING_ROWS = 5;
const MAX_TEXT_LINES = 10_000;
const COMMENT = /^#(?!n\/a|\S+[!?])/i;

interface OpenTable {
  head: TableHead;
  headerText: string;
  shape: RowShape;
  /** What was found so far, until the table is convincing. */
  withheld: (() => void)[] | null;
}

/** Whether `text` carries on with the table, and what looks like a header above it is a remark or a bad row. */
function interrupts(header: Header, text: string, { head, shape }: OpenTable): boolean {
  const cells = head.dialect.split(text);
  if (cells.length !== head.columns.length || !isRow(cells, shape)) return false;
  const namesTooFew = header.columns.filter(Boolean).length < Math.min(2, cells.length - 1);
  return namesTooFew || header.dialect.delimiter !== head.dialect.delimiter || isDate(header.columns[0]);
}

/** Sorts the lines of a text into tables, their rows and the prose around them, in one pass. */
export class TableScanner {
  readonly #name: string;
  readonly #wanted: ReadonlySet<string>;
  readonly #listener: ScanListener;
  readonly #records: RecordJoiner;
  #table: OpenTable | null = null;
  /** Lines since the last row. What follows tells whether they are a header, a footer or bad rows. */
  #above: Line[] = [];
  #afterBlank = false;
  #latestBlank = "";

  /** @param wanted column names that the user gave, which help to recognise the header. */
  constructor(name: string, wanted: readonly string[], listener: ScanListener) {
    this.#name = name;
    this.#wanted = new Set(wanted.map(fold));
    this.#listener = listener;
    this.#records = new RecordJoiner(name);
  }

  feed(line: string): void {
    const record = this.#records.add(line, this.#table?.head.dialect);
    if (record !== null) this.#take(record, this.#records.start);
  }

  end(): void {
    this.#records.end();
    const table = this.#table;
    if (table === null) return;
    this.#release(table);
    let attached = true;
    for (const line of this.#above) {
      const cells = table.head.dialect.split(line.text);
      attached &&= !line.afterBlank && isSpoiltRow(cells, table.head.columns.length);
      if (attached) this.#listener.row({ line: line.number, cells });
      else this.#listener.text(line, "note");
    }
  }

  #take(text: string, number: number): void {
    const table = this.#table;
    if (table && this.#above.length === 0 && !this.#afterBlank) {
      const cells = table.head.dialect.split(text);
      // Files joined end to end repeat their header.
      if (text === table.headerText) return;
      if (table.withheld === null && text[0] !== "#" && isPlainRow(cells, table.shape)) {
        this.#listener.row({ line: number, cells });
        return;
      }
    }
    if (isBlank(text)) {
      this.#afterBlank = true;
      this.#latestBlank = text.trim();
      return;
    }
    const line = { number, text, afterBlank: this.#afterBlank };
    this.#afterBlank = false;
    if (!COMMENT.test(text) && (this.#startTable(line) || (table && this.#continueTable(table, line)))) {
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
    const header = findHeader(above, text, this.#wanted);
    // A header such as "year,2019" would pass for a row.
    if (!header?.wanted && holdsWantedName(text, this.#wanted)) return null;
    if (previous === null) return header ?? inventHeader(text, above.length, this.#wanted);
    if (header === null || (previous.withheld && previous.head.wanted === 0)) return header;

    // Within a table, a line of words is a note or a bad row unless something marks it as a header.
    const headerText = above[header.position].text;
    if (COMMENT.test(headerText)) return headerText === previous.headerText ? header : null;
    if (header.wanted > 0) return header;
    const setApart = above.slice(0, header.position + 1).some((line) => line.afterBlank);
    return setApart && !interrupts(header, text, previous) ? header : null;
  }

  #startTable(line: Line): boolean {
    const header = this.#headerFor(line);
    if (header === null) return false;
    const above = this.#above;
    const titles = above.slice(0, header.position);
    const headerLine = above.at(header.position);
    for (const title of titles) this.#listener.text(title, "title");
    // What stands apart above the first table describes the whole file.
    const head = { ...header, title: this.#table || !headerLine?.afterBlank ? titleOf(titles) : "" };
    const cells = header.dialect.split(line.text);
    const withheld = [() => this.#listener.table(head)];
    const table = { head, headerText: headerLine?.text ?? "", shape: shapeOf(cells), withheld };
    this.#table = table;

    for (const between of above.slice(header.position + 1)) {
      const row = { line: between.number, cells: header.dialect.split(between.text) };
      if (isEarlyRow(row.cells) && !COMMENT.test(between.text)) this.#emit(table, row);
      else withheld.push(() => this.#listener.text(between, "units"));
    }
    this.#emit(table, { line: line.number, cells });
    if (header.wanted > 0 && cells.every((cell) => isValue(cell) || isMissing(cell))) this.#release(table);
    return true;
  }

  #continueTable(table: OpenTable, line: Line): boolean {
    const { dialect } = table.head;
    const cells = dialect.split(line.text);
    if (!isRow(cells, table.shape) || line.text === table.headerText) return false;
    if (table.withheld && table.head.wanted === 0 && holdsWantedName(line.text, this.#wanted)) return false;

    // A row of empty cells, or an empty line in a single column, may be a missing observation.
    if (line.afterBlank && (dialect.delimiter === "" || this.#latestBlank !== "")) {
      this.#listener.text({ ...line, number: line.number - 1, text: this.#latestBlank }, "note");
    }
    // The table goes on, so the lines in between were rows, which their reader will refuse by name.
    for (const between of this.#above) {
      if (COMMENT.test(between.text)) this.#listener.text(between, "note");
      else this.#emit(table, { line: between.number, cells: dialect.split(between.text) });
    }
    this.#emit(table, { line: line.number, cells });
    return true;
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
