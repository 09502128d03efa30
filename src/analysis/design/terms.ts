// A term is a function from a row to columns of the regression.
import { InputError } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";
import { type CadenceUnit, countUnits, DAY, periodStart } from "../../data/index.ts";
import type { TermSettings } from "../contract/term-options.ts";
import type { Clock } from "../rows/clock.ts";
import type { Observed } from "../rows/held-rows.ts";

export interface Term {
  names: string[];
  /** Writes its columns into `x` from `at` on. Gives null, or else the category that it has no column for. */
  write(x: number[], at: number, row: Observed, place: number): string | null;
}

/** When a group's rows are. Null if they have no dates. */
export type Calendar = (Clock & { time(key: number): number }) | null;

/** Sorts rows into categories. Each but the first gets a dummy. */
export interface Classifier {
  name: string;
  category(row: Observed, place: number): string;
  compare(one: string, other: string): number;
  /** For a season: its length, and the count that runs through it. */
  cycle?: { length: number; unit: string; count(row: Observed, place: number): number };
}

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const QUARTERS = ["Q1", "Q2", "Q3", "Q4"];
const WEEKDAYS = "Mon Tue Wed Thu Fri Sat Sun".split(" ");
/** 1 January 1970, the calendar's day 0, was a Thursday. */
const FIRST_WEEKDAY = 3;

/** The units that are counted whole: a monthly figure is a twelfth of a year on, whatever the month's length. */
const PER_YEAR: Partial<Record<CadenceUnit, number>> = { year: 1, quarter: 4, month: 12 };

const modulo = (value: number, length: number): number => value - length * Math.floor(value / length);

function single(name: string, value: (row: Observed, place: number) => number): Term {
  return {
    names: [name],
    write(x, at, row, place) {
      x[at] = value(row, place);
      return null;
    },
  };
}

/** Years, quarters or months since the first row if rows come so, else days; without dates, the row number. */
function trend(calendar: Calendar): Term {
  if (calendar === null) return single("trend", (_, place) => place);
  const { cadence, origin, time } = calendar;
  if (!PER_YEAR[cadence.unit]) return single("trend", ({ key }) => (time(key) - origin) / DAY);
  const start = countUnits(cadence.unit, origin);
  return single("trend", ({ key }) => countUnits(cadence.unit, time(key)) - start);
}

/** How far through the cycle a row is, from 0 to 1, and how many rows a cycle has. */
export function cycleOf(
  period: number | null,
  calendar: Calendar,
): { rows: number; phase(row: Observed, place: number): number } {
  if (period !== null) return { rows: period, phase: (_, place) => (place % period) / period };
  if (calendar === null) throw new InputError("'harmonics' needs 'period' where the rows have no dates");
  const { cadence, time } = calendar;
  const perYear = PER_YEAR[cadence.unit];
  if (perYear) {
    const rows = perYear / cadence.step;
    const steps = (key: number): number => Math.floor(countUnits(cadence.unit, time(key)) / cadence.step);
    return { rows, phase: ({ key }) => modulo(steps(key), rows) / rows };
  }
  let [start, end] = [0, 0];
  return {
    rows: Number.POSITIVE_INFINITY,
    phase({ key }) {
      const now = time(key);
      if (now < start || now >= end) [start, end] = [periodStart(now, "year"), periodStart(now, "year", 1)];
      return (now - start) / (end - start);
    },
  };
}

function harmonics(pairs: number, period: number | null, calendar: Calendar): Term {
  const { rows, phase } = cycleOf(period, calendar);
  if (2 * pairs > rows) {
    throw new InputError(
      `'harmonics' ${pairs} needs at least ${2 * pairs} rows in a cycle, and ${period === null ? "a year" : "'period'"} has ${rows}`,
    );
  }
  const waves = Array.from({ length: pairs }, (_, index) => index + 1).flatMap((order) => [
    // At two rows a wave, the sine is zero on every row.
    ...(2 * order === rows ? [] : [{ name: `sin${order}`, order, wave: Math.sin }]),
    { name: `cos${order}`, order, wave: Math.cos },
  ]);
  return {
    names: waves.map(({ name }) => name),
    write(x, at, row, place) {
      const angle = 2 * Math.PI * phase(row, place);
      for (let i = 0; i < waves.length; i++) x[at + i] = waves[i].wave(waves[i].order * angle);
      return null;
    },
  };
}

function seasons(names: string[], unit: string, count: (row: Observed, place: number) => number): Classifier {
  return {
    name: "season",
    category: (row, place) => names[modulo(count(row, place), names.length)],
    compare: (one, other) => names.indexOf(one) - names.indexOf(other),
    cycle: { length: names.length, unit, count },
  };
}

function season(length: number | "calendar", calendar: Calendar): Classifier {
  if (length !== "calendar") {
    const names = Array.from({ length }, (_, index) => String(index + 1));
    return seasons(names, "rows", (_, place) => place - 1);
  }
  if (calendar === null || calendar.cadence.unit === "year") {
    const rows = calendar === null ? "the rows have no dates" : "the rows are yearly";
    throw new InputError(`'season' needs the number of rows in a cycle, since ${rows}`);
  }
  const { cadence, time } = calendar;
  const counter =
    (unit: CadenceUnit, offset = 0) =>
    ({ key }: Observed): number =>
      countUnits(unit, time(key)) + offset;
  if (cadence.unit === "quarter") return seasons(QUARTERS, "quarters", counter("quarter"));
  const stepsInWeek = { weekday: 5, day: 7, time: 7 * DAY }[cadence.unit as string] ?? 0;
  return cadence.step < stepsInWeek
    ? seasons(WEEKDAYS, "days", counter("day", FIRST_WEEKDAY))
    : seasons(MONTHS, "months", counter("month"));
}

/** Numbers by size, then text by its code units, which unlike a locale's order is the same on every machine. */
function compareCategories(one: string, other: string): number {
  const [a, b] = [one, other].map((text) => (Number.isFinite(Number(text)) ? Number(text) : Infinity));
  return a - b || (one < other ? -1 : 1);
}

export function classifiersFor(settings: TermSettings, calendar: Calendar): Classifier[] {
  return [
    ...(settings.season === null ? [] : [season(settings.season, calendar)]),
    ...settings.factor.map(
      (name, index): Classifier => ({
        name,
        category: ({ categories }) => categories[index],
        compare: compareCategories,
      }),
    ),
  ];
}

/** Treatment contrasts, as in R's `lm`: the first category is the intercept's. */
function dummies({ name, category }: Classifier, categories: string[]): Term {
  const columns = new Map(categories.map((text, index) => [text, index - 1]));
  return {
    names: categories.slice(1).map((text) => `${name}=${text}`),
    write(x, at, row, place) {
      const column = columns.get(category(row, place));
      if (column === undefined) return `${name} ${quoted(category(row, place))}`;
      for (let i = 0; i < categories.length - 1; i++) x[at + i] = i === column ? 1 : 0;
      return null;
    },
  };
}

/** @param categories for each of `classifiersFor`, those that the training rows have. */
export function termsFor(settings: TermSettings, calendar: Calendar, categories: string[][]): Term[] {
  return [
    ...(settings.trend ? [trend(calendar)] : []),
    ...(settings.harmonics === null ? [] : [harmonics(settings.harmonics, settings.period, calendar)]),
    ...classifiersFor(settings, calendar).map((classifier, index) => dummies(classifier, categories[index])),
  ];
}
