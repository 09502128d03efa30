import { InputError } from "../base/errors.ts";
import { counted, listed, quoted } from "../base/wording.ts";
import { fold } from "./cells.ts";
import { readLines } from "./lines.ts";
import { type RawRow, type ScanListener, type TableHead, TableScanner } from "./scanner.ts";
import { type Notify, prepend, type Source } from "./source.ts";

export interface TableChoice {
  /** Column names that the user gave. */
  wanted: readonly string[];
  /** A table's number, from 1, or part of its title. */
  section?: string;
  /** The option that sets `section`, for messages. */
  sectionOption: string;
  /** Without a `section`: take the first table, rather than the first with a wanted column. */
  takeFirst: boolean;
  encoding?: string;
}

/** The chosen table of a source, as text. */
export interface RawTable {
  name: string;
  head: TableHead;
  /** The prose above it. */
  preamble: string[];
  /** The first rows: those that have arrived, and more until `enough` is content. They stay to be read. */
  peek(enough?: (rows: RawRow[]) => boolean): Promise<RawRow[]>;
  rows(): AsyncIterable<RawRow[]>;
}

const MAX_PEEKED_ROWS = 10_000;
/** A footer that nobody would take for a lost row. */
const CREDIT = /^\W*(copyright|©|sources?\b)/i;

/** Follows a scan, keeps the rows of the chosen table and remembers what else there was. */
class Selection implements ScanListener {
  readonly heads: TableHead[] = [];
  readonly preamble: string[] = [];
  readonly ignored = { count: 0, first: "" };
  chosen: TableHead | undefined;
  rows: RawRow[] = [];
  part = "";
  #active = false;
  readonly #name: string;
  readonly #choice: TableChoice;
  readonly #notify: Notify;

  constructor(name: string, choice: TableChoice, notify: Notify) {
    this.#name = name;
    this.#choice = choice;
    this.#notify = notify;
  }

  #describe(heads: TableHead[]): string {
    return listed(
      heads.map(
        (head) => `${this.heads.indexOf(head) + 1} ${head.title ? quoted(head.title) : "(untitled)"}`,
      ),
    );
  }

  #matches(head: TableHead, index: number): boolean {
    const { section, takeFirst } = this.#choice;
    if (section === undefined) return takeFirst || head.wanted > 0;
    return /^\d{1,3}$/.test(section)
      ? Number(section) === index + 1
      : fold(head.title).includes(fold(section));
  }

  table(found: TableHead): void {
    const head = { ...found, title: [this.part, found.title].filter(Boolean).join(": ") };
    const { section, sectionOption } = this.#choice;
    const repeatsHeader = head.title === "" && String(head.columns) === String(this.chosen?.columns);
    if (this.#active && repeatsHeader && section === undefined) {
      this.#notify(
        `${this.#name} repeats its header and is read as one table; '${sectionOption}' picks a part`,
      );
      return;
    }
    const [wasActive, isFirst] = [this.#active, this.heads.length === 0];
    this.#active = this.chosen === undefined && this.#matches(head, this.heads.length);
    if (this.#active) this.chosen = head;
    this.heads.push(head);
    // Said at once, since a stream that has moved on to another table is no longer being watched.
    if (section === undefined && this.chosen && (wasActive || (this.#active && !isFirst))) {
      this.#notify(
        `${this.#name} has several tables; reading only ${this.#describe([this.chosen])}. '${sectionOption}' picks another`,
      );
    }
  }

  row(row: RawRow): void {
    if (this.#active) this.rows.push(row);
  }

  text(...[line, role]: Parameters<ScanListener["text"]>): void {
    if (role === "title" && this.chosen === undefined) this.preamble.push(line.text);
    if (role === "title" || !this.#active || CREDIT.test(line.text) || this.ignored.count++ > 0) return;
    this.ignored.first = `line ${line.number}, ${quoted(line.text.trim())}`;
  }

  /** Refuses a section that names no table or several, and tells what was passed over. */
  account(): void {
    const name = this.#name;
    const { section, sectionOption } = this.#choice;
    const { heads, chosen, ignored } = this;
    if (heads.length === 0) throw new InputError(`${name} has no rows of numbers under a header`);
    if (section !== undefined) {
      const matching = heads.filter((head, index) => this.#matches(head, index));
      if (chosen === undefined) {
        throw new InputError(
          `'${sectionOption}' "${section}" is no table of ${name}, which has ${this.#describe(heads)}`,
        );
      }
      if (matching.length > 1 && fold(chosen.title) !== fold(section)) {
        throw new InputError(
          `'${sectionOption}' "${section}" fits tables ${this.#describe(matching)}; give the number`,
        );
      }
    }
    if (ignored.count > 0) {
      this.#notify(
        `${name}: passed over ${counted(ignored.count, "line")} with no data, from ${ignored.first}`,
      );
    }
  }
}

async function* scan(source: Source, choice: TableChoice, selection: Selection, notify: Notify) {
  let scanner: TableScanner | undefined;
  for await (const { part, lines } of readLines(source, choice.encoding, notify)) {
    if (scanner === undefined || part !== selection.part) {
      scanner?.end();
      scanner = new TableScanner(source.name, choice.wanted, selection);
      selection.part = part;
    }
    for (const line of lines) scanner.feed(line);
    if (selection.rows.length > 0) yield selection.rows.splice(0);
  }
  if (scanner === undefined) throw new InputError(`${source.name} is empty`);
  scanner.end();
  if (selection.rows.length > 0) yield selection.rows;
  selection.account();
}

/** Reads as far as the first rows of the chosen table. */
export async function openTable(source: Source, choice: TableChoice, notify: Notify): Promise<RawTable> {
  const selection = new Selection(source.name, choice, notify);
  const batches = scan(source, choice, selection, notify);
  let peeked: RawRow[] = [];
  const peek: RawTable["peek"] = async (enough = () => true) => {
    while (peeked.length === 0 || (peeked.length < MAX_PEEKED_ROWS && !enough(peeked))) {
      const next = await batches.next();
      if (next.done) break;
      peeked = peeked.concat(next.value);
    }
    return peeked;
  };
  await peek();
  return {
    name: source.name,
    // If no table has a wanted column, the first one's are listed in the refusal that follows.
    head: selection.chosen ?? selection.heads[0],
    preamble: selection.preamble,
    peek,
    rows: () => prepend(peeked, batches),
  };
}
