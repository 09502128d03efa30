import { listed, quoted } from "../../base/wording.ts";
import { countWanted, filledWidth, fold, isBareNumber, isValue } from "../cells/cells.ts";
import { dialectOf } from "../cells/dialects.ts";
import type { RawRow } from "../container/piece.ts";
import { checkHeld } from "../source.ts";
import { parseDate } from "../time/dates.ts";
import { isNamedFor } from "../time/names.ts";
import { formatDate } from "../time/periods.ts";
import { describeWrongWidth } from "./columns.ts";
import { Relay, type ScanListener, type TableHead } from "./listener.ts";

/** The name of the series that `stack` makes. */
const STACKED = "value";
const YEAR = /^\s*(\d{4})(\.0+)?\*?\s*$/;

const NUMERALS = "I II III IV V VI VII VIII IX X XI XII".split(" ");

/** The number that a name such as 7, R's X7 or VII stands for. Else 0. */
const numberIn = (name: string): number =>
  /^X?\d+$/.test(name) ? Number(name.replace("X", "")) : 1 + NUMERALS.indexOf(name);

/** What follows the year in the label of the month or quarter that a column's name stands for. Else null. */
function periodNamed(name: string, numbered: string): string | null {
  const date = parseDate(`2000-${numberIn(name) ? numbered + numberIn(name) : name}`, "dmy");
  return date?.period === "month" || date?.period === "quarter"
    ? formatDate(date.time, date.period).slice(4)
    : null;
}

/** The twelve columns of months, or else the four of quarters, each with its `periodNamed`. */
function periodColumns(header: string[]): [column: number, period: string][] {
  const numbers = header.map(numberIn);
  // Numbers that go on past a year's mean in column 13 count weeks or days.
  if (numbers.includes(14)) return [];
  // Bare numbers are quarters only where they end at 4.
  const numbered = numbers.includes(5) ? "" : "Q";
  const named = header.flatMap((name, column): [number, string][] => {
    const period = /^V\d/.test(name) ? null : periodNamed(name, numbered);
    return period ? [[column, period]] : [];
  });
  const months = named.filter(([, period]) => !period.includes("Q"));
  const found = months.length > 1 ? months : named;
  return found.every(([, period], at) => at === 0 || period < found[at - 1][1]) ? found.toReversed() : found;
}

/** A column that stands in the place of a month or quarter, under a name that is none. Else undefined. */
function findUnread(periods: [column: number, period: string][]): number | undefined {
  const count = (at: number): number => Number(periods[at][1].replace(/\D/g, ""));
  const at = periods.findIndex(
    ([column], at) =>
      at > 0 && count(at) - count(at - 1) > 1 && column - periods[at - 1][0] === count(at) - count(at - 1),
  );
  return at < 0 ? undefined : periods[at - 1][0] + 1;
}

/** Makes one series of a table with a row for each year and a column for each month or quarter. */
export class Stacker extends Relay {
  readonly #name: string;
  readonly #wanted: ReadonlySet<string>;
  readonly #by: string;
  #open: { head: TableHead; rows: RawRow[] } | null = null;

  /** The `wanted` columns are kept beside the series. */
  constructor(
    next: ScanListener,
    name: string,
    { wanted, by = "" }: { wanted: readonly string[]; by?: string },
  ) {
    super(next);
    this.#by = fold(by);
    this.#name = name;
    this.#wanted = new Set(wanted.map(fold));
  }

  override get passesRows(): boolean {
    return false;
  }

  override table(head: TableHead): void {
    this.#flush();
    this.#open = { head, rows: [] };
  }

  override row(row: RawRow): void {
    checkHeld("'stack'", this.#open?.rows.push(row) ?? 0, row.cells.length);
  }

  /** A year that has only begun has too few values to pass for a row. */
  override text(...[line, role]: Parameters<ScanListener["text"]>): void {
    const cells = dialectOf(this.#open?.head.delimiter ?? "").split(line.text);
    if (role === "note" && YEAR.test(cells[0] ?? "") && isBareNumber(cells[1] ?? ""))
      this.row({ line: line.number, cells });
    else this.next.text(line, role);
  }

  override end(): void {
    this.#flush();
    this.next.end();
  }

  #flush(): void {
    if (this.#open === null) return;
    const { head, rows } = this.#open;
    this.#open = null;
    const periods = periodColumns(head.columns);
    const others = [...head.columns.keys()].filter((column) => !periods.some(([one]) => one === column));
    const holdYears = others.filter((column) => YEAR.test(rows[0]?.cells[column] ?? ""));
    const year = holdYears.find((column) => isNamedFor("year", head.columns[column])) ?? holdYears[0];
    const kept = others.filter((column) => column !== year && this.#wanted.has(fold(head.columns[column])));
    const left = others.filter((column) => column !== year && !kept.includes(column) && head.columns[column]);
    const columns = ["date", ...kept.map((column) => head.columns[column]), STACKED];
    const refusal = rows.length > 0 ? this.#refusal(head, rows, periods, year) : undefined;
    const leftNames = left.map((column) => quoted(head.columns[column]));
    const leftOut = left.length > 0 ? `, without ${listed(leftNames, 10)}` : "";
    this.next.table({
      ...head,
      columns,
      wanted: countWanted(columns, this.#wanted),
      notice: `${this.#name}: ${periods.length} columns are stacked into the series "${STACKED}"${leftOut}`,
      refusal,
    });
    if (refusal) return;

    const series = new Map<string, RawRow[]>();
    for (const { line, cells, numbers } of rows.toSorted(
      (one, other) => Number(one.cells[year]) - Number(other.cells[year]),
    )) {
      const beside = kept.map((column) => cells[column] ?? "");
      const name = beside
        .filter((cell, at) => !isValue(cell) || fold(head.columns[kept[at]]) === this.#by)
        .join("\n");
      if (!series.has(name)) series.set(name, []);
      for (const [column, period] of periods) {
        series.get(name)?.push({
          line,
          cells: [(cells[year] ?? "").replace(YEAR, "$1") + period, ...beside, cells[column] ?? ""],
          numbers: [undefined, ...kept.map((one) => numbers?.[one]), numbers?.[column]],
        });
      }
    }
    // The months before a series began, and those that are still to come, are not missing.
    const hasValue = ({ cells }: RawRow): boolean => /\p{Nd}/u.test(cells[cells.length - 1]);
    for (const all of series.values())
      for (const row of all.slice(all.findIndex(hasValue), all.findLastIndex(hasValue) + 1))
        this.next.row(row);
  }

  #refusal(
    head: TableHead,
    rows: RawRow[],
    periods: [number, string][],
    year: number | undefined,
  ): string | undefined {
    const name = this.#name;
    if (year === undefined || periods.length < 2)
      return `'stack' needs a column of years and one for each month or quarter, but ${name} has ${listed(head.columns.map(quoted), 20)}`;
    const unread = findUnread(periods);
    if (unread !== undefined)
      return `'stack': the column ${quoted(head.columns[unread])} of ${name} is no known month or quarter; rename it`;
    const fall = periods.find(([, period], at) => at > 0 && period <= periods[at - 1][1]);
    if (fall)
      return `'stack': the columns of ${name} start again at ${quoted(head.columns[fall[0]])}, so it is not known which year each belongs to`;
    // Only the latest year can be short without leaving a doubt which months it lacks.
    const latest = rows.reduce((most, { cells }) => Math.max(most, Number(cells[year]) || 0), 0);
    const needed = 1 + Math.max(...periods.map(([column]) => column));
    const misshapen = rows.find(
      ({ cells }) =>
        filledWidth(cells) > head.columns.length || (cells.length < needed && Number(cells[year]) < latest),
    );
    return misshapen && describeWrongWidth({ name, head }, misshapen);
  }
}
