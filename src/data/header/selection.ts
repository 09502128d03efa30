import { InputError } from "../../base/errors.ts";
import { counted, listed, quoted } from "../../base/wording.ts";
import { fold } from "../cells/cells.ts";
import type { RawRow } from "../container/piece.ts";
import type { Notify } from "../source.ts";
import type { ScanListener, TableHead } from "./listener.ts";

export interface SectionChoice {
  /** A table's number, from 1, or part of its title. */
  section?: string;
  /** The option that sets `section`, for messages. */
  sectionOption: string;
  /** Without a `section`: take the first table, rather than the first with a wanted column. */
  takeFirst: boolean;
  /** Without a `section`: the place of the table to take, from 0. */
  position?: number;
}

const TELLING_ROWS = 20;
/** A footer that nobody would take for a lost row. */
const CREDIT = /^\W*(copyright|©|sources?\b)/i;

/** Follows a scan, keeps the rows of the chosen table and remembers what else there was. */
export class Selection implements ScanListener {
  readonly heads: TableHead[] = [];
  /** The first rows of each. */
  readonly firstRows: RawRow[][] = [];
  readonly preamble: string[] = [];
  readonly ignored = { count: 0, first: "" };
  chosen: TableHead | undefined;
  rows: RawRow[] = [];
  part = "";
  #active = false;
  /** For each table announced, whether its rows are kept. */
  readonly #announced = new WeakMap<TableHead, boolean>();
  readonly #name: string;
  readonly #choice: SectionChoice;
  readonly #notify: Notify;

  constructor(name: string, choice: SectionChoice, notify: Notify) {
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
    const { section, takeFirst, position } = this.#choice;
    if (section === undefined)
      return position === undefined ? takeFirst || head.wanted > 0 : index === position;
    return /^\d{1,3}$/.test(section)
      ? Number(section) === index + 1
      : fold(head.title).includes(fold(section));
  }

  table(found: TableHead): void {
    this.#active = this.#announced.get(found) ?? this.#admit(found);
    this.#announced.set(found, this.#active);
  }

  #admit(found: TableHead): boolean {
    const head = { ...found, title: [this.part, found.title].filter(Boolean).join(": ") };
    const { section, sectionOption } = this.#choice;
    const repeatsHeader = head.title === "" && String(head.columns) === String(this.chosen?.columns);
    if (this.#active && repeatsHeader && section === undefined) {
      this.#notify(
        `${this.#name} repeats its header and is read as one table; '${sectionOption}' picks a part`,
      );
      return true;
    }
    const [wasActive, isFirst] = [this.#active, this.heads.length === 0];
    const isChosen = this.chosen === undefined && this.#matches(head, this.heads.length);
    if (isChosen) this.chosen = head;
    this.heads.push(head);
    this.firstRows.push([]);
    // Said at once, since a stream that has moved on to another table is no longer being monitored.
    if (section === undefined && this.chosen && (wasActive || (isChosen && !isFirst))) {
      this.#notify(
        `${this.#name} has several tables; reading only ${this.#describe([this.chosen])}. '${sectionOption}' picks another`,
      );
    }
    return isChosen;
  }

  row(row: RawRow): void {
    if (this.#active) this.rows.push(row);
    const first = this.firstRows[this.firstRows.length - 1];
    if (first.length < TELLING_ROWS) first.push(row);
  }

  text(...[line, role]: Parameters<ScanListener["text"]>): void {
    if ((role === "title" && this.chosen === undefined) || (role === "units" && this.#active))
      this.preamble.push(line.text);
    if (role === "title" || !this.#active || CREDIT.test(line.text) || this.ignored.count++ > 0) return;
    this.ignored.first = `line ${line.number}, ${quoted(line.text.trim())}`;
  }

  end(): void {}

  get passesRows(): boolean {
    return this.#active;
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
