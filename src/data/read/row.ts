import { InputError } from "../../base/errors.ts";

export interface Row {
  /** Its place in time: a date in milliseconds, the index's number, or else its count among its group's rows. */
  key: number;
  /** The key, unless the labels are text. */
  label: string | number;
  /**
   * The key as the file's own clock shows it. They differ where the time has an offset from UTC, and in the
   * second pass of the hour that autumn repeats, whose keys all lie just before the next hour.
   */
  written: number;
  line: number;
  /** NaN for each that is missing, and for all if the row as a whole is faulty. */
  values: number[];
  /** Why a value is NaN. That matters only if the row is used, so it is not thrown here. */
  problem: string | null;
  /** The problem without its place, to count rows by: `a missing value in column "y"`. */
  cause: string | null;
  /** Its text in the column `by`, or null without one. */
  group: string | null;
  /** Its text in each column of `factor`. */
  categories: readonly string[];
}

export const NO_CATEGORIES: readonly string[] = [];

/** A row within the reader, whose stages find their own records of its group by number. */
export interface GroupedRow extends Row {
  groupNumber: number;
}

/**
 * A row without a problem, whose label is its key. It is a class because V8 follows what becomes of each literal.
 * The first rows live through the first training, from which it would conclude that all belong on the old heap:
 * a third more time and memory.
 */
export class SoundRow implements GroupedRow {
  declare key: number;
  declare label: string | number;
  declare written: number;
  declare line: number;
  declare values: number[];
  declare problem: string | null;
  declare cause: string | null;
  declare group: string | null;
  declare groupNumber: number;
  declare categories: readonly string[];

  constructor(
    key: number,
    written: number,
    line: number,
    values: number[],
    group: string | null,
    groupNumber = 0,
  ) {
    this.key = key;
    this.label = key;
    this.written = written;
    this.line = line;
    this.values = values;
    this.problem = null;
    this.cause = null;
    this.group = group;
    this.groupNumber = groupNumber;
    this.categories = NO_CATEGORIES;
  }
}

/** Rows that have gone on cannot be recalled, but a file can be read again with `sort`. */
export class OutOfOrder extends InputError {}
