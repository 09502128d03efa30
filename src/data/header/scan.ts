import { InputError } from "../../base/errors.ts";
import { countWanted, fold } from "../cells/cells.ts";
import { COMMAS } from "../cells/dialects.ts";
import { RecordJoiner } from "../cells/records.ts";
import { splitLines } from "../container/lines.ts";
import type { Piece, RawRow, TextPiece } from "../container/piece.ts";
import type { Rules } from "../rules.ts";
import type { Notify } from "../source.ts";
import { ImpliedYears } from "./implied-years.ts";
import { Relay, type ScanListener, type TableHead } from "./listener.ts";
import { PeriodSections } from "./period-sections.ts";
import { TableScanner } from "./scanner.ts";
import { type SectionChoice, Selection } from "./selection.ts";
import { Stacker } from "./stack.ts";
import { PackedNames, Transposer } from "./transpose.ts";
import { type Conditions, WhereFilter } from "./where.ts";

export interface TableChoice extends SectionChoice {
  /** Column names that the user gave. */
  wanted: readonly string[];
  where?: Conditions;
  by?: string;
  stack?: boolean;
  encoding?: string;
  rules: Rules;
}

/** What rows pass through on their way from a scan to the selection, in that order. */
function chain(name: string, choice: TableChoice, selection: Selection, notify: Notify): ScanListener[] {
  const { where, by, section, stack = false, rules } = choice;
  const links: [isNeeded: boolean, link: (next: ScanListener) => ScanListener][] = [
    [rules.findsTables, (next) => new PackedNames(next)],
    [rules.impliesYears, (next) => new ImpliedYears(next, name, notify)],
    [Boolean(where?.size), (next) => new WhereFilter(next, name, where ?? new Map(), rules.mergesLevels)],
    [stack, (next) => new Stacker(next, name, choice)],
    [rules.turnsDatesAcross && !stack, (next) => new Transposer(next, { ...choice, name })],
    // A group of another period than the first is to be reported, not left out as another section.
    [
      rules.findsTables && (by === undefined || section !== undefined),
      (next) => new PeriodSections(next, section !== undefined),
    ],
  ];
  const listeners: ScanListener[] = [selection];
  for (const [isNeeded, link] of links.reverse()) if (isNeeded) listeners.unshift(link(listeners[0]));
  return listeners;
}

function describeHead(columns: string[], { wanted }: TableChoice, rowWord: "line" | "row"): TableHead {
  return {
    columns,
    wanted: countWanted(columns, new Set(wanted.map(fold))),
    title: "",
    delimiter: "",
    rowWord,
  };
}

/** Gives a sheet's rows back the numbers that their text was made from. */
class TypedCells extends Relay {
  readonly #numbers: NonNullable<TextPiece["numbers"]>;

  constructor(next: ScanListener, numbers: NonNullable<TextPiece["numbers"]>) {
    super(next);
    this.#numbers = numbers;
  }

  override row({ line, cells }: RawRow): void {
    // Text that was pasted into one column is cut into more cells than the sheet has.
    const numbers = this.#numbers[line - 1]?.map((number, at) =>
      Number(cells[at]) === number ? number : undefined,
    );
    this.next.row({ line, cells, numbers });
  }
}

type LineScanner = Pick<TableScanner, "feed" | "end" | "records" | "isAmongRows">;

/** The first line is the header, and every other a row. */
function strictLines(name: string, choice: TableChoice, listener: ScanListener): LineScanner {
  const records = new RecordJoiner(name);
  return {
    records,
    get isAmongRows() {
      return records.isClear && records.lineCount > 0;
    },
    feed(line) {
      const record = records.add(line, COMMAS);
      if (record === null) return;
      if (records.start === 1)
        listener.table({ ...describeHead(COMMAS.split(record), choice, "line"), delimiter: "," });
      else listener.row({ line: records.start, cells: COMMAS.split(record) });
    },
    end: () => records.end(),
  };
}

/** Starts on a sheet or a file. Null if its format names the columns, so that there is nothing to scan. */
function openPart(
  first: Piece,
  name: string,
  choice: TableChoice,
  listener: ScanListener,
): LineScanner | null {
  if ("columns" in first) {
    listener.table(describeHead(first.columns, choice, "row"));
    return null;
  }
  if (first.numbers) return new TableScanner(name, choice, new TypedCells(listener, first.numbers));
  return choice.rules.findsTables
    ? new TableScanner(name, choice, listener)
    : strictLines(name, choice, listener);
}

/** Reads whole lines from amid a table straight from their text, a row each. Null leaves them to be cut into cells. */
export type LineReader<Item> = (text: string, firstLine: number) => Item[] | null;

/** Takes a source piece by piece, and gives the rows of the chosen table in each. */
export class Scan {
  readonly selection: Selection;
  readonly #name: string;
  readonly #choice: TableChoice;
  readonly #listeners: ScanListener[];
  /** Undefined before the first piece. */
  #scanner: LineScanner | null | undefined;

  constructor(name: string, choice: TableChoice, notify: Notify) {
    this.selection = new Selection(name, choice, notify);
    this.#name = name;
    this.#choice = choice;
    this.#listeners = chain(name, choice, this.selection, notify);
  }

  cut(piece: Piece): RawRow[] {
    const [listener] = this.#listeners;
    if (this.#scanner === undefined || piece.part !== this.selection.part) {
      this.#endPart();
      this.selection.part = piece.part;
      this.#scanner = openPart(piece, this.#name, this.#choice, listener);
    }
    if ("rows" in piece) for (const row of piece.rows) listener.row(row);
    else for (const line of splitLines(piece.text)) this.#scanner?.feed(line);
    return this.selection.rows.splice(0);
  }

  /** In place of `cut`, where the piece may be nothing but rows. Null if it has to be cut after all. */
  readWhole<Item>(piece: Piece, read: LineReader<Item>): Item[] | null {
    const scanner = this.#scanner;
    if ("rows" in piece || piece.part !== this.selection.part || !scanner?.isAmongRows) return null;
    if (!this.#listeners.every(({ passesRows }) => passesRows)) return null;
    const rows = read(piece.text, scanner.records.lineCount + 1);
    scanner.records.skip(rows?.length ?? 0);
    return rows;
  }

  /** The rows that only the end of the source shows to be such. */
  end(): RawRow[] {
    if (this.#scanner === undefined) throw new InputError(`${this.#name} is empty`);
    this.#endPart();
    return this.selection.rows.splice(0);
  }

  #endPart(): void {
    this.#scanner?.end();
    this.#listeners[0].end();
  }
}
