// A term is a function from a row to columns of the regression.
import { InputError } from "../../base/errors.ts";
import { DAY } from "../../data/index.ts";
import type { Category } from "../contract/notices.ts";
import type { TermSettings } from "../contract/term-options.ts";
import { modulo, type Reading, type RowClock } from "../rows/clock.ts";
import type { Observed } from "../rows/held-rows.ts";

export interface Term {
  names: string[];
  /** Writes its columns into `x` from `at` on. Gives null, or else the category that it has no column for. */
  write(x: number[], at: number, row: Observed, place: number): Category | null;
}

/** Sorts rows into categories. Each but the first gets a dummy. */
export interface Classifier {
  name: string;
  category(row: Observed, place: number): string;
  compare(one: string, other: string): number;
  /** For a season: its length, and the count that runs through it. */
  cycle?: { length: number; unit: string; count: Reading };
}

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const QUARTERS = ["Q1", "Q2", "Q3", "Q4"];
const WEEKDAYS = "Mon Tue Wed Thu Fri Sat Sun".split(" ");
/** 1 January 1970, the calendar's day 0, was a Thursday. */
const FIRST_WEEKDAY = 3;

function trend(clock: RowClock): Term {
  const elapsed = clock.elapsed();
  return {
    names: ["trend"],
    write(x, at, row, place) {
      x[at] = elapsed(row, place);
      return null;
    },
  };
}

function harmonics(pairs: number, period: number | null, clock: RowClock): Term {
  const { rows, phase } = clock.cycle(period);
  if (2 * pairs > rows) {
    throw new InputError(
      `'harmonics' ${pairs} needs at least ${2 * pairs} rows in a cycle, and ${period === null ? "a year" : "'period'"} has ${rows}`,
    );
  }
  const waves = Array.from({ length: pairs }, (_, index) => index + 1).flatMap((order) => [
    // A harmonic with a period of two rows has no sine term.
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

function seasons(names: string[], unit: string, count: Reading): Classifier {
  return {
    name: "season",
    category: (row, place) => names[modulo(count(row, place), names.length)],
    compare: (one, other) => names.indexOf(one) - names.indexOf(other),
    cycle: { length: names.length, unit, count },
  };
}

function season(length: number | "calendar", clock: RowClock): Classifier {
  if (length !== "calendar") {
    const names = Array.from({ length }, (_, index) => String(index + 1));
    return seasons(names, "rows", (_, place) => place - 1);
  }
  const { cadence } = clock;
  if (cadence === null || cadence.unit === "year") {
    const rows = cadence === null ? "the rows have no dates" : "the rows are yearly";
    throw new InputError(`'season' needs the number of rows in a cycle, since ${rows}`);
  }
  if (cadence.unit === "quarter") return seasons(QUARTERS, "quarters", clock.calendar("quarter"));
  const stepsInWeek = { weekday: 5, day: 7, time: 7 * DAY }[cadence.unit as string] ?? 0;
  if (cadence.step >= stepsInWeek) return seasons(MONTHS, "months", clock.calendar("month"));
  const days = clock.calendar("day");
  return seasons(WEEKDAYS, "days", (row, place) => days(row, place) + FIRST_WEEKDAY);
}

/** Numbers by size, then text by its code units, which unlike a locale's order is the same on every machine. */
function compareCategories(one: string, other: string): number {
  const [a, b] = [one, other].map((text) => (Number.isFinite(Number(text)) ? Number(text) : Infinity));
  return a - b || (one < other ? -1 : 1);
}

export function classifiersFor(settings: TermSettings, clock: RowClock): Classifier[] {
  return [
    ...(settings.season === null ? [] : [season(settings.season, clock)]),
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
      if (column === undefined) return { name, value: category(row, place) };
      for (let i = 0; i < categories.length - 1; i++) x[at + i] = i === column ? 1 : 0;
      return null;
    },
  };
}

/** @param categories for each of `classifiersFor`, those that the training rows have. */
export function termsFor(settings: TermSettings, clock: RowClock, categories: string[][]): Term[] {
  return [
    ...(settings.trend ? [trend(clock)] : []),
    ...(settings.harmonics === null ? [] : [harmonics(settings.harmonics, settings.period, clock)]),
    ...classifiersFor(settings, clock).map((classifier, index) => dummies(classifier, categories[index])),
  ];
}
