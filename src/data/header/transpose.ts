import { quoted } from "../../base/wording.ts";
import { countWanted, detached, filledWidth, fold, isMissing, isValue } from "../cells/cells.ts";
import type { RawRow } from "../container/piece.ts";
import { checkHeld } from "../source.ts";
import { namesTime } from "../time/names.ts";
import { datedColumns, dateInHeader } from "./across.ts";
import { describeWrongWidth } from "./columns.ts";
import { Relay, type ScanListener, type TableHead } from "./listener.ts";
import { isDateUnder } from "./row-shape.ts";
import { joinNames } from "./two-rows.ts";
import type { Conditions } from "./where.ts";

export interface AcrossChoice {
  name: string;
  wanted: readonly string[];
  by?: string;
  where?: Conditions;
}

interface HeldTable {
  head: TableHead;
  /** The columns that dates head. */
  dated: number[];
  rows: RawRow[];
}

/** The name of a series that no column of its row tells from the other groups'. */
const LONE_SERIES = "value";

/** Eurostat packs the columns that name a series into one: `freq,unit,geo\TIME_PERIOD`. */
export class PackedNames extends Relay {
  #count = 0;

  override get passesRows(): boolean {
    return this.#count === 0;
  }

  override table(head: TableHead): void {
    const names =
      head.delimiter === "\t" ? /^(.*)\\time(_period)?$/i.exec(head.columns[0])?.[1].split(",") : undefined;
    this.#count = names?.length ?? 0;
    this.next.table(names ? { ...head, columns: [...names, ...head.columns.slice(1)] } : head);
  }

  override row(row: RawRow): void {
    const { line, cells } = row;
    this.next.row(this.#count === 0 ? row : { line, cells: [...cells[0].split(","), ...cells.slice(1)] });
  }
}

/** Turns a table with dates across into one with a row for each date, and with `by` for each group too. */
export class Transposer extends Relay {
  readonly #choice: AcrossChoice;
  readonly #wanted: ReadonlySet<string>;
  #open: HeldTable | null = null;

  constructor(next: ScanListener, choice: AcrossChoice) {
    super(next);
    this.#choice = choice;
    this.#wanted = new Set(choice.wanted.map(fold));
  }

  override get passesRows(): boolean {
    return this.#open === null;
  }

  override table(head: TableHead): void {
    this.#flush();
    const dated = datedColumns(head.columns);
    // Whoever asks for the column 2019 wants the table as it stands.
    if (dated.length === 0 || dated.some((column) => this.#wanted.has(fold(head.columns[column]))))
      this.next.table(head);
    else this.#open = { head, dated, rows: [] };
  }

  override row(row: RawRow): void {
    const open = this.#open;
    if (open?.rows.length === 0 && this.#dividesYears(open, row.cells)) return;
    if (open?.rows.length === 0 && open.dated[0] > 0 && this.#runsDown(open.head.columns, row.cells)) {
      this.#open = null;
      this.next.table(open.head);
    }
    if (this.#open === null) this.next.row(row);
    else checkHeld(`turning ${this.#choice.name}`, this.#open.rows.push(row), row.cells.length);
  }

  override end(): void {
    this.#flush();
    this.next.end();
  }

  /** Takes a row of quarters or months under the years into the header. */
  #dividesYears(open: HeldTable, cells: string[]): boolean {
    const columns = joinNames(
      open.head.columns,
      cells.map((cell) => cell.trim()),
    );
    const dated = /\p{L}/u.test(cells[open.dated[0]] ?? "") ? datedColumns(columns) : [];
    if (dated.length <= open.dated.length) return false;
    Object.assign(open, { head: { ...open.head, columns }, dated });
    return true;
  }

  /** Whether time runs down too, as in a table of vintages, or a series that is wanted does. */
  #runsDown(columns: string[], cells: string[]): boolean {
    const { by = "", where } = this.#choice;
    const picking = [by, ...(where?.keys() ?? [])].map(fold);
    const isSeries = (name: string): boolean => this.#wanted.has(fold(name)) && !picking.includes(fold(name));
    return (
      isDateUnder(columns[0], cells[0]) ||
      (isValue(cells[0]) && (namesTime(columns[0]) || fold(columns[0]) === "t")) ||
      columns.some((name, column) => isSeries(name) && isValue(cells[column] ?? ""))
    );
  }

  #flush(): void {
    if (this.#open === null) return;
    const { head, dated, rows: all } = this.#open;
    this.#open = null;
    const { name, by } = this.#choice;
    const textOf = (row: RawRow, column: number): string => (row.cells[column] ?? "").trim();
    const naming = [...head.columns.keys()].slice(0, dated[0]);
    const isWanted = (row: RawRow): boolean =>
      naming.some((column) => this.#wanted.has(fold(textOf(row, column))));
    // Headings within the table and notes under it have no values.
    const rows = all.filter(
      (row) => dated.some((column) => isValue(textOf(row, column))) || (isWanted(row) && naming.length > 0),
    );
    const byColumn =
      naming.find((column) => head.columns[column] === by) ??
      naming.find((column) => by !== undefined && fold(head.columns[column]) === fold(by));
    const groups = new Map<string, RawRow[]>();
    for (const row of rows) {
      const group = byColumn === undefined ? "" : textOf(row, byColumn);
      if (!groups.get(group)?.push(row)) groups.set(group, [row]);
    }

    const nameOf = this.#namer(
      naming.filter((column) => column !== byColumn),
      [...groups.values()],
      textOf,
    );
    const names = [...new Set(rows.map(nameOf))];
    const columns = [
      "date",
      ...(byColumn === undefined ? [] : [head.columns[byColumn]]),
      ...names.map(detached),
    ];
    const clash = [...groups.values()].map((series) => this.#firstClash(series, nameOf)).find(Boolean);
    const misshapen = rows.find(
      ({ cells }) => filledWidth(cells) > head.columns.length || cells.length <= dated[dated.length - 1],
    );
    this.next.table({
      ...head,
      columns,
      wanted: countWanted(columns, this.#wanted),
      rowWord: "column",
      notice: `${name} has dates across, so each of its rows is read as a series; 'index' reads it as it stands`,
      refusal: misshapen
        ? describeWrongWidth({ name, head }, misshapen)
        : clash &&
          `${name} has dates across, and ${head.rowWord}s ${clash[0].line} and ${clash[1].line} are both named ${quoted(nameOf(clash[0]))}; 'where' picks one, and 'by' monitors each`,
    });
    for (const [group, series] of groups) {
      const byName = new Map(series.map((row) => [nameOf(row), row]));
      for (const column of dated) {
        const labels = [dateInHeader(head.columns[column]), ...(byColumn === undefined ? [] : [group])];
        this.next.row({
          line: column + 1,
          cells: [...labels, ...names.map((one) => byName.get(one)?.cells[column] ?? "")],
          numbers: [
            ...labels.map(() => undefined),
            ...names.map((one) => byName.get(one)?.numbers?.[column]),
          ],
        });
      }
    }
  }

  /** Series are named by the column with the wanted names, or else by the first that tells them apart. */
  #namer(
    naming: number[],
    groups: RawRow[][],
    textOf: (row: RawRow, column: number) => string,
  ): (row: RawRow) => string {
    const namesIn = (rows: RawRow[], column: number): Set<string> =>
      new Set(rows.map((row) => textOf(row, column)));
    const rows = groups.flat();
    const wantedIn = (column: number): number => countWanted([...namesIn(rows, column)], this.#wanted);
    const [asked] = naming
      .filter((column) => wantedIn(column) > 0)
      .sort((one, other) => wantedIn(other) - wantedIn(one));
    const largest = groups.reduce((size, series) => Math.max(size, series.length), 0);
    const telling = naming.find(
      (column) =>
        !rows.some((row) => isMissing(textOf(row, column)) && textOf(row, column) !== "NA") &&
        namesIn(rows, column).size <= 2 * largest - 1 &&
        groups.every((series) => namesIn(series, column).size === series.length),
    );
    const column =
      asked ??
      (largest === 1 && this.#wanted.has(LONE_SERIES)
        ? undefined
        : (telling ?? (largest > 1 ? naming[0] : undefined)));
    return (row) => (column === undefined ? LONE_SERIES : textOf(row, column).replace(/\s+/g, " "));
  }

  /** Two series of one name matter only if that name is wanted, or if every name is. */
  #firstClash(series: RawRow[], nameOf: (row: RawRow) => string): [RawRow, RawRow] | undefined {
    const seen = new Map<string, RawRow>();
    for (const row of series) {
      const earlier = seen.get(nameOf(row));
      if (earlier && (this.#wanted.has(fold(nameOf(row))) || this.#wanted.has("all"))) return [earlier, row];
      seen.set(nameOf(row), row);
    }
    return undefined;
  }
}
