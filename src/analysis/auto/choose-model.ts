// Chooses the transform, trend and season of one series from its training rows.
import { InputError } from "../../base/errors.ts";
import { columnsOf, extendBasis, interceptBasis } from "../../model/projection.ts";
import type { OpenRequest } from "../contract/request.ts";
import {
  checkTerms,
  type ModelSettings,
  type TermOptions,
  type Transform,
} from "../contract/term-options.ts";
import { learnCategories, Model, responseOf } from "../design/model.ts";
import type { RowClock } from "../rows/clock.ts";
import type { PlacedRow } from "../rows/held-rows.ts";
import { type Season, seasonsOfCycle, seasonsToTry } from "./seasons.ts";
import {
  evidenceForLog,
  type Fitted,
  findStep,
  fitTerms,
  holdsThroughout,
  isRandomWalk,
  judgeTrend,
  movesSlowly,
  type Slope,
  type TrainingSample,
} from "./structure.ts";

export interface TrainingRows {
  rows: PlacedRow[];
  response: number;
  clock: RowClock;
  /** From the first row to the last, in milliseconds. */
  duration: number;
}

export interface ModelChoice {
  log: boolean;
  diff: boolean;
  trend: boolean;
  movesSlowly: boolean;
  /** Of a lone series' trend. */
  slope: Slope | null;
  /** Whether logs were open to the training rows, and a later row ruled them out. */
  isLogRuledOut: boolean;
  season: Season | null;
  /** Whether the level grows, but the rows cannot tell if by an amount or by a percentage. */
  isGrowthUnclear: boolean;
  /** The first row after a step in the level, and the coefficients that a model of the rows before it needs. */
  step: { row: number; coefficients: number } | null;
  /** For a lone series: whether nothing but this model shows in its rows, and its first `rows` agree with it. */
  holds?(rows: number): boolean;
}

/** Rows beyond the coefficients: enough for six cosines, and for any of the comparisons to mean something. */
export const SPARE_ROWS = 12;
/** Seasonal terms are not tried where rows × columns² is above this, which is about a second's work. */
const MAX_WORK = 3e8;
/** Evidence for or against logs below this is a likelihood ratio under 3. */
const UNCLEAR = 2;

/** The columns that these options give. Null if they do not suit the rows, or would be too many for them. */
function sampleUnder(settings: ModelSettings, options: TermOptions, { rows, response, clock }: TrainingRows) {
  try {
    const full = { ...settings, ...checkTerms(options) };
    const model = new Model(full, response, clock, learnCategories(full, clock, rows));
    const columns = model.names.length;
    // The intercept and a trend come on top.
    if (columns + 2 + SPARE_ROWS > rows.length || rows.length * columns ** 2 > MAX_WORK) return null;
    const sample = model.sample(rows, []);
    const basis = extendBasis(interceptBasis(sample.y.length), columnsOf(sample.x));
    // Collinear columns would be refused in training.
    return basis.length > columns ? { ...sample, basis } : null;
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

interface Scale {
  sample: TrainingSample<Season>;
  fitted: Fitted<Season>;
}

/**
 * Null if the rows are too few or unfit, which training will then say.
 *
 * @param given the terms that the user asked for, which stay.
 * @param mayLog false if some later row is known not to be positive.
 */
export function chooseModel(
  settings: ModelSettings,
  given: TermOptions & Pick<OpenRequest, "cycle" | "residuals">,
  training: TrainingRows,
  mayLog: boolean,
): ModelChoice | null {
  const { rows, response, clock, duration } = training;
  const hasSeason = (given.season ?? given.harmonics) !== undefined;
  const seasons = hasSeason
    ? []
    : given.cycle
      ? seasonsOfCycle(given.cycle, rows.length)
      : seasonsToTry(clock.cadence, rows.length, duration);

  function fitScale(transform: Transform | undefined, trend: boolean | undefined): Scale | null {
    const options = { ...given, trend: false, transform };
    const base = sampleUnder(settings, options, training);
    if (base === null) return null;
    const elapsed = clock.elapsed();
    const sample = {
      y: Float64Array.from(base.y),
      basis: base.basis,
      time: Float64Array.from(base.rows, (row) => elapsed(row, row.place)),
      seasonals: seasons.flatMap((terms) => {
        const basis = sampleUnder(settings, { ...options, ...terms.options }, training)?.basis;
        // Each season needs at least two rows.
        if (!basis || 2 * (basis.length - base.basis.length + 1) > rows.length) return [];
        return [{ terms, basis, isExpected: (given.cycle ?? clock.cadence) !== null }];
      }),
    };
    return { sample, fitted: fitTerms(sample, trend) };
  }

  const isOpen = given.transform === undefined;
  const isPositive = rows.every((row) => responseOf(settings, row, response) > 0);
  if (!isPositive && given.transform?.startsWith("log")) return null;
  const plain = fitScale(given.transform, given.trend);
  if (plain === null) return null;
  // Logs are for growth. Without it they would only change the units of the result.
  const logged = isOpen && mayLog && isPositive ? fitScale("log", given.trend) : null;
  const evidence = logged?.fitted.trend ? evidenceForLog(logged.sample.y, plain.fitted, logged.fitted) : null;
  const log = evidence !== null && evidence.net > 0;
  const { sample, fitted } = log && logged ? logged : plain;

  const step = findStep(sample, fitted);
  // Differences of the response alone would not be the model that was asked for.
  const mayDiff = isOpen && !given.trend && given.ar === undefined && settings.x.length === 0;
  const differenced =
    mayDiff && step === null && isRandomWalk(fitted) && fitScale(log ? "log-diff" : "diff", false);
  const { seasonal } = differenced ? differenced.fitted : fitted;
  // A step passes for a trend, and a needless trend spoils the sums of the slopes.
  const slope = fitted.trend && !differenced && step?.trend !== false ? judgeTrend(sample, fitted) : null;
  const trend = slope !== null && (slope.isClear || ![given.residuals].flat().includes("slopes"));
  return {
    log: log && Boolean(trend || differenced || given.trend),
    diff: Boolean(differenced),
    trend,
    movesSlowly: step !== null || movesSlowly(fitted),
    slope,
    isLogRuledOut: isOpen && isPositive && !mayLog,
    season: seasonal,
    isGrowthUnclear: evidence !== null && evidence.growth > 0.1 && Math.abs(evidence.raw) < UNCLEAR,
    step:
      step === null
        ? null
        : { row: step.rows + rows.length - sample.y.length, coefficients: fitted.basis.length + 1 },
    // Any smooth change passes for a random walk.
    holds: (first) => step === null && !differenced && holdsThroughout(sample, fitted, first),
  };
}

/** A panel has one model. A term goes in if a third of the series need it, and a transform if most do. */
export function agreeOnModel(choices: ModelChoice[]): ModelChoice {
  if (choices.length === 1) return choices[0];
  const share = (has: (choice: ModelChoice) => unknown): number =>
    choices.filter(has).length / choices.length;
  const seasons = choices.flatMap(({ season }) => season ?? []);
  const votes = (season: Season): number =>
    seasons.filter((other) => JSON.stringify(other) === JSON.stringify(season)).length;
  const diff = share((choice) => choice.diff) > 1 / 2;
  return {
    log: share((choice) => choice.log) > 1 / 2,
    diff,
    trend: !diff && share((choice) => choice.trend) >= 1 / 3,
    season: seasons.length >= choices.length / 3 ? [...seasons].sort((a, b) => votes(b) - votes(a))[0] : null,
    movesSlowly: share((choice) => choice.movesSlowly) >= 1 / 3,
    slope: null,
    isLogRuledOut: false,
    isGrowthUnclear: false,
    step: null,
  };
}

/** The options that ask for this model, beside those that were given. */
export function modelOptions(model: ModelChoice | null, given: TermOptions): TermOptions {
  if (model === null) return {};
  const { log, diff, trend, season } = model;
  return {
    ...((log || diff) && { transform: diff ? (log ? "log-diff" : "diff") : "log" }),
    ...(trend && !given.trend && { trend }),
    ...season?.options,
  };
}
