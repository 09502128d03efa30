import { areHashes, fold, isMissing, isValue } from "../cells/cells.ts";
import type { RawRow } from "../container/piece.ts";
import type { RawTable } from "../header/table.ts";
import type { Notify } from "../source.ts";
import { isMonotone } from "../time/cadence.ts";
import { bareLabel, isDate, parseDate } from "../time/dates.ts";
import { findEncoding } from "../time/encodings.ts";
import { type DatePart, isNamedFor, namesTime } from "../time/names.ts";
import { labelReader, partsNamed, TIME_PARTS } from "../time/parts.ts";
import { isLikelyYear } from "../time/periods.ts";
import { toNumber } from "../values/numbers.ts";
import { chooseAmongRivals } from "./rivals.ts";
import type { SeriesSample } from "./sample.ts";

export interface ColumnRoles {
  /** These never label the rows: the responses and `by`. */
  excluded: number[];
  /** These may be the month of a split date, but no more. */
  factors: number[];
  regressors: number[];
}

/** A table's columns, with the first rows of one series to judge them by. */
class Columns {
  readonly names: string[];
  /** Those that hold anything and may label the rows. */
  readonly free: number[];
  /** The free ones outside the model. */
  readonly spare: number[];
  readonly #mayBePart: number[];
  readonly #first: string[];
  rows: RawRow[];

  constructor(names: string[], rows: RawRow[], { excluded, factors, regressors }: ColumnRoles) {
    this.names = names;
    this.rows = rows;
    this.#first = names.map(
      (_, column) => rows.find(({ cells }) => !isMissing(cells[column] ?? ""))?.cells[column].trim() ?? "",
    );
    this.#mayBePart = [...names.keys()].filter(
      (column) => !excluded.includes(column) && this.#first[column] !== "",
    );
    this.free = this.#mayBePart.filter((column) => !factors.includes(column));
    this.spare = this.free.filter((column) => !regressors.includes(column));
  }

  first(column: number): string {
    return this.#first[column];
  }

  labels(columns: number[]): string[] {
    return this.rows.map(labelReader(this.names, columns)).filter((label) => !isMissing(label));
  }

  /** The columns named for any of `parts`, in that order. */
  parts(parts: readonly DatePart[]): number[] {
    const named = partsNamed(this.#mayBePart.map((column) => this.names[column]));
    return parts.map((part) => this.#mayBePart[named.indexOf(part)]).filter((column) => column !== undefined);
  }

  areDates(columns: number[]): boolean {
    const labels = this.labels(columns);
    return labels.length > 0 && 2 * labels.filter(isDate).length > labels.length;
  }

  countDistinct(columns: number[]): number {
    return new Set(this.labels(columns)).size;
  }

  /** `columns` with as many of `more` as it takes to tell the rows apart, for as long as they make dates. */
  refined(columns: number[], more: number[]): number[] {
    let best = columns;
    for (let count = 1; count <= more.length; count++) {
      const longer = [...columns, ...more.slice(0, count)];
      if (this.areDates(longer) && this.countDistinct(longer) > this.countDistinct(best)) best = longer;
    }
    return best;
  }

  isEncoded(column: number): boolean {
    return findEncoding(this.names[column], this.labels([column])) !== undefined;
  }
}

/** Fewer rows than this show nothing of how a column runs. */
const TELLING_ROWS = 4;
const CLOCK = /^\d\d?:\d\d/;

/** The columns of dates, by their names and their first cells, in order of preference. */
function dateColumns(table: Columns): number[] {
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
function withTime(table: Columns, date: number): number[] {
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
    if (isPlain || table.countDistinct(columns) > table.countDistinct(best)) best = columns;
  }
  return best;
}

/**
 * A column of years that repeat, with the columns after it or the one before, if together they are dates
 * that tell the rows apart and run one way.
 */
function dividedYear(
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
function candidates(table: Columns, infersTimes: boolean): number[][] {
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

/** Rules for a table in which no name and no spelling speaks of time. */
const LAST_RESORTS: ((table: Columns) => number[] | undefined)[] = [
  (table) => table.spare.map((year) => dividedYear(table, year, () => true)).find(Boolean),
  // Years one by one say more than the row numbers that R and pandas put before them.
  (table) => {
    const year = table.spare.find((column) => {
      const years = table.labels([column]).map(Number);
      const step = Math.sign(years[1] - years[0]);
      const isNext = (one: number, row: number): boolean => one === years[0] + row * step;
      return (
        years.length >= 2 * TELLING_ROWS && step !== 0 && years.every(isLikelyYear) && years.every(isNext)
      );
    });
    return year === undefined ? undefined : [year];
  },
  // The first column, if it counts the rows or holds text.
  (table) => {
    const [name, first] = [table.names[0], table.first(0)];
    const isUnknownDate =
      Number.isNaN(toNumber(first)) && /(19|20)\d\d\D|\d:\d\d/.test(first) && !/^[\d.]+ ?\D+$/.test(first);
    return table.spare[0] === 0 &&
      (name === "" ||
        isNamedFor("counter", name) ||
        !isValue(first) ||
        isUnknownDate ||
        areHashes(name, table.labels([0])))
      ? [0]
      : undefined;
  },
  // Numbers under an unknown name may be measurements, unless they count or read as dates.
  (table) => {
    if (table.rows.length < TELLING_ROWS) return undefined;
    const numbers = (column: number): number[] =>
      table.rows
        .slice(0, 3 * TELLING_ROWS)
        .map(({ cells }) => toNumber(bareLabel((cells[column] ?? "").trim())));
    const column =
      table.spare.find((one) => areLabels(numbers(one))) ?? table.spare.find((one) => table.isEncoded(one));
    return column === undefined ? undefined : [column];
  },
];

function areLabels(numbers: number[]): boolean {
  const step = numbers[1] - numbers[0];
  const counts =
    Number.isInteger(numbers[0]) &&
    Math.abs(step) === 1 &&
    numbers.every((number, row) => number === numbers[0] + row * step);
  const steps = numbers.slice(1).map((number, row) => Math.sign(step) * (number - numbers[row]));
  const areYears =
    numbers.length >= 2 * TELLING_ROWS &&
    numbers.every((number) => Number.isInteger(number) && isLikelyYear(number)) &&
    steps.every((years) => years >= 1 && years <= 10);
  return (
    counts || areYears || (step !== 0 && numbers.every((number) => number >= 1e5 && isDate(String(number))))
  );
}

/**
 * The columns that label the rows, if the user names none: a column of dates; else a date split over
 * columns; else one named for time; else one outside the model that looks like labels.
 */
export async function chooseIndex(
  raw: RawTable,
  roles: ColumnRoles,
  { sample, infersTimes, notify }: { sample: SeriesSample; infersTimes: boolean; notify: Notify },
): Promise<number[]> {
  const table = new Columns(raw.head.columns, await raw.peek(), roles);
  const others = table.free.filter(
    (column) => namesTime(table.names[column]) || isNamedFor("stamp", table.names[column]),
  );
  const [date, ...moreDates] = dateColumns(table);
  // The usual table, which need not keep a stream waiting.
  if (
    date !== undefined &&
    moreDates.length === 0 &&
    [...others, ...table.parts(TIME_PARTS)].every((column) => column === date)
  ) {
    table.rows = table.rows.slice(0, 1);
    return withTime(table, date);
  }
  const mayBeLabels = (column: number): boolean =>
    column === 0 || Number.isInteger(toNumber(bareLabel(table.first(column))));
  const isSettled = date === undefined && others.length === 0 && !table.spare.some(mayBeLabels);
  table.rows = await sample(isSettled ? 1 : TELLING_ROWS);

  const rivals = candidates(table, infersTimes).map((columns) => ({
    columns,
    name: columns.map((column) => table.names[column]).join(", "),
    labels: table.rows.map(labelReader(table.names, columns)),
  }));
  if (rivals.length > 0) return chooseAmongRivals(rivals, raw.name, notify).columns;
  for (const rule of LAST_RESORTS) {
    const columns = rule(table);
    if (columns && columns.length > 1)
      notify(
        `${raw.name}: columns ${columns.map((column) => column + 1).join(", ")} are read as a date; see 'index'`,
      );
    if (columns) return columns;
  }
  return [];
}
