import { InputError } from "../../base/errors.ts";

export interface Row {
  /** Its place in time: a date in milliseconds, the index's number, or else its count among its group's rows. */
  key: number;
  /** The key, unless the labels are text. */
  label: string | number;
  line: number;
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

/** A row within the reader, whose stages find their own records of its group by number. */
export interface GroupedRow extends Row {
  groupNumber: number;
}

/** Rows that have gone on cannot be recalled, but a file can be read again with `sort`. */
export class OutOfOrder extends InputError {}
