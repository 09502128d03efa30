// Seasons and factors: the terms that sort rows into categories.
import { InputError } from "../../base/errors.ts";
import { type Cadence, DAY, DAYS_SINCE_MONDAY, HOUR } from "../../data/index.ts";
import type { SeasonName, TermSettings } from "../contract/term-options.ts";
import type { Measure, RowClock } from "../rows/clock.ts";
import type { Observed } from "../rows/held-rows.ts";
import { modulo } from "../rows/timetable.ts";

/** Sorts rows into categories. Each but the first gets a dummy. */
export interface Classifier {
  name: string;
  category(row: Observed, place: number): string;
  compare(one: string, other: string): number;
  /** For a season: its length, and the count that runs through it. */
  cycle?: { length: number; unit: string; count: Measure };
}

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const QUARTERS = ["Q1", "Q2", "Q3", "Q4"];
const WEEKDAYS = "Mon Tue Wed Thu Fri Sat Sun".split(" ");

/** The length of a cadence's unit in days, near enough to tell which seasons its rows can have. */
const DAYS_IN = { year: 365, quarter: 91, month: 30, week: 7, weekday: 7 / 5, day: 1, time: 1 / DAY };
const daysApart = ({ unit, step }: Cadence): number => DAYS_IN[unit] * step;

type Season = Omit<Classifier, "name">;

function cycling(names: string[], unit: string, count: Measure): Season {
  return {
    category: (row, place) => names[modulo(count(row, place), names.length)],
    compare: (one, other) => names.indexOf(one) - names.indexOf(other),
    cycle: { length: names.length, unit, count },
  };
}

function weekdays(clock: RowClock): Season {
  const days = clock.calendar("day");
  return cycling(WEEKDAYS, "days", (row, place) => days(row, place) + DAYS_SINCE_MONDAY);
}

function timesOfDay(clock: RowClock): Season {
  const time = clock.calendar("time");
  // Formatting a time costs more than monitoring its row.
  const names = new Map<number, string>();
  return {
    category(row, place) {
      const second = Math.floor(modulo(time(row, place), DAY) / 1000);
      let name = names.get(second);
      if (name === undefined) {
        name = new Date(1000 * second).toISOString().slice(11, second % 60 === 0 ? 16 : 19);
        names.set(second, name);
      }
      return name;
    },
    compare: (one, other) => (one < other ? -1 : 1),
    cycle: { length: 24, unit: "hours", count: (row, place) => Math.floor(time(row, place) / HOUR) },
  };
}

/** Each named season: how often rows must come to have it, in words and as less than so many days apart. */
const NAMED_SEASONS: Record<SeasonName, { often: string; days: number; build(clock: RowClock): Season }> = {
  time: { often: "several rows a day", days: 0.9, build: timesOfDay },
  weekday: { often: "several rows a week", days: 7, build: weekdays },
  month: {
    often: "several rows a quarter",
    days: 91,
    build: (clock) => cycling(MONTHS, "months", clock.calendar("month")),
  },
  quarter: {
    often: "several rows a year",
    days: 365,
    build: (clock) => cycling(QUARTERS, "quarters", clock.calendar("quarter")),
  },
};

function namedSeason(name: SeasonName, clock: RowClock): Classifier {
  const { often, days, build } = NAMED_SEASONS[name];
  if (clock.cadence === null) {
    throw new InputError(
      `'season: ${name}' needs dates, and the rows have none; give 'season' the number of rows in a cycle`,
    );
  }
  if (daysApart(clock.cadence) >= days) throw new InputError(`'season: ${name}' needs ${often}`);
  return { name, ...build(clock) };
}

/** What `season` means by itself: the season that suits how often rows come. */
function usualSeason({ cadence }: RowClock): SeasonName {
  if (cadence === null || cadence.unit === "year") {
    const rows = cadence === null ? "the rows have no dates" : "the rows are yearly";
    throw new InputError(`'season' needs the number of rows in a cycle, since ${rows}`);
  }
  if (cadence.unit === "quarter") return "quarter";
  return daysApart(cadence) < NAMED_SEASONS.weekday.days ? "weekday" : "month";
}

function seasonsFor(season: TermSettings["season"], clock: RowClock): Classifier[] {
  if (season === null) return [];
  if (Array.isArray(season)) return season.map((name) => namedSeason(name, clock));
  if (season === "calendar") return [{ name: "season", ...NAMED_SEASONS[usualSeason(clock)].build(clock) }];
  const names = Array.from({ length: season }, (_, index) => String(index + 1));
  const steps = clock.steps(season);
  return [{ name: "season", ...cycling(names, "rows", (row, place) => steps(row, place) - 1) }];
}

/** Numbers by size, then text by its code units, which unlike a locale's order is the same on every machine. */
function compareCategories(one: string, other: string): number {
  const [a, b] = [one, other].map((text) => (Number.isFinite(Number(text)) ? Number(text) : Infinity));
  return a - b || (one < other ? -1 : 1);
}

export function classifiersFor(settings: TermSettings, clock: RowClock): Classifier[] {
  const factors = settings.factor.map(
    (name, index): Classifier => ({
      name,
      category: ({ categories }) => categories[index],
      compare: compareCategories,
    }),
  );
  return [...seasonsFor(settings.season, clock), ...factors];
}
