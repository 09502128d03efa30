import { checkChoice, checkCount, checkFinite } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";

/** Whether each takes the logarithm of the response, and whether it then takes differences. */
export const TRANSFORM_STEPS = {
  log: { log: true, diff: false },
  diff: { log: false, diff: true },
  "log-diff": { log: true, diff: true },
} as const;
export type Transform = keyof typeof TRANSFORM_STEPS;
export const TRANSFORMS = Object.keys(TRANSFORM_STEPS) as Transform[];

/** Regressors and terms together. A row of a recursive fit costs their square. */
export const MAX_REGRESSORS = 400;

/** The columns that the model makes for itself, and what it does to the response. */
export interface TermOptions {
  /** Elapsed time where rows are dated, else the row number. */
  trend?: boolean;
  /** Dummies for this many rows a cycle; `true` for the month, quarter or weekday. */
  season?: boolean | number;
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
  season: number | "calendar" | null;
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
    season:
      season === true
        ? "calendar"
        : season === false
          ? null
          : checkCount("season", season, 2, MAX_REGRESSORS),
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

/** Whether the spacing of dated rows matters: to the terms, or for telling of a lag across a gap. */
export function needsSpacing(settings: TermSettings): boolean {
  return settings.trend || (settings.season ?? settings.harmonics) !== null || startingRows(settings) > 0;
}
