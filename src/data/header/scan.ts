import { InputError } from "../../base/errors.ts";
import { fold } from "../cells/cells.ts";
import { COMMAS } from "../cells/dialects.ts";
import { RecordJoiner } from "../cells/records.ts";
import type { Block, RawRow, TextBlock } from "../container/block.ts";
import { readBlocks } from "../container/formats.ts";
import type { Notify, Source } from "../source.ts";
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

/** Finds the tables in one sheet or file. */
interface PartReader {
  read(block: Block): void;
  end(): void;
}

/** What rows pass through on their way from a scan to the selection, in that order. */
function chain(name: string, choice: TableChoice, selection: Selection): ScanListener {
  const { where, by, section, literal, upright } = choice;
  const links: [isNeeded: boolean, link: (next: ScanListener) => ScanListener][] = [
    [!literal, (next) => new PackedNames(next)],
    [Boolean(where?.size), (next) => new WhereFilter(next, name, where ?? new Map())],
    [!literal && !upright, (next) => new Transposer(next, { ...choice, name })],
    // A group of another period than the first is to be reported, not left out as another section.
    [
      !literal && (by === undefined || section !== undefined),
      (next) => new PeriodSections(next, section !== undefined),
    ],
  ];
  return links.reduceRight<ScanListener>(
    (next, [isNeeded, link]) => (isNeeded ? link(next) : next),
    selection,
  );
}

function headOf(columns: string[], { wanted }: TableChoice, rowWord: "line" | "row"): TableHead {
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

/** The first line is the header, and every other a row. */
function literalLines(
  name: string,
  choice: TableChoice,
  listener: ScanListener,
): Pick<TableScanner, "feed" | "end"> {
  const records = new RecordJoiner(name);
  return {
    feed(line) {
      const record = records.add(line, COMMAS);
      if (record === null) return;
      if (records.start === 1) listener.table(headOf(COMMAS.split(record), choice, "line"));
      else listener.row({ line: records.start, cells: COMMAS.split(record) });
    },
    end: () => records.end(),
  };
}

function partReader(first: Block, name: string, choice: TableChoice, listener: ScanListener): PartReader {
  if ("columns" in first) {
    listener.table(headOf(first.columns, choice, "row"));
    return {
      read(block) {
        if ("rows" in block) for (const row of block.rows) listener.row(row);
      },
      end: () => listener.end(),
    };
  }
  const scanner =
    choice.literal && !first.numbers
      ? literalLines(name, choice, listener)
      : new TableScanner(
          name,
          choice.wanted,
          first.numbers ? new TypedCells(listener, first.numbers) : listener,
        );
  return {
    read(block) {
      if ("lines" in block) for (const line of block.lines) scanner.feed(line);
    },
    end() {
      scanner.end();
      listener.end();
    },
  };
}

/** The rows of the chosen table, a batch for each block. */
export async function* scan(
  source: Source,
  choice: TableChoice,
  selection: Selection,
  notify: Notify,
): AsyncGenerator<RawRow[]> {
  const { name } = source;
  const listener = chain(name, choice, selection);
  let reader: PartReader | undefined;
  for await (const block of readBlocks(source, { ...choice, notify })) {
    if (reader === undefined || block.part !== selection.part) {
      reader?.end();
      selection.part = block.part;
      reader = partReader(block, name, choice, listener);
    }
    reader.read(block);
    if (selection.rows.length > 0) yield selection.rows.splice(0);
  }
  if (reader === undefined) throw new InputError(`${name} is empty`);
  reader.end();
  if (selection.rows.length > 0) yield selection.rows;
  selection.account();
}
