import { InputError } from "../../base/errors.ts";
import { isMissing, isValue } from "../cells/cells.ts";
import { dialectOf } from "../cells/dialects.ts";
import { readPieces } from "../container/formats.ts";
import type { RawRow } from "../container/piece.ts";
import { mapBatch, type Notify, QUIET, type Source } from "../source.ts";
import { namesakes } from "./columns.ts";
import type { TableHead } from "./listener.ts";
import { isDateUnder } from "./row-shape.ts";
import { type LineReader, Scan, type TableChoice } from "./scan.ts";
import type { Selection } from "./selection.ts";
import { noMatch } from "./where.ts";

/** The chosen table of a source, as text. */
export interface RawTable {
  name: string;
  live: boolean;
  head: TableHead;
  /** The prose above it, and the details under its header. */
  preamble: string[];
  /** The first rows: those that have arrived, and more until `enough` is content. They stay to be read. */
  peek(enough?: (rows: RawRow[]) => boolean): Promise<RawRow[]>;
  /**
   * Shows `visit` the rows from the first on, until it returns true. A file is read to its end if need be, a
   * second time. Of a stream it sees the rows that have arrived, and more only while `waits` is true.
   *
   * @param skims whether a row from every few dozen will do, beyond the first rows.
   */
  survey(visit: (row: RawRow) => boolean, waits: () => boolean, skims?: boolean): Promise<void>;
  /** Every row, once: from its text where `readLines` takes that, and otherwise from its cells. */
  rows<Item>(readCells: (row: RawRow) => Item | null, readLines: LineReader<Item>): AsyncIterable<Item[]>;
}

/** A stream cannot be read twice, so more of it may be held. */
const MAX_PEEKED_ROWS = { file: 10_000, stream: 100_000 };

/** What is decided from the first rows of a file must not depend on how wide they are. */
const FIRST_ROWS = 1000;
const SKIMMED_CHARACTERS = 2000;

/**
 * Reads as far as the first rows of the chosen table. A sheet of contents may have a column's name too, so
 * where the first choice lacks a column of `numeric`, or has words in it, a table that has them all is taken.
 */
export async function openTable(
  source: Source,
  choice: TableChoice,
  notify: Notify,
  numeric: string[] = [],
): Promise<RawTable> {
  if (source.live || choice.section !== undefined || numeric.length === 0)
    return openChosen(source, choice, notify);
  let held: string[] | null = [];
  const table = await openChosen(source, choice, (notice) => (held ? held.push(notice) : notify(notice)));
  if (!hasNumbers(table.head, await table.peek(), numeric)) {
    const { heads, firstRows } = await scanAll(source, choice);
    const position = heads.findIndex((head, at) => hasNumbers(head, firstRows[at], numeric));
    if (position >= 0) return openChosen(source, { ...choice, position }, notify);
  }
  held.forEach(notify);
  held = null;
  return table;
}

function hasNumbers(head: TableHead, rows: RawRow[], names: string[]): boolean {
  const isNumeric = (column: number): boolean => {
    const cellOf = ({ cells }: RawRow): string => cells[column] ?? "";
    return (
      rows.some((row) => isValue(cellOf(row)) && !isDateUnder("", cellOf(row))) ||
      rows.every((row) => isMissing(cellOf(row)))
    );
  };
  return names.every((name) => namesakes(head, name).some(isNumeric));
}

async function scanAll(source: Source, choice: TableChoice): Promise<Selection> {
  const scan = new Scan(source.name, choice, QUIET);
  for await (const piece of readPieces(source, { ...choice, notify: QUIET })) scan.cut(piece);
  scan.end();
  return scan.selection;
}

async function openChosen(source: Source, choice: TableChoice, notify: Notify): Promise<RawTable> {
  const { name, live } = source;
  const scan = new Scan(name, choice, notify);
  const { selection } = scan;
  const pieces = readPieces(source, { ...choice, notify });
  const peeked: RawRow[] = [];
  let ended = false;

  const peek: RawTable["peek"] = async (enough = () => true) => {
    const limit = MAX_PEEKED_ROWS[live ? "stream" : "file"];
    while ((peeked.length === 0 || (!enough(peeked) && peeked.length < limit)) && !ended) {
      const next = await pieces.next();
      ended = next.done === true;
      for (const row of next.done ? scan.end() : scan.cut(next.value)) peeked.push(row);
      if (ended) selection.account();
    }
    return peeked;
  };
  const survey: RawTable["survey"] = async (visit, waits, skims) => {
    let seen = 0;
    let done = false;
    const visitPeeked = (): boolean => {
      while (!done && seen < peeked.length) done = visit(peeked[seen++]);
      return done;
    };
    await peek(() => visitPeeked() || (live && !waits()));
    if (visitPeeked() || ended || live) return;
    const again = new Scan(name, choice, QUIET);
    const skim: LineReader<RawRow> = (text, line) =>
      Array.from({ length: Math.ceil(text.length / SKIMMED_CHARACTERS) }, (_, at) => {
        const start = text.lastIndexOf("\n", at * SKIMMED_CHARACTERS) + 1;
        return { line, cells: dialectOf(head.delimiter).split(text.slice(start, text.indexOf("\n", start))) };
      });
    const visitNew = (rows: RawRow[]): boolean => rows.some((row) => seen-- <= 0 && visit(row));
    for await (const piece of readPieces(source, { ...choice, notify: QUIET }))
      if (visitNew((skims && seen <= 0 && again.readWhole(piece, skim)) || again.cut(piece))) return;
    visitNew(again.end());
  };

  await peek(({ length }) => live || length >= FIRST_ROWS);
  // If no table has a wanted column, the first one's are listed in the refusal that follows.
  const head = selection.chosen ?? selection.heads[0];
  if (head.refusal) throw new InputError(head.refusal);
  if (
    peeked.length === 0 &&
    choice.where &&
    head.offers?.size &&
    (selection.chosen || head.columns.length === 1)
  ) {
    throw noMatch(name, choice.where, head.offers);
  }
  if (head.notice) notify(head.notice);
  return {
    name,
    live,
    head,
    preamble: selection.preamble,
    peek,
    survey,
    async *rows(readCells, readLines) {
      try {
        yield* mapBatch(peeked.splice(0), readCells);
        for await (const piece of pieces) {
          const rows = scan.readWhole(piece, readLines);
          if (rows) yield rows;
          else yield* mapBatch(scan.cut(piece), readCells);
        }
      } finally {
        await pieces.return(undefined);
      }
      if (ended) return;
      yield* mapBatch(scan.end(), readCells);
      selection.account();
    },
  };
}
