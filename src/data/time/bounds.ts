import { InputError } from "../../base/errors.ts";
import type { DateOrder } from "../choices.ts";
import type { LabelPlan } from "../plan.ts";
import { dateTraits, parseDate } from "./dates.ts";
import type { IndexKind } from "./kinds.ts";
import { DAY, periodStart, WEEK } from "./periods.ts";
import { weekTime } from "./weeks.ts";

export interface KeyBounds {
  first: number;
  last: number;
}

/** The part of a `RowIndex` that a limit is read by. */
interface Labels extends LabelPlan {
  key(text: string): number;
  time: ((key: number) => number) | null;
  endOf(key: number): number;
}

/** The greatest key from `low` to `high` whose moment is before `time`, by bisection. */
function keyBefore(time: number, moment: (key: number) => number, low: number, high: number): number {
  for (let step = 0; step < 48; step++) {
    const middle = (low + high) / 2;
    if (moment(middle) < time) low = middle;
    else high = middle;
  }
  return low;
}

const shapeOf = (text: string): string => text.replace(/\d/g, "0");

/** The key of a limit that only the rows' own way of writing times can read, as 201510 for a week. Else NaN. */
function keyLikeLabels(text: string, { kind, timeEncoding, example, key }: Labels): number {
  if (example === undefined) return Number.NaN;
  if (kind === "week" && /^\d{6}$/.test(text) && !timeEncoding)
    return key(`${text.slice(0, 4)}-W${text.slice(4)}`);
  // 1970 beside 1969.25 is the whole year, and a spreadsheet's serial date may have a fraction or not.
  const [given, own] = [text, example].map((label) => shapeOf(label.replace(/\.\d+$/, "")));
  return timeEncoding && given === own && !/^\d{4}$/.test(text) ? key(text) : Number.NaN;
}

export function ownKey(text: string, labels: Labels): number | null {
  const key = keyLikeLabels(text, labels);
  if (!Number.isNaN(key)) return key;
  const date = parseDate(text, "dmy");
  return date?.period === labels.kind ? date.time : null;
}

function timeRange(
  option: string,
  text: string,
  { kind, dateOrder, weeks, time: moment, endOf }: Labels,
): KeyBounds | null {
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
  if (kind === "week" && period === "week") return { first: time, last: endOf(time) };
  // A week belongs to the year or the month of its fourth day, which in the US is Wednesday.
  const fourthDay = weeks === "us" && period !== "year" ? 2 * DAY : 3 * DAY;
  const shift = kind === "week" && period !== "day" ? fourthDay : 0;
  const [first, last] = [time - shift, timed ? time : periodStart(time, period, 1) - 1 - shift];
  if (moment && kind === "number")
    return { first: keyBefore(first, moment, 100, 10_000), last: keyBefore(last + 1, moment, 100, 10_000) };
  // Whatever the calendar, a year's weeks have their keys where ISO's are.
  if (weeks === undefined || period === "year") return { first, last };
  const near = (end: number): number =>
    keyBefore(end, (key) => weekTime(weeks, key), end - 3 * WEEK, end + 3 * WEEK);
  return { first: Math.floor(near(first)) + 1, last: Math.floor(near(last + 1)) };
}

export function keyBounds(option: string, text: string, index: Labels): KeyBounds {
  const { kind, time } = index;
  const own = keyLikeLabels(text, index);
  // Of the numbers that stand for days, only serial dates and days of the year are this short.
  if (!Number.isNaN(own))
    return { first: own, last: kind === "day" && !/^\w{1,8}$/.test(text) ? own : index.endOf(own) };
  const range = time && timeRange(option, text, index);
  if (range) return range;
  const key = kind === "text" ? Number.NaN : index.key(text);
  if (!Number.isNaN(key)) return { first: key, last: key };
  throw new InputError(
    time
      ? `'${option}' needs a date such as 2007-07-24, not "${text}"`
      : `'${option}' "${text}" needs rows that are labelled by date; name that column with 'index'`,
  );
}

/** Whether two limits end at one moment, as 2020-02 and 2020-02-29 do. False unless both start with their year. */
export function endTogether(one: string, other: string, kind: IndexKind): boolean {
  const endOf = (text: string): number => {
    // Digits alone are a number of rows, unless the rows are years. A week may belong to the next month.
    const isDate = kind !== "week" && (/^\d{4}-/.test(text) || (kind === "year" && /^\d{4}$/.test(text)));
    const date = isDate && parseDate(text, "dmy", kind);
    if (!date) return Number.NaN;
    return dateTraits(text).timed ? date.time : periodStart(date.time, date.period, 1) - 1;
  };
  return endOf(one) === endOf(other);
}
