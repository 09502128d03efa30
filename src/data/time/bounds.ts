import { InputError } from "../../base/errors.ts";
import type { DateOrder } from "../choices.ts";
import type { LabelPlan } from "../plan.ts";
import { dateTraits, parseDate } from "./dates.ts";
import { DAY, periodStart } from "./periods.ts";

export interface KeyRange {
  first: number;
  last: number;
}

/** The part of a `RowIndex` that a limit is read by. */
interface Labels extends LabelPlan {
  key(text: string): number;
  time: ((key: number) => number) | null;
}

/** The greatest key whose moment is before `time`, by bisection among the years that have fractions. */
function keyBefore(time: number, moment: (key: number) => number): number {
  let [low, high] = [100, 10_000];
  while (high - low > 1e-10) {
    const middle = (low + high) / 2;
    if (moment(middle) < time) low = middle;
    else high = middle;
  }
  return low;
}

function timeRange(option: string, text: string, { kind, dateOrder }: Labels): KeyRange | null {
  const read = (orders: DateOrder[]) =>
    orders.map((order) => parseDate(text, order, kind)).filter((reading) => reading !== null);
  const { dotted, timed } = dateTraits(text);
  let readings = read(dateOrder ? [dateOrder] : dotted ? ["dmy"] : ["dmy", "mdy"]);
  if (readings.length === 0 && dotted) readings = read(["dmy", "mdy"]);
  if (readings.length === 0) return null;
  const [{ time, period }] = readings;
  if (readings.some((other) => other.time !== time)) {
    throw new InputError(`'${option}' "${text}" is ambiguous; write it as year-month-day`);
  }
  // A week belongs to the year or the month of its Thursday.
  const shift = kind === "week" && period !== "week" && period !== "day" ? 3 * DAY : 0;
  return { first: time - shift, last: timed ? time : periodStart(time, period, 1) - 1 - shift };
}

export function keyRange(option: string, text: string, index: Labels): KeyRange {
  const { kind, time } = index;
  const range = time && timeRange(option, text, index);
  if (range && kind === "number")
    return { first: keyBefore(range.first, time), last: keyBefore(range.last + 1, time) };
  if (range) return range;
  const key = kind === "text" ? Number.NaN : index.key(text);
  if (!Number.isNaN(key)) return { first: key, last: key };
  throw new InputError(
    time
      ? `'${option}' needs a date such as 2007-07-24, not "${text}"`
      : `'${option}' "${text}" needs rows that are labelled by date; name that column with 'index'`,
  );
}
