import { isMissing } from "../cells/cells.ts";
import type { RawRow } from "../container/piece.ts";
import { isDate } from "../time/dates.ts";
import { findEncoding } from "../time/encodings.ts";
import { type DatePart, isNamedFor } from "../time/names.ts";
import { labelReader, partsNamed } from "../time/parts.ts";

export interface ColumnRoles {
  /** These never label the rows: the responses and `by`. */
  excluded: number[];
  /** These may be the month of a split date, but no more. */
  factors: number[];
  regressors: number[];
}

/** A table's columns, with the first rows of one series to judge them by. */
export class Columns {
  readonly names: string[];
  /** Those that hold anything and may label the rows. */
  readonly free: number[];
  /** The free ones outside the model. */
  readonly spare: number[];
  readonly #mayBePart: number[];
  readonly #first: string[];
  rows: RawRow[];

  constructor(names: string[], rows: RawRow[], { excluded, factors, regressors }: ColumnRoles) {
    this.names = names;
    this.rows = rows;
    this.#first = names.map(
      (_, column) => rows.find(({ cells }) => !isMissing(cells[column] ?? ""))?.cells[column].trim() ?? "",
    );
    this.#mayBePart = [...names.keys()].filter(
      (column) => !excluded.includes(column) && this.#first[column] !== "",
    );
    this.free = this.#mayBePart.filter((column) => !factors.includes(column));
    this.spare = this.free.filter((column) => !regressors.includes(column));
  }

  first(column: number): string {
    return this.#first[column];
  }

  labels(columns: number[]): string[] {
    return this.rows.map(labelReader(this.names, columns)).filter((label) => !isMissing(label));
  }

  /** The columns named for any of `parts`, in that order. */
  parts(parts: readonly DatePart[]): number[] {
    const named = partsNamed(this.#mayBePart.map((column) => this.names[column]));
    return parts.map((part) => this.#mayBePart[named.indexOf(part)]).filter((column) => column !== undefined);
  }

  areDates(columns: number[]): boolean {
    const labels = this.labels(columns);
    return labels.length > 0 && 2 * labels.filter(isDate).length > labels.length;
  }

  countDistinct(columns: number[]): number {
    return new Set(this.labels(columns)).size;
  }

  /**
   * Whether `longer` tells more rows apart than `columns`. A job's first rows may be too few to show that,
   * and then a name that can mean nothing else will do.
   */
  isFiner(longer: number[], columns: number[]): boolean {
    if (this.countDistinct(longer) > this.countDistinct(columns)) return true;
    const isPlain = (column: number): boolean =>
      columns.includes(column) || isNamedFor("part", this.names[column]);
    return this.rows.length < TELLING_ROWS && longer.length > columns.length && longer.every(isPlain);
  }

  /** `columns` with as many of `more` as it takes to tell the rows apart, for as long as they make dates. */
  refined(columns: number[], more: number[]): number[] {
    let best = columns;
    for (let count = 1; count <= more.length; count++) {
      const longer = [...columns, ...more.slice(0, count)];
      if (this.areDates(longer) && this.isFiner(longer, best)) best = longer;
    }
    return best;
  }

  isEncoded(column: number): boolean {
    return findEncoding(this.names[column], this.labels([column])) !== undefined;
  }
}

/** Fewer rows than this show nothing of how a column runs. */
export const TELLING_ROWS = 4;
