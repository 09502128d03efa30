import type { RawRow } from "../container/piece.ts";
import type { Notify } from "../source.ts";
import { isDate } from "../time/dates.ts";
import { isNamedFor } from "../time/names.ts";
import { Relay, type ScanListener, type TableHead } from "./listener.ts";

/** Tables made for print name a year only beside its first month or quarter. This gives it to the others too. */
export class ImpliedYears extends Relay {
  readonly #name: string;
  readonly #notify: Notify;
  #columns: string[] = [];
  /** The column of years; −1 if there is none, and undefined before the first row. */
  #column: number | undefined;
  #year = "";
  #hasSaid = false;

  constructor(next: ScanListener, name: string, notify: Notify) {
    super(next);
    this.#name = name;
    this.#notify = notify;
  }

  override get passesRows(): boolean {
    return this.#column === -1;
  }

  override table(head: TableHead): void {
    [this.#columns, this.#column] = [head.columns, undefined];
    this.next.table(head);
  }

  override row(row: RawRow): void {
    const { cells } = row;
    this.#column ??= this.#columns.findIndex((_, column) => this.#holdsDividedYear(cells, column));
    const column = this.#column;
    if (column >= 0 && cells[column]?.trim()) this.#year = cells[column];
    else if (column >= 0 && cells[column + 1]?.trim()) {
      cells[column] = this.#year;
      if (!this.#hasSaid) this.#notify(`${this.#name}: a row without a year is given that of the row above`);
      this.#hasSaid = true;
    }
    this.next.row(row);
  }

  #holdsDividedYear(cells: string[], column: number): boolean {
    const [name, nextName = ""] = this.#columns.slice(column, column + 2);
    if (name !== "" && !isNamedFor("year", name)) return false;
    const [year = "", part = ""] = cells.slice(column, column + 2).map((cell) => cell.trim());
    const isPart = /\p{L}/u.test(part) || isNamedFor("division", nextName);
    return /^\d{4}$/.test(year) && isPart && isDate(`${year}-${part}`);
  }
}
