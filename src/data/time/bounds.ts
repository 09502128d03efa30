import { InputError } from "../../base/errors.ts";
import type { DateOrder } from "../choices.ts";
import { dateTraits, parseDate } from "./dates.ts";
import { DAY, periodStart } from "./periods.ts";
import type { RowIndex } from "./row-index.ts";

interface Span {
  first: number;
  last: number;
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

function timeSpan(option: string, text: string, { kind, dateOrder }: RowIndex): Span | null {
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

/** The first and last keys that an option's date covers: `2007` is that whole year. */
export function spanOf(option: string, text: string, index: RowIndex): Span {
  const { kind, time } = index;
  const span = time && timeSpan(option, text, index);
  if (span && kind === "number")
    return { first: keyBefore(span.first, time), last: keyBefore(span.last + 1, time) };
  if (span) return span;
  const key = kind === "text" ? Number.NaN : index.key(text);
  if (!Number.isNaN(key)) return { first: key, last: key };
  throw new InputError(
    time
      ? `'${option}' needs a date such as 2007-07-24, not "${text}"`
      : `'${option}' "${text}" needs rows that are labelled by date; name that column with 'index'`,
  );
}

/** Whether a row lies within `from` and `to`. */
export function windowOf(
  { from, to }: { from?: string; to?: string },
  index: RowIndex,
): (row: { key: number }) => boolean {
  const first = from === undefined ? -Infinity : spanOf("from", from, index).first;
  const last = to === undefined ? Infinity : spanOf("to", to, index).last;
  if (first > last) throw new InputError(`'from' ${from} is after 'to' ${to}`);
  return ({ key }) => key >= first && key <= last;
}
