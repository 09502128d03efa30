import { InputError } from "../base/errors.ts";
import { mean } from "../model/moments.ts";
import type { Fit, Sample } from "./regression.ts";

/**
 * Least squares that takes in one row at a time, by Givens rotations without square roots (Gentleman
 * 1973): X′X = U′DU, with U unit upper triangular. The columns are the intercept, the regressors and,
 * last, the residual of the training fit. That has the response's recursive residuals, and no large offset.
 */
export interface RecursiveFit {
  /** Each regressor's largest deviation from its mean in training: the unit in which it is rotated. */
  units: number[];
  /** The diagonal of D. A 0 marks a column that the rows so far do not determine. */
  pivots: number[];
  /** U above its diagonal, row by row. */
  factor: number[];
  /** How many levels have been given, and their mean. */
  levels: number;
  meanLevel: number;
}

/** What the earlier columns leave of a regressor is rounding error below this, and raises no rank. */
export const RANK_TOLERANCE = 1e-11;

/** The row being rotated. One serves all fits, which would otherwise allocate for every row. */
let work = new Float64Array(0);

/**
 * Rotates a row in, and gives its recursive residual w (Brown, Durbin and Evans 1975): the error of
 * the forecast from all earlier rows, scaled to the errors' variance. NaN if the row raises the rank.
 * The regressors come as deviations from their training means, which the test of rank relies on.
 * The coefficients of the last `frozen` regressors are used for the forecast, and do not learn from the row.
 */
export function rotateIn(
  { units, pivots, factor }: RecursiveFit,
  deviations: Float64Array,
  y: number,
  frozen = 0,
): number {
  const last = pivots.length;
  if (work.length <= last) work = new Float64Array(last + 1);
  const row = work;
  row[0] = 1;
  for (let i = 1; i < last; i++) row[i] = deviations[i - 1] / units[i - 1];
  row[last] = y;

  // The squared length that the rotations so far have left of the row: at the end 1/(1 + x′(X′X)⁻¹x).
  let weight = 1;
  for (let i = 0, start = 0; i < last; start += last - i, i++) {
    const value = row[i];
    if (i >= last - frozen) {
      for (let j = i + 1, at = start; j <= last; j++, at++) row[j] -= value * factor[at];
      continue;
    }
    const gain = weight * value * value;
    if (gain === 0 || (pivots[i] === 0 && gain < RANK_TOLERANCE ** 2)) continue;
    const pivot = pivots[i] + gain;
    const cosine = pivots[i] / pivot;
    const sine = (weight * value) / pivot;
    for (let j = i + 1, at = start; j <= last; j++, at++) {
      const before = row[j];
      row[j] = before - value * factor[at];
      factor[at] = cosine * factor[at] + sine * before;
    }
    pivots[i] = pivot;
    weight *= cosine;
    if (cosine === 0) return Number.NaN;
  }
  return row[last] * Math.sqrt(weight);
}

/**
 * Turns w into the next value of the series that has the same recursive residuals with an intercept
 * alone: eₙ = mean(e₀ … eₙ₋₁) + w √((n + 1)/n). For Gaussian errors the w are independent, so this is
 * a Gaussian sample with an unknown level, whatever the regressors, and its thresholds are exact.
 */
export function nextLevel(fit: RecursiveFit, w: number): number {
  const n = fit.levels++;
  const step = w * Math.sqrt((n + 1) / n);
  const level = fit.meanLevel + step;
  fit.meanLevel += step / (n + 1);
  return level;
}

/** The slopes, by back substitution. One that the rows do not determine is 0. */
export function slopesOf({ units, pivots, factor }: RecursiveFit): number[] {
  const coefficients = pivots.map(() => 0);
  for (let i = pivots.length - 1, at = factor.length; i >= 0; i--) {
    coefficients[i] = factor[--at];
    for (let j = pivots.length - 1; j > i; j--) coefficients[i] -= factor[--at] * coefficients[j];
  }
  return units.map((unit, i) => coefficients[i + 1] / unit);
}

/** A fit that has taken in no row, and the levels that start from e₀ = 0. */
export function emptyFit(units: number[]): RecursiveFit {
  const columns = units.length + 1;
  const zeros = (length: number): number[] => Array.from(new Float64Array(length));
  return {
    units,
    pivots: zeros(columns),
    factor: zeros((columns * (columns + 1)) / 2),
    levels: 1,
    meanLevel: 0,
  };
}

export function deviationsFrom(
  { regressorMeans }: Fit,
  x: ArrayLike<number>,
  into: Float64Array,
): Float64Array {
  for (let i = 0; i < into.length; i++) into[i] = x[i] - regressorMeans[i];
  return into;
}

/** Takes in the training rows, and gives their m − p + 1 levels, centred. */
export function trainRecursively(
  fixed: Fit,
  { x, names }: Sample,
  residuals: Float64Array,
): { recursive: RecursiveFit; levels: Float64Array } {
  const deviations = new Float64Array(names.length);
  const units = names.map((_, i) =>
    x.reduce((unit, row) => Math.max(unit, Math.abs(row[i] - fixed.regressorMeans[i])), 0),
  );
  const recursive = emptyFit(units);
  const levels = new Float64Array(residuals.length - names.length);
  for (let row = 0; row < residuals.length; row++) {
    const w = rotateIn(recursive, deviationsFrom(fixed, x[row], deviations), residuals[row]);
    if (!Number.isNaN(w)) levels[recursive.levels] = nextLevel(recursive, w);
  }
  const undetermined = recursive.pivots.indexOf(0);
  if (undetermined > 0) {
    throw new InputError(
      `regressor "${names[undetermined - 1]}" is all but collinear with the others during training`,
    );
  }
  const centre = mean(levels);
  recursive.meanLevel = 0;
  return { recursive, levels: levels.map((level) => level - centre) };
}
