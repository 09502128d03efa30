import type { RawRow } from "../container/piece.ts";

export interface Line {
  number: number;
  text: string;
  afterBlank: boolean;
  /** It stands above the first dated row, and so is no row even if it holds numbers. */
  isDetail: boolean;
}

export interface TableHead {
  columns: string[];
  /** How many of the columns the user asked for. */
  wanted: number;
  /** The text directly above the header. */
  title: string;
  /** Of its `Dialect`; empty for a format that has none. */
  delimiter: string;
  /** What the file's reader would call the place of a row: `column` where dates run across. */
  rowWord: "line" | "row" | "column";
  /** For each column of `where` that it has: the first few values in it. */
  offers?: Map<string, Set<string>>;
  /** How it came to be read this way, to be said if it is the table that is chosen. */
  notice?: string;
  /** Why it cannot be read, likewise. */
  refusal?: string;
}

/** Takes what a scan finds. Listeners are chained, each changing one thing and passing on the rest. */
export interface ScanListener {
  /** The rows that follow belong to this table. The same object may come again, for more of its rows. */
  table(head: TableHead): void;
  row(row: RawRow): void;
  /** A line that is no row: a `title` above a header, `units` below one, or a `note` in or under a table. */
  text(line: Line, role: "title" | "units" | "note"): void;
  /** The end of a sheet or a file. */
  end(): void;
  /** Whether rows like the last would go on unchanged, so that they may as well go round this listener. */
  readonly passesRows: boolean;
}

/** A listener that changes nothing. */
export class Relay implements ScanListener {
  protected readonly next: ScanListener;

  constructor(next: ScanListener) {
    this.next = next;
  }

  get passesRows(): boolean {
    return true;
  }

  table(head: TableHead): void {
    this.next.table(head);
  }

  row(row: RawRow): void {
    this.next.row(row);
  }

  text(...found: Parameters<ScanListener["text"]>): void {
    this.next.text(...found);
  }

  end(): void {
    this.next.end();
  }
}
