// The columns whose names or spellings speak of time, each with those that complete it.
import { fold } from "../cells/cells.ts";
import { isMonotone } from "../time/cadence.ts";
import { isDate, parseDate } from "../time/dates.ts";
import { type DatePart, isNamedFor, namesTime } from "../time/names.ts";
import { TIME_PARTS } from "../time/parts.ts";
import { isLikelyYear } from "../time/periods.ts";
import type { Columns } from "./columns.ts";

const CLOCK = /^\d\d?:\d\d/;

/** The columns of dates, by their names and their first cells, in order of preference. */
export function dateColumns(table: Columns): number[] {
  const dates = table.free.filter((column) => isDate(table.first(column)));
  const isNamed = (column: number): boolean => isNamedFor("date", table.names[column]);
  return [
    ...new Set([
      ...dates.filter((column) => fold(table.names[column]) === "date"),
      ...dates.filter(isNamed),
      ...dates.filter((column) => /\D/.test(table.first(column))),
      ...table.free.filter(isNamed),
    ]),
  ];
}

/** A date with the time of day from the next column, or from any named for it where the date alone repeats. */
export function withTime(table: Columns, date: number): number[] {
  const next = date + 1;
  if (
    table.free.includes(next) &&
    CLOCK.test(table.first(next)) &&
    isDate(`${table.first(date)} ${table.first(next)}`)
  )
    return [date, next];
  return withClock(table, [date]);
}

/** `columns` with the time of day, if it takes that to tell the rows apart. */
function withClock(table: Columns, columns: number[]): number[] {
  const more = timeColumns(table).filter((column) => !columns.includes(column));
  const needed = table.refined(columns, more);
  return needed !== columns && table.areDates([...columns, ...more]) ? [...columns, ...more] : needed;
}

function timeColumns(table: Columns): number[] {
  const [clock] = table.parts(["clock"]);
  const byHour = table.parts(TIME_PARTS.slice(1));
  // Digits under "time" are a clock only if the hours are not given apart.
  return clock !== undefined && (byHour.length === 0 || CLOCK.test(table.first(clock))) ? [clock] : byHour;
}

/** The ways to divide a year, of which the first that makes dates is taken. */
const DIVISIONS: DatePart[][] = [
  ["month", "day"],
  ["dayOfYear"],
  ["month"],
  ["week"],
  ["quarter"],
  ["period"],
  ["day"],
];
/** Names that mean nothing else. A column `m` or `day` may be a measurement, and must be needed to tell rows apart. */
const PLAIN_DIVISIONS = /^(month(,day)?|quarter|qtr)$/;

function splitDate(table: Columns): number[] | undefined {
  const [year] = table.parts(["year"]).filter((column) => table.free.includes(column));
  if (year === undefined) return undefined;
  let best = [year];
  for (const division of DIVISIONS) {
    const parts = table.parts(division);
    if (parts.length < division.length || !table.areDates([year, ...parts])) continue;
    const columns = withClock(table, [year, ...parts]);
    // A day without a month is the day of the year only if nothing else divides the year.
    if (String(division) === "day" && table.parts(["month", "week"]).length > 0) continue;
    const isPlain =
      best.length === 1 && PLAIN_DIVISIONS.test(parts.map((part) => fold(table.names[part])).join());
    if (isPlain || table.isFiner(columns, best)) best = columns;
  }
  return best;
}

/**
 * A column of years that repeat, with the columns after it or the one before, if together they are dates
 * that tell the rows apart and run one way.
 */
export function dividedYear(
  table: Columns,
  year: number,
  mayDivide: (column: number) => boolean,
): number[] | undefined {
  if (!table.labels([year]).every((label) => /^\d{4}(\.0+)?$/.test(label) && isLikelyYear(Number(label))))
    return undefined;
  const usable = table.spare.filter(mayDivide);
  const after = usable.filter((column) => column > year).filter((column, at) => column === year + 1 + at);
  return [after.slice(0, 5), usable.filter((column) => column === year - 1)]
    .map((more) => table.refined([year], more))
    .find((columns) => {
      const times = table.labels(columns).map((label) => parseDate(label, "dmy")?.time ?? Number.NaN);
      return columns.length > 1 && new Set(times).size === table.rows.length && isMonotone(times);
    });
}

/** Beside a named year, bare numbers may be the regions or firms of a long table, unless their name says otherwise. */
function withDivision(table: Columns, columns: number[]): number[] {
  const mayDivide = (column: number): boolean =>
    isNamedFor("division", table.names[column]) || /^\p{L}{3,}\.?$/u.test(table.first(column));
  return (columns.length === 1 && dividedYear(table, columns[0], mayDivide)) || columns;
}

/** Every set of columns that could be the time, in order of preference. */
export function candidates(table: Columns, infersTimes: boolean): number[][] {
  const found = dateColumns(table).map((date) => withTime(table, date));
  const split = splitDate(table);
  if (split) found.push(split);
  const areBookkeeping = found.every(([column]) => isNamedFor("bookkeeping", table.names[column]));
  for (const column of table.spare) {
    const name = table.names[column];
    if (found.flat().includes(column)) continue;
    const isStamp = (namesTime(name) || isNamedFor("stamp", name)) && infersTimes && table.isEncoded(column);
    const isTime =
      isNamedFor("time", name) && (areBookkeeping || (/period/i.test(name) && table.areDates([column])));
    // Of several columns that are only named for time, the first will do.
    if (
      isStamp ||
      (isTime && !found.some(([other]) => isNamedFor("time", table.names[other]) && !table.areDates([other])))
    )
      found.push([column]);
  }
  return found.map((columns) => withDivision(table, columns));
}
