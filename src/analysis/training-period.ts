import { checkCount } from "../base/checks.ts";
import { spanOf } from "../data/bounds.ts";
import { DAY, parseDate, periodStart } from "../data/dates.ts";
import { readNumber } from "../data/numbers.ts";
import { isDated, type RowIndex } from "../data/row-index.ts";
import type { Row } from "../data/rows.ts";
import { LIMITS, type Notify } from "../data/source.ts";

export interface TrainingPeriod {
  /** Whether the next row lies beyond the period. */
  excludes(row: Row): boolean;
  /** Whether no later row can belong to it. */
  isFull(rows: Row[]): boolean;
  /** Its length, if it was given as one. */
  count: number | null;
}

const LATEST_YEAR = 2100;

/**
 * Reads `train`. Bare digits are a count, unless they are spelled like the rows' own dates and
 * do not precede the first: 1895 is a year for yearly rows, and a count for daily ones.
 */
export function trainingPeriod(text: string, index: RowIndex, first: Row, notify: Notify): TrainingPeriod {
  const { kind } = index;
  const number = readNumber(text, "point");
  const date = parseDate(text, "dmy");
  const spelledAsDate = date?.period === kind && date.time >= first.key;
  if (!Number.isNaN(number) && !spelledAsDate) {
    const count = checkCount("train", number, 2, LIMITS.heldRows);
    const couldBeYear = isDated(kind) && date?.period === "year" && count <= LATEST_YEAR;
    if (couldBeYear && date.time >= periodStart(first.key, "year")) {
      notify(`'train' ${text} is read as a number of rows; for the end of that year write ${text}-12`);
    }
    return { count, excludes: () => false, isFull: (rows) => rows.length === count };
  }
  if (spelledAsDate && kind === "year")
    notify(`'train' ${text} is read as a year; for that many rows write ${text}e0`);
  const { last } = spanOf("train", text, index);
  const endOf = ({ key }: Row): number => (isDated(kind) ? periodStart(key, kind, 1) - 1 : key);
  // Only a later row shows that a day of timed rows is over.
  const areWholePeriods = (rows: Row[]): boolean =>
    kind !== "day" || rows.every(({ key }) => key % DAY === 0);
  return {
    count: null,
    excludes: ({ key }) => key > last,
    isFull: (rows) => endOf(rows[rows.length - 1]) >= last && areWholePeriods(rows),
  };
}
