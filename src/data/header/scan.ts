import { InputError } from "../../base/errors.ts";
import { fold } from "../cells/cells.ts";
import { COMMAS } from "../cells/dialects.ts";
import { RecordJoiner } from "../cells/records.ts";
import type { Block, RawRow, TextBlock } from "../container/block.ts";
import { readBlocks } from "../container/formats.ts";
import { splitLines } from "../container/lines.ts";
import type { Notify, Source } from "../source.ts";
import { ImpliedYears } from "./implied-years.ts";
import { Relay, type ScanListener, type TableHead } from "./listener.ts";
import { PeriodSections } from "./period-sections.ts";
import { TableScanner } from "./scanner.ts";
import type { SectionChoice, Selection } from "./selection.ts";
import { PackedNames, Transposer } from "./transpose.ts";
import { type Conditions, WhereFilter } from "./where.ts";

export interface TableChoice extends SectionChoice {
  /** Column names that the user gave. */
  wanted: readonly string[];
  where?: Conditions;
  by?: string;
  /** Leave a table with dates across as it stands. */
  upright?: boolean;
  literal?: boolean;
  encoding?: string;
  firstRelease?: boolean;
}

/** Whole lines from amid the chosen table. Whoever reads them all as rows says so, and otherwise they are scanned. */
export interface PlainText {
  text: string;
  firstLine: number;
  linesTaken: number;
}

/** What rows pass through on their way from a scan to the selection, in that order. */
function chain(name: string, choice: TableChoice, selection: Selection, notify: Notify): ScanListener[] {
  const { where, by, section, literal, upright, firstRelease } = choice;
  const links: [isNeeded: boolean, link: (next: ScanListener) => ScanListener][] = [
    [!literal, (next) => new PackedNames(next)],
    [!literal && !firstRelease, (next) => new ImpliedYears(next, name, notify)],
    [Boolean(where?.size), (next) => new WhereFilter(next, name, where ?? new Map())],
    [!literal && !upright, (next) => new Transposer(next, { ...choice, name })],
    // A group of another period than the first is to be reported, not left out as another section.
    [
      !literal && (by === undefined || section !== undefined),
      (next) => new PeriodSections(next, section !== undefined),
    ],
  ];
  const listeners: ScanListener[] = [selection];
  for (const [isNeeded, link] of links.reverse()) if (isNeeded) listeners.unshift(link(listeners[0]));
  return listeners;
}

function describeHead(columns: string[], { wanted }: TableChoice, rowWord: "line" | "row"): TableHead {
  const folded = new Set(wanted.map(fold));
  return {
    columns,
    wanted: columns.filter((name) => folded.has(fold(name))).length,
    title: "",
    delimiter: "",
    rowWord,
  };
}

/** Gives a sheet's rows back the numbers that their text was made from. */
class TypedCells extends Relay {
  readonly #numbers: NonNullable<TextBlock["numbers"]>;

  constructor(next: ScanListener, numbers: NonNullable<TextBlock["numbers"]>) {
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
function literalLines(name: string, choice: TableChoice, listener: ScanListener): LineScanner {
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
  first: Block,
  name: string,
  choice: TableChoice,
  listener: ScanListener,
): LineScanner | null {
  if ("columns" in first) {
    listener.table(describeHead(first.columns, choice, "row"));
    return null;
  }
  if (first.numbers) return new TableScanner(name, choice.wanted, new TypedCells(listener, first.numbers));
  return choice.literal
    ? literalLines(name, choice, listener)
    : new TableScanner(name, choice.wanted, listener);
}

/** The rows of the chosen table, a batch for each block. Where a block may be all rows, its text is offered first. */
export async function* scan(
  source: Source,
  choice: TableChoice,
  selection: Selection,
  notify: Notify,
): AsyncGenerator<RawRow[] | PlainText> {
  const { name } = source;
  const listeners = chain(name, choice, selection, notify);
  const [listener] = listeners;
  let scanner: LineScanner | null | undefined;
  const endPart = (): void => {
    scanner?.end();
    listener.end();
  };
  for await (const block of readBlocks(source, { ...choice, notify })) {
    if (scanner === undefined || block.part !== selection.part) {
      endPart();
      selection.part = block.part;
      scanner = openPart(block, name, choice, listener);
    }
    if ("rows" in block) {
      for (const row of block.rows) listener.row(row);
    } else if (scanner) {
      const offer = { text: block.text, firstLine: scanner.records.lineCount + 1, linesTaken: 0 };
      if (scanner.isAmongRows && listeners.every(({ passesRows }) => passesRows)) yield offer;
      scanner.records.skip(offer.linesTaken);
      if (offer.linesTaken === 0) for (const line of splitLines(block.text)) scanner.feed(line);
    }
    if (selection.rows.length > 0) yield selection.rows.splice(0);
  }
  if (scanner === undefined) throw new InputError(`${name} is empty`);
  endPart();
  if (selection.rows.length > 0) yield selection.rows;
  selection.account();
}
