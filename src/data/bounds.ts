import { InputError } from "../base/errors.ts";
import { DATE_ORDERS, dateTraits, parseDate, periodStart } from "./dates.ts";
import { isDated, type RowIndex } from "./row-index.ts";

/** The first and last keys that a option's date covers: `2007` is that whole year. */
export function spanOf(option: string, text: string, index: RowIndex): { first: number; last: number } {
  if (!isDated(index.kind)) {
    const key = index.kind === "text" ? Number.NaN : index.key(text);
    if (!Number.isNaN(key)) return { first: key, last: key };
    throw new InputError(
      `'${option}' "${text}" needs rows that are labelled by date; name that column with 'index'`,
    );
  }
  const readings = (index.dateOrder ? [index.dateOrder] : DATE_ORDERS)
    .map((order) => parseDate(text, order))
    .filter((reading) => reading !== null);
  if (readings.length === 0)
    throw new InputError(`'${option}' needs a date such as 2007-07-24, not "${text}"`);
  const [{ time, period }] = readings;
  if (readings.some((other) => other.time !== time)) {
    throw new InputError(`'${option}' "${text}" is ambiguous; write it as year-month-day`);
  }
  return { first: time, last: dateTraits(text).timed ? time : periodStart(time, period, 1) - 1 };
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
