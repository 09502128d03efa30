// How to read a table, as plain data. `guess/` makes a plan from the first rows, and `read/` follows it.
import type { DateOrder, Decimal, DuplicatePolicy } from "./choices.ts";
import type { Rules } from "./rules.ts";
import type { EncodingName } from "./time/encodings.ts";
import type { IndexKind } from "./time/kinds.ts";
import type { Weeks } from "./time/weeks.ts";

export interface LabelPlan {
  /** The columns that the label is made from. None if the rows are numbered. */
  columns: number[];
  kind: IndexKind;
  timeEncoding?: EncodingName;
  dateOrder?: DateOrder;
  /** For dates with an offset from UTC: whether they name local days, so that the offset is ignored. */
  localDays?: boolean;
  /** Whether the times name their zone, so that they are converted to UTC. */
  hasZone?: boolean;
  /** Whether times in UTC stand for midnights further east, and so for the day that then begins. */
  easternMidnights?: boolean;
  /** Whether the times are on a wall clock, which repeats an hour where summer time ends. */
  mayRepeatHour?: boolean;
  /** For numbered weeks. Undefined is read as `iso`. */
  weeks?: Weeks;
  /** One of the labels. A limit that is spelled like it is read as they are. */
  example?: string;
  /** What may be done about rows out of order. Row names and countdowns fall without being newest first. */
  reordering: "sort" | "reverse" | "none";
}

export interface NumberPlan {
  /** Undefined if no cell has shown it yet. The first that does then settles it. */
  decimal: Decimal | undefined;
  /** The mark of earlier runs, for a cell that reads both ways. */
  earlierDecimal: Decimal | undefined;
  /** The columns in which "1.059" may well be a thousand. */
  mayGroupDigits: number[];
  /** The codes for a missing value that the file declares, or that an earlier one did. */
  declaredCodes: number[];
  /** Those that the user gave. */
  givenCodes: number[];
  stripsAffixes: boolean;
  readsTruthValues: boolean;
  fillCodes: Rules["fillCodes"];
}

/** What becomes of rows that share a time. */
export interface Combining {
  policy: DuplicatePolicy;
  /** What a missing value among them costs: its own row, the value of the whole time, or only itself. */
  missingCosts: "row" | "time" | "value";
}

export interface TablePlan {
  labels: LabelPlan;
  /** For each value and each category, its column in this table, or −1 if a joined table supplies it. */
  values: number[];
  factors: number[];
  /** The column of groups, or −1. */
  by: number;
  numbers: NumberPlan;
  mergesLevels: boolean;
  combining: Combining;
  /** A column that tells apart rows with the same label, as in a long table. A refusal points to it. */
  seriesColumn: string | undefined;
}

/** The decimal mark of a cell such as "1.234", which reads both ways. Undefined if there is nothing to go by. */
export function presumedDecimal(plan: NumberPlan, cell: string, column: number): Decimal | undefined {
  const hasDecimals = cell.includes(".") && !plan.mayGroupDigits.includes(column);
  return plan.earlierDecimal ?? (hasDecimals ? "point" : undefined);
}
