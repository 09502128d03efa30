import type { DateOrder, Decimal, DuplicatePolicy, FillCodePolicy, WeekCalendar } from "./choices.ts";
import type { Source } from "./source.ts";

/** Which numbers to take from which files. Each field is the option of that name. */
export interface DataRequest {
  /** Column names, or `all` for every numeric column that has no other role. */
  y: string[];
  x: string[];
  subtract?: string;
  /** The column whose values split the rows into groups. */
  by?: string;
  /** Columns of categories. */
  factor?: string[];
  /** Each is `COLUMN=VALUE`. A row must match every column named, in any of the values given for it. */
  where?: string[];
  duplicates?: DuplicatePolicy;
  /** The reader needs to know only whether it is `each`. */
  missing?: string;
  /** Column names, or `none`. */
  index?: string[];
  from?: string;
  to?: string;
  section?: string;
  join?: Source;
  joinIndex?: string[];
  joinSection?: string;
  decimal?: Decimal;
  dateOrder?: DateOrder;
  /** The calendar of numbered weeks, where no week 53 settles it. */
  weeks?: WeekCalendar;
  /** Read a row for each year and a column for each month or quarter as one series, named `value`. */
  stack?: boolean;
  encoding?: string;
  na?: number[];
  fillCodes?: FillCodePolicy;
  /** The file is a strict CSV written by a program: nothing is passed over, and nothing is guessed from a number. */
  literal?: boolean;
}
