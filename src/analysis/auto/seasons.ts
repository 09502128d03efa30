// The seasonal terms that are worth trying, by how often the rows come.
import { type Cadence, DAY } from "../../data/index.ts";
import { GUESSED_CYCLES } from "../../monitor/diagnostics/season.ts";
import type { TermOptions } from "../contract/term-options.ts";

export type SeasonalOptions = Pick<TermOptions, "season" | "harmonics" | "period">;

export interface Season {
  options: SeasonalOptions;
  /** As in "follow the time of year". */
  description: string;
}

const PAIRS = [1, 2, 4];
export const YEAR = 365 * DAY;
/** With fewer monthly rows than this, twelve dummies leave too little to estimate the noise from. */
const ROWS_FOR_MONTHS = 25;
const MAX_DUMMIES = 100;

const WEEKDAY: Season = { options: { season: true }, description: "the day of the week" };
const YEARLY = PAIRS.map(
  (harmonics): Season => ({ options: { harmonics }, description: "the time of year" }),
);

export function isYearly({ options }: Season): boolean {
  return options.harmonics !== undefined && options.period === undefined;
}

function waves(period: number, description: string): Season[] {
  return PAIRS.map((harmonics) => ({ options: { harmonics, period }, description }));
}

/** Each of either list alone, and each pair. */
function together(dummies: Season[], harmonics: Season[]): Season[] {
  const pairs = dummies.flatMap((one) =>
    harmonics.map((other) => ({
      options: { ...one.options, ...other.options },
      description: `${one.description} and ${other.description}`,
    })),
  );
  return [...dummies, ...harmonics, ...pairs];
}

function guessed(rows: number): Season[] {
  const describe = (period: number): string => `a cycle of ${Math.round(period)} rows`;
  return [
    ...GUESSED_CYCLES.short.map((season) => ({ options: { season }, description: describe(season) })),
    ...GUESSED_CYCLES.long.flatMap((period) => (1.5 * period <= rows ? waves(period, describe(period)) : [])),
  ];
}

/** For a cycle whose length is known. */
export function seasonsOfCycle(period: number, rows: number): Season[] {
  if (rows < period) return [];
  const description = `a cycle of ${Math.round(period)} rows`;
  const hasDummies = Number.isInteger(period) && period <= MAX_DUMMIES;
  return [
    ...(hasDummies ? [{ options: { season: period }, description }] : []),
    ...waves(period, description).filter(({ options }) => 2 * Number(options.harmonics) < period - 1),
  ];
}

function withinDays(step: number, duration: number, yearly: Season[]): Season[] {
  const weekdays = duration >= 13 * DAY ? [WEEKDAY] : [];
  const time: Season[] = [
    { options: { season: ["time"] }, description: "the time of day" },
    ...weekdays.map(
      () =>
        ({
          options: { season: ["time", "weekday"] },
          description: "the time of day and the day of the week",
        }) as Season,
    ),
  ];
  const daily = duration >= 1.5 * DAY ? waves(DAY / step, "the time of day") : [];
  return [...together(weekdays, daily), ...together(time, yearly.slice(1, 2))];
}

/** @param duration of the training rows, in milliseconds. */
export function seasonsToTry(cadence: Cadence | null, rows: number, duration: number): Season[] {
  if (cadence === null) return guessed(rows);
  const { unit, step } = cadence;
  if (unit === "year") return [];
  const dummies: Season = { options: { season: true }, description: `the ${unit}` };
  const yearly = duration >= YEAR ? YEARLY : [];
  if (unit === "quarter") return [dummies];
  if (unit === "month") return rows >= ROWS_FOR_MONTHS ? [dummies] : yearly;
  if (unit === "time" && step < DAY) return withinDays(step, duration, yearly);
  return step < { week: 1, weekday: 5, day: 7, time: 7 * DAY }[unit] ? together([WEEKDAY], yearly) : yearly;
}
