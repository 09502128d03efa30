import { checkCount } from "../../base/checks.ts";
import { DAY, isDated, LIMITS, type Notify, type RowIndex, readNumber } from "../../data/index.ts";
import type { AnalysisSettings } from "../contract/request.ts";
import { startingRows } from "../contract/term-options.ts";
import { type HeldRows, lastKeyOf, timesOf } from "./held-rows.ts";

export interface TrainingPeriod {
  /** Whether a row with this key lies beyond the period. */
  excludes(key: number): boolean;
  /** Whether no later row can belong to it. */
  isFull(rows: HeldRows): boolean;
  /** Its length, if it was given as one. */
  count: number | null;
}

const LATEST_YEAR = 2100;

/**
 * Reads `train`. Bare digits are a count, unless they are spelled like the rows' own dates and
 * do not precede the first: 1895 is a year for yearly rows, and a count for daily ones.
 * In a panel the spelling alone decides, so that a group which starts later reads it as the others do.
 */
export function trainingPeriod(
  settings: AnalysisSettings,
  index: RowIndex,
  firstKey: number,
  notify: Notify,
): TrainingPeriod {
  const [text, { kind }] = [settings.train, index];
  const number = readNumber(text, "point");
  const start = index.ownKey(text);
  const spelledAsDate = start !== null && (settings.by !== null || start >= firstKey);
  if (!Number.isNaN(number) && !spelledAsDate) {
    const count = checkCount("train", number, 2, LIMITS.heldRows);
    const couldBeYear = isDated(kind) && /^\d{4}$/.test(text) && count <= LATEST_YEAR;
    if (couldBeYear && count >= new Date(firstKey).getUTCFullYear()) {
      notify(`'train' ${text} is read as a number of rows; for the end of that year write ${text}-12`);
    }
    const needed = count + startingRows(settings);
    return { count, excludes: () => false, isFull: (rows) => rows.count === needed };
  }
  if (spelledAsDate && /^\d{1,5}$/.test(text))
    notify(
      `'train' ${text} is read as a ${kind === "year" ? "year" : "date"}; for that many rows write ${text}e0`,
    );
  const { last } = index.keysOf("train", text);
  // Only a later row shows that a day of timed rows is over, and a first row at midnight may be one of them.
  const areWholePeriods = (rows: HeldRows): boolean =>
    kind !== "day" ||
    (rows.count > 1 && lastKeyOf(rows) % DAY === 0 && timesOf(rows).every(({ key }) => key % DAY === 0));
  return {
    count: null,
    excludes: (key) => key > last,
    isFull: (rows) => index.endOf(lastKeyOf(rows)) >= last && areWholePeriods(rows),
  };
}
