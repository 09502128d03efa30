// What one series' training rows show: growth, seasons, wandering or a step. Models are compared by their
// deviance, and each term must earn a penalty.
import { laggedProduct, largestMagnitude, mean, rescale } from "../../model/moments.ts";
import { type Basis, deviance, extendBasis, interceptBasis, residualsFrom } from "../../model/projection.ts";
import { cubeRootMoments } from "../../random/cube-root.ts";

/** A set of seasonal terms that may be added, and the model with them. */
export interface Seasonal<Terms> {
  terms: Terms;
  basis: Basis;
  /** Whether the calendar suggests them. A cycle that is only guessed needs more evidence. */
  isExpected: boolean;
}

export interface TrainingSample<Terms> {
  y: Float64Array;
  /** The intercept and the regressors that were given. */
  basis: Basis;
  time: Float64Array;
  seasonals: Seasonal<Terms>[];
}

export interface Fitted<Terms> {
  seasonal: Terms | null;
  trend: boolean;
  /** The deviance and the penalties. Lower is better. */
  criterion: number;
  /** With the seasons, and without the trend. */
  basis: Basis;
  residuals: Float64Array;
}

/** A trend that is missed ends in a false alarm, while a needless one only delays a true one. So t = 1.5 will do. */
const TREND_PENALTY = 1.5 ** 2;
/** The evidence that a season needs, as a normal score. */
const SEASON_SCORE = { expected: 2.6, guessed: 3.3 };
/** The best of all places for a step passes this in under 1 % of series without one. */
const STEP_PENALTY = 17;
/** With fewer rows on one side, a step is likelier an outlier. */
const MIN_ROWS_BESIDE_STEP = 4;

/** Rows that the autoregression and a small sample cost. */
const SPENT_ROWS = 4;

/** The χ² quantile at a normal score. */
function chiSquared(df: number, score: number): number {
  const root = cubeRootMoments(df);
  return df * (root.mean + score * Math.sqrt(root.variance)) ** 3;
}

/** A likelihood ratio for `added` columns is this much too large in a small sample (Bartlett's correction). */
function smallSample(basis: Basis, added: number): number {
  const rows = basis[0].length;
  return rows / (rows - basis.length + added / 2 - SPENT_ROWS);
}

/** Centred and in units of its spread, so that no square overflows. */
function standardise(y: Float64Array): { response: Float64Array; unit: number } {
  const centred = rescale(y, mean(y));
  const unit = largestMagnitude(centred) || 1;
  return { response: rescale(centred, 0, unit), unit };
}

/** The best choice of seasons, and of a trend unless `trend` settles it. */
export function fitTerms<Terms>(sample: TrainingSample<Terms>, trend: boolean | undefined): Fitted<Terms> {
  const { y, time } = sample;
  // The criterion is put back in the response's own units.
  const { response, unit } = standardise(y);
  const fits = [null, ...sample.seasonals].flatMap((seasonal) => {
    const { basis } = seasonal ?? sample;
    const added = basis.length - sample.basis.length;
    if (seasonal && added === 0) return [];
    const score = SEASON_SCORE[seasonal?.isExpected ? "expected" : "guessed"];
    const penalty = seasonal ? chiSquared(added, score) * smallSample(basis, added) : 0;
    return (trend === undefined ? [false, true] : [trend]).map((hasTrend): Fitted<Terms> => {
      const residuals = residualsFrom(hasTrend ? extendBasis(basis, [time]) : basis, response);
      const penalties = penalty + (hasTrend ? TREND_PENALTY * smallSample(basis, 0) : 0);
      const criterion = deviance(residuals) + 2 * y.length * Math.log(unit) + penalties;
      return { seasonal: seasonal?.terms ?? null, trend: hasTrend, criterion, basis, residuals };
    });
  });
  return fits.reduce((best, fit) => (fit.criterion < best.criterion ? fit : best));
}

/** A trend is beyond doubt if it lowers the deviance by this, which is t = 3. */
const CLEAR_TREND = 9;

export interface Slope {
  rises: boolean;
  isClear: boolean;
}

/** Which way a fitted trend goes, and whether the rows show more than a hint of it. */
export function judgeTrend<Terms>({ y, time }: TrainingSample<Terms>, fitted: Fitted<Terms>): Slope {
  const level = residualsFrom(fitted.basis, standardise(y).response);
  return {
    rises: level.reduce((sum, value, row) => sum + value * time[row], 0) > 0,
    isClear: deviance(level) - deviance(fitted.residuals) > CLEAR_TREND * smallSample(fitted.basis, 0),
  };
}

/** From this growth over the training rows on, in logs, neither scale is favoured. Below it, the plain one is. */
const CLEAR_GROWTH = 0.5;
const MAX_LOG_PENALTY = 6;

/**
 * By how much the deviance favours logs (Box and Cox 1964): `raw`, and `net` of a penalty. Where the level hardly
 * moves the two scales fit alike, and results read better in the response's own units.
 */
export function evidenceForLog<Terms>(
  logs: Float64Array,
  plain: Fitted<Terms>,
  logged: Fitted<Terms>,
): { growth: number; raw: number; net: number } {
  const third = Math.ceil(logs.length / 3);
  // The outer thirds' middles are two thirds of the rows apart.
  const growth = 1.5 * Math.abs(mean(logs.subarray(-third)) - mean(logs.subarray(0, third)));
  const jacobian = 2 * logs.length * mean(logs);
  const raw = plain.criterion - (logged.criterion + jacobian);
  return { growth, raw, net: raw - MAX_LOG_PENALTY * Math.max(1 - growth / CLEAR_GROWTH, 0) };
}

/**
 * Differences hide a single jump, so they are the last resort. These values of n (1 − r) (Dickey and Fuller 1979)
 * are near a random walk's median, and an AR(0.9) of 120 rows falls below them in about 1 % of samples.
 */
const UNIT_ROOT = { level: 5, trend: 7.5 };
const MIN_WALK_CORRELATION = 0.85;

function autocorrelation(residuals: Float64Array): number {
  return laggedProduct(residuals, 1) / laggedProduct(residuals.subarray(0, -1), 0);
}

/** Whether the rows have a trend, or stay to one side of the model for long. */
export function movesSlowly<Terms>({ residuals, trend }: Fitted<Terms>): boolean {
  return trend || autocorrelation(residuals) > 0.5;
}

export function isRandomWalk<Terms>({ residuals, trend }: Fitted<Terms>): boolean {
  const r = autocorrelation(residuals);
  return r > MIN_WALK_CORRELATION && residuals.length * (1 - r) < UNIT_ROOT[trend ? "trend" : "level"];
}

/** The number of rows before the step that would explain most of the residuals. */
function likeliestStep(basis: Basis, residuals: Float64Array): number {
  const overlaps = new Float64Array(basis.length);
  let [sum, most, best] = [0, 0, 0];
  for (let rows = 1; rows <= residuals.length - MIN_ROWS_BESIDE_STEP; rows++) {
    sum += residuals[rows - 1];
    // The squared length that the model leaves of the step's column.
    let length = rows;
    for (let i = 0; i < basis.length; i++) {
      overlaps[i] += basis[i][rows - 1];
      length -= overlaps[i] ** 2;
    }
    if (rows < MIN_ROWS_BESIDE_STEP || length < 1e-6 || (sum * sum) / length <= most) continue;
    [most, best] = [(sum * sum) / length, rows];
  }
  return best;
}

/** The likeliest step in a model's residuals, and the model with it. */
function fitStep(basis: Basis, residuals: Float64Array): { rows: number; stepped: Basis; deviance: number } {
  const rows = likeliestStep(basis, residuals);
  const stepped = extendBasis(basis, [residuals.map((_, row) => Number(row < rows))]);
  return { rows, stepped, deviance: deviance(residualsFrom(stepped, residuals)) };
}

/** The number of rows before a step in the level, and whether it needs a trend beside it. */
interface Step {
  rows: number;
  trend: boolean;
}

/** Null unless a step fits better than the chosen terms. */
export function findStep<Terms>({ y, time }: TrainingSample<Terms>, fitted: Fitted<Terms>): Step | null {
  const { response } = standardise(y);
  const bases = [fitted.basis, extendBasis(fitted.basis, [time])];
  const penalty = (trend: number, step: number): number =>
    (trend * TREND_PENALTY + step * STEP_PENALTY) * smallSample(fitted.basis, 0);
  let least = deviance(fitted.residuals) + penalty(Number(fitted.trend), 0);
  let found: Step | null = null;
  for (const [trend, basis] of bases.entries()) {
    const { rows, deviance: left } = fitStep(basis, residualsFrom(basis, response));
    const criterion = left + penalty(trend, 1);
    if (rows > 0 && criterion < least) [least, found] = [criterion, { rows, trend: trend === 1 }];
  }
  return found;
}

/** A line must fit better than a level with up to so many steps. Each step after the first must earn this. */
const STAIRS = { steps: 3, penalty: 12 };
/** The first rows depart from a model if a line of their own gains this: χ² with 2 degrees of freedom, at 0.25 %. */
const DEPARTURE = 12;

function isLikeStairs<Terms>({ y }: TrainingSample<Terms>, fitted: Fitted<Terms>): boolean {
  const { response } = standardise(y);
  let { basis } = fitted;
  for (let steps = 0; steps < STAIRS.steps; steps++) {
    const step = fitStep(basis, residualsFrom(basis, response));
    if (step.deviance + steps * STAIRS.penalty < deviance(fitted.residuals)) return true;
    basis = step.stepped;
  }
  return false;
}

function departs(residuals: Float64Array, time: Float64Array): boolean {
  const rows = residuals.length;
  const left = residualsFrom(extendBasis(interceptBasis(rows), [time]), residuals);
  const r = Math.max(autocorrelation(left), 0);
  const longRunVariance = ((laggedProduct(left, 0) / (rows - 2)) * (1 + r)) / (1 - r);
  return laggedProduct(residuals, 0) - laggedProduct(left, 0) > DEPARTURE * longRunVariance;
}

/** Whether the terms hold from the first row to the last: no steps fit better, and the first `rows` agree with them. */
export function holdsThroughout<Terms>(
  sample: TrainingSample<Terms>,
  fitted: Fitted<Terms>,
  rows: number,
): boolean {
  if (fitted.trend && isLikeStairs(sample, fitted)) return false;
  return !departs(fitted.residuals.subarray(0, rows), sample.time.subarray(0, rows));
}
