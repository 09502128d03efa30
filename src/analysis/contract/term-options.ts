import {
  checkChoice,
  checkCount,
  checkFinite,
  checkList,
  type OneOrMany,
  parseNumber,
} from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";

/** Whether each takes the logarithm of the response, and whether it then takes differences. */
export const TRANSFORM_STEPS = {
  log: { log: true, diff: false },
  diff: { log: false, diff: true },
  "log-diff": { log: true, diff: true },
} as const;
export type Transform = keyof typeof TRANSFORM_STEPS;
export const TRANSFORMS = Object.keys(TRANSFORM_STEPS) as Transform[];

/** The seasons that have a name. `time` is the time of day. */
export const SEASONS = ["time", "weekday", "month", "quarter"] as const;
export type SeasonName = (typeof SEASONS)[number];

/** Regressors and terms together. A row of a recursive fit costs their square. */
export const MAX_REGRESSORS = 400;

/** The columns that the model makes for itself, and what it does to the response. */
export interface TermOptions {
  /** Elapsed time where rows are dated or numbered, else the row number. */
  trend?: boolean;
  /** Dummies for a cycle of this many rows, or for seasons by name; `true` picks the month, quarter or weekday. */
  season?: boolean | number | OneOrMany<SeasonName>;
  /** This many sine and cosine pairs. */
  harmonics?: number;
  /** The harmonics' period in rows. Default: a year. */
  period?: number;
  /** The response's last values. That many first rows only start them. */
  ar?: number;
  /** Columns of categories, each of which gets dummies. */
  factor?: string[];
  /** Applied to the response, after `subtract`. */
  transform?: Transform;
}

export interface TermSettings {
  trend: boolean;
  season: number | "calendar" | SeasonName[] | null;
  harmonics: number | null;
  period: number | null;
  ar: number | null;
  factor: string[];
  transform: Transform | null;
}

export interface ModelSettings extends TermSettings {
  x: string[];
  subtract: string | null;
}

/** The value of `season` as it is typed: a number, or a list of names. */
export function parseSeason(flag: string, text: string): number | string[] {
  return /^\s*[a-z]/i.test(text) ? text.split(",").map((name) => name.trim()) : parseNumber(flag, text);
}

function checkSeason(season: NonNullable<TermOptions["season"]>): TermSettings["season"] {
  if (typeof season === "boolean") return season ? "calendar" : null;
  if (typeof season === "number") return checkCount("season", season, 2, MAX_REGRESSORS);
  const names = checkList("season", season, (name: string) => checkChoice("season", name, SEASONS));
  if (names.includes("month") && names.includes("quarter")) {
    throw new InputError(
      "'season' cannot have both month and quarter, since the months make up the quarters",
    );
  }
  // In one order, so that a daily job may list them in any.
  return SEASONS.filter((name) => names.includes(name));
}

export function checkTerms(options: TermOptions): TermSettings {
  const { trend = false, season = false, harmonics, period, ar, factor = [], transform } = options;
  if (period !== undefined && harmonics === undefined) {
    throw new InputError("'period' needs 'harmonics'; for dummies, give the number of rows to 'season'");
  }
  if (period !== undefined && checkFinite("period", period) < 2) {
    throw new InputError(`'period' must be at least 2 rows, not ${period}`);
  }
  return {
    trend,
    season: checkSeason(season),
    harmonics: harmonics === undefined ? null : checkCount("harmonics", harmonics, 1, MAX_REGRESSORS / 2),
    period: period ?? null,
    ar: ar === undefined ? null : checkCount("ar", ar, 1, MAX_REGRESSORS),
    factor,
    transform: transform === undefined ? null : checkChoice("transform", transform, TRANSFORMS),
  };
}

/** The options that add columns to the model. */
export const TERM_OPTIONS = ["trend", "season", "harmonics", "ar", "factor"] as const;

/**
 * The default of `fit` where there are terms. They trend or come in runs, which Fremdt's (A.1) and (A.4)
 * rule out for a fixed fit.
 */
export function fitForTerms(options: TermOptions): "recursive" | undefined {
  const isGiven = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));
  return TERM_OPTIONS.some((option) => isGiven(options[option])) ? "recursive" : undefined;
}

/** How many first rows only start the differences and lags. */
export function startingRows({ ar, transform }: TermSettings): number {
  return (ar ?? 0) + (transform !== null && TRANSFORM_STEPS[transform].diff ? 1 : 0);
}

/** The number of rows in each cycle that is given as one. */
export function cycleLengths({ season, period }: TermSettings): number[] {
  return [season, period].filter((rows) => typeof rows === "number");
}

/** Whether a term depends on a row's place in time. */
export function followsTime({ trend, season, harmonics }: TermSettings): boolean {
  return trend || (season ?? harmonics) !== null;
}

/** Whether the spacing of the rows matters: to the terms, or for telling of a lag across a gap. */
export function needsSpacing(settings: TermSettings): boolean {
  return followsTime(settings) || startingRows(settings) > 0;
}
