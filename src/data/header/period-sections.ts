import type { RawRow } from "../container/piece.ts";
import { possiblePeriods } from "../time/dates.ts";
import { isNamedFor } from "../time/names.ts";
import { PERIOD_WORDS, type Period } from "../time/periods.ts";
import { Relay, type ScanListener, type TableHead } from "./listener.ts";
import { isDateUnder } from "./row-shape.ts";

interface Section {
  head: TableHead;
  /** What its first label can name. */
  periods: Period[];
}

const MAX_KNOWN_LABELS = 50_000;
const YEAR = /^\s*(1[5-9]|20)\d\d\s*$/;

/** Makes a section of each period under one header, as where annual rows are followed by monthly ones. */
export class PeriodSections extends Relay {
  /** Whether a section was asked for. If not, a lone row of another period is a fault rather than a section. */
  readonly #isAsked: boolean;
  #head: TableHead | undefined;
  /** The column of dates; −1 if there is none, and undefined before the first row. */
  #column: number | undefined;
  #sections: Section[] = [];
  #current: Section | undefined;
  #held: RawRow | null = null;
  /** Of the last label, if that was a day: labels as long need no closer look. */
  #dayLength = -1;
  #known = new Map<string, Period[]>();

  constructor(next: ScanListener, isAsked: boolean) {
    super(next);
    this.#isAsked = isAsked;
  }

  override get passesRows(): boolean {
    return this.#held === null;
  }

  override table(head: TableHead): void {
    this.#release();
    [this.#head, this.#column, this.#dayLength] = [head, undefined, -1];
    this.next.table(head);
  }

  override row(row: RawRow): void {
    this.#column ??= this.#begin(row);
    if (this.#column >= 0 && row.cells[this.#column]?.length !== this.#dayLength) {
      const label = row.cells[this.#column] ?? "";
      const periods = this.#periodsOf(label);
      if (periods.length > 0 && !this.#current?.periods.some((period) => periods.includes(period))) {
        const isLone = !this.#isAsked && this.#held === null && !this.#sections.some(fitting(periods));
        this.#dayLength = -1;
        if (isLone) {
          this.#held = row;
          return;
        }
        this.#enter(periods);
      }
      if (periods[0] === "day") this.#dayLength = label.length;
      this.#release();
    }
    this.next.row(row);
  }

  override end(): void {
    this.#release();
    this.next.end();
  }

  #begin({ cells }: RawRow): number {
    const head = this.#head as TableHead;
    const column = cells.findIndex(
      (cell, at) => isDateUnder(head.columns[at] ?? "", cell) || (at === 0 && YEAR.test(cell)),
    );
    this.#current = { head, periods: possiblePeriods(cells[column]?.trim() ?? "") };
    this.#sections = [this.#current];
    this.#known.clear();
    return isNamedFor("week", head.columns[column] ?? "") ||
      isNamedFor("bookkeeping", head.columns[column] ?? "")
      ? -1
      : column;
  }

  #periodsOf(label: string): Period[] {
    let periods = this.#known.get(label);
    if (periods === undefined) {
      // Bare digits of another length are more likely a larger number than another period.
      const name = this.#head?.columns[this.#column ?? 0] ?? "";
      const isDoubtful = /^\s*\d{5,}\s*$/.test(label) && !(isNamedFor("date", name) || /period/i.test(name));
      periods = isDoubtful || /^\s*\d{5}\s*$/.test(label) ? [] : possiblePeriods(label.trim());
      if (label.length < 13 && this.#known.size < MAX_KNOWN_LABELS) this.#known.set(label, periods);
    }
    return periods;
  }

  #enter(periods: Period[]): void {
    const { head } = this.#sections[0];
    const title = `${head.title} ${PERIOD_WORDS[periods[0]].adjective} rows`.trim();
    this.#current = this.#sections.find(fitting(periods)) ?? { head: { ...head, title }, periods };
    if (!this.#sections.includes(this.#current)) this.#sections.push(this.#current);
    this.next.table(this.#current.head);
  }

  #release(): void {
    if (this.#held) this.next.row(this.#held);
    this.#held = null;
  }
}

function fitting(periods: Period[]): (section: Section) => boolean {
  return (section) => section.periods.some((period) => periods.includes(period));
}
