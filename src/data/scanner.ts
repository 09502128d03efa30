import { InputError } from "../errors.ts";
import { DIALECTS, fold, isBlank, isMissing, isValue } from "./cells.ts";
import { findHeader, type Header, holdsWantedName, inventHeader, type Line } from "./header.ts";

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
const MOST_TEXT_LINES = 10_000;
const MOST_LINES_IN_CELL = 100;
const COMMENT = /^#(?!n\/a|\S+[!?])/i;
const NO_UNITS = /^[\s,;|–—-]{2,}$/;
const SUMMARY = /^\s*(grand |sub)?(totals?|sum|summe|gesamt|average|mean|median)\b/i;

interface OpenTable {
  head: TableHead;
  headerText: string;
  /** The columns in which the first row has a value. */
  valued: number[];
  /** The columns in which "Total" would mark a summary row. */
  labelling: number[];
  /** What was found so far, until the table is convincing. */
  withheld: (() => void)[] | null;
}

/** Sorts the lines of a text into tables, their rows and the prose around them, in one pass. */
export class TableScanner {
  readonly #name: string;
  readonly #wanted: ReadonlySet<string>;
  readonly #listener: ScanListener;
  #table: OpenTable | null = null;
  /** Lines since the last row. What follows tells whether they are a header, a footer or bad rows. */
  #above: Line[] = [];
  #lineCount = 0;
  #afterBlank = false;
  #runningOn: string[] = [];

  /** @param wanted column names that the user gave, which help to recognise the header. */
  constructor(name: string, wanted: readonly string[], listener: ScanListener) {
    this.#name = name;
    this.#wanted = new Set(wanted.map(fold));
    this.#listener = listener;
  }

  feed(text: string): void {
    this.#lineCount++;
    if (this.#runningOn.length === 0 && !hasOddQuotes(text)) {
      this.#take(text, this.#lineCount);
      return;
    }
    this.#runningOn.push(text);
    const record = this.#runningOn.join(" ");
    const first = this.#lineCount - this.#runningOn.length + 1;
    const dialects = this.#table ? [this.#table.head.dialect] : DIALECTS;
    if (!dialects.some((dialect) => hasOddQuotes(record) && dialect.runsOn(record))) {
      this.#runningOn = [];
      this.#take(record, first);
    } else if (this.#runningOn.length > MOST_LINES_IN_CELL) {
      this.#refuseOpenQuote();
    }
  }

  end(): void {
    if (this.#runningOn.length > 0) this.#refuseOpenQuote();
    const table = this.#table;
    if (table === null) return;
    this.#release(table);
    let attached = true;
    for (const line of this.#above) {
      const cells = table.head.dialect.split(line.text);
      attached &&= !line.afterBlank && isSpoiltRow(cells, table);
      if (attached) this.#listener.row({ line: line.number, cells });
      else this.#listener.text(line, "note");
    }
  }

  #refuseOpenQuote(): never {
    const line = this.#lineCount - this.#runningOn.length + 1;
    throw new InputError(`${this.#name}, line ${line}: a quotation mark is never closed`);
  }

  #take(text: string, number: number): void {
    const table = this.#table;
    if (table && this.#above.length === 0 && !this.#afterBlank) {
      const cells = table.head.dialect.split(text);
      // Files joined end to end repeat their header.
      if (text === table.headerText) return;
      if (table.withheld === null && text[0] !== "#" && isPlainRow(cells, table)) {
        this.#listener.row({ line: number, cells });
        return;
      }
    }
    if (isBlank(text)) {
      this.#afterBlank = true;
      return;
    }
    const line = { number, text, afterBlank: this.#afterBlank };
    this.#afterBlank = false;
    if (!COMMENT.test(text) && (this.#startTable(line) || (table && this.#continueTable(table, line)))) {
      this.#above = [];
    } else if (this.#above.push(line) > MOST_TEXT_LINES) {
      throw new InputError(
        `${this.#name} has no row of numbers in ${MOST_TEXT_LINES} lines from line ${this.#above[0].number}`,
      );
    }
  }

  #startTable(line: Line): boolean {
    const [above, previous] = [this.#above, this.#table];
    if (previous && above.length === 0) return false;
    const found = findHeader(above, line.text, this.#wanted);
    // A header such as "year,2019" would pass for a row.
    if (!found?.wanted && holdsWantedName(line.text, this.#wanted)) return false;
    const header = found ?? (previous ? null : inventHeader(line.text, above.length, this.#wanted));
    if (header === null) return false;
    const titles = above.slice(0, header.position);
    const headerLine = above.at(header.position);
    // Within a table, a line of words is a bad row unless something sets it apart as a header.
    const setApart = titles.some((title) => title.afterBlank) || headerLine?.afterBlank;
    const established = previous && (previous.withheld === null || previous.head.wanted > 0);
    if (established && header.wanted === 0 && (!setApart || COMMENT.test(headerLine?.text ?? "")))
      return false;

    for (const title of titles) this.#listener.text(title, "title");
    const adjacent = previous || !headerLine?.afterBlank ? titles : [];
    const block = adjacent.slice(
      Math.max(
        0,
        adjacent.findLastIndex((title) => title.afterBlank),
      ),
    );
    const title = block.map(({ text }) => text.replace(/^[\s"]+|[\s",;]+$/g, "")).join(" ");
    const cells = header.dialect.split(line.text);
    const head = { ...header, title };
    const valued = [...cells.keys()].filter((column) => isValue(cells[column]));
    const labelling = SUMMARY.test(cells[0]) ? valued : [0, ...valued];
    const withheld = [() => this.#listener.table(head)];
    const table = { head, headerText: headerLine?.text ?? "", valued, labelling, withheld };
    this.#table = table;

    for (const between of above.slice(header.position + 1)) {
      const parts = header.dialect.split(between.text);
      const isRow = parts.some(isValue) || (parts.every(isMissing) && !NO_UNITS.test(between.text));
      if (isRow && !COMMENT.test(between.text)) this.#emit(table, { line: between.number, cells: parts });
      else withheld.push(() => this.#listener.text(between, "units"));
    }
    this.#emit(table, { line: line.number, cells });
    if (header.wanted > 0 && cells.every((cell) => isValue(cell) || isMissing(cell))) this.#release(table);
    return true;
  }

  #continueTable(table: OpenTable, line: Line): boolean {
    const { dialect } = table.head;
    const cells = dialect.split(line.text);
    const alike = table.valued.filter((i) => i < cells.length && (isValue(cells[i]) || isMissing(cells[i])));
    const isProse = !cells.some(isValue) && !cells.every(isMissing);
    if (isProse || 2 * alike.length < table.valued.length || line.text === table.headerText) return false;
    if (table.labelling.some((column) => SUMMARY.test(cells[column] ?? ""))) return false;
    if (table.withheld && table.head.wanted === 0 && holdsWantedName(line.text, this.#wanted)) return false;

    // In a single column, an empty line may be a missing value.
    if (line.afterBlank && dialect.delimiter === "") {
      this.#listener.text({ ...line, number: line.number - 1, text: "" }, "note");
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

/** A last line with one word in every column is a bad row, not a footer. */
function isSpoiltRow(cells: string[], { head }: OpenTable): boolean {
  const isTerse = (cell: string): boolean => /^\s*\S+\s*$/.test(cell) && !SUMMARY.test(cell);
  return cells.length === head.columns.length && cells.every(isTerse) && !/^(#|source|note)/i.test(cells[0]);
}

/** The quick test that nearly every row passes: its first and last values end in a digit. */
function isPlainRow(cells: string[], { valued }: OpenTable): boolean {
  if (valued[0] > 0 && SUMMARY.test(cells[0] ?? "")) return false;
  return endsInDigit(cells[valued[0]]) && endsInDigit(cells[valued[valued.length - 1]]);
}

function endsInDigit(cell = ""): boolean {
  const code = cell.charCodeAt(cell.length - 1);
  return code >= 48 && code <= 57;
}

function hasOddQuotes(text: string): boolean {
  let odd = false;
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) odd = !odd;
  return odd;
}
