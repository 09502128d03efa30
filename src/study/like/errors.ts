// The errors of a study like a file: what the training rows show of their size, memory and shape.
import { InputError } from "../../base/errors.ts";
import { armaMoments } from "../../model/error-processes.ts";
import { laggedProduct, largestMagnitude, rescale } from "../../model/moments.ts";
import { computeResiduals, fitLeastSquares, type Sample } from "../../monitor/regression.ts";
import { fitAutoregression, innovationsOf } from "./autoregression.ts";

export interface FittedErrors {
  /** Their standard deviation, in the response's units. */
  sd: number;
  ar: number[];
  /** With mean 0 and variance 1. */
  innovations: number[];
}

/** The longest that the errors may remember their start, in rows. Every replication draws so many before its first. */
const MAX_MEMORY = 5000;

/** The chance that a resampled training period is constant must be below this. */
const MAX_CONSTANT = 1e-9;

/** The autoregression whose lag polynomial is the product of those of two. */
function compose(one: number[], other: number[]): number[] {
  const product = [...one, ...other.map(() => 0)];
  for (const [j, second] of other.entries()) {
    product[j] += second;
    for (const [i, first] of one.entries()) product[i + j + 1] -= first * second;
  }
  return product;
}

/** Draws every root inward until the process is stationary, as lags fitted to a random walk may not be. */
function damped(ar: number[]): number[] {
  // They are tested as they will be used: where roots lie close together, even rounding moves them.
  for (let shrink = 0.002, terms = ar.map(rounded); ; shrink *= 2) {
    if (armaMoments(terms, []).memory <= MAX_MEMORY) return terms;
    terms = ar.map((phi, lag) => rounded(phi * Math.exp(-shrink * (lag + 1))));
  }
}

function checkVaried(innovations: Float64Array, rows: number): void {
  const counts = new Map<number, number>();
  for (const value of innovations) counts.set(value, (counts.get(value) ?? 0) + 1);
  const tied = [...counts.values()].reduce((a, b) => Math.max(a, b));
  if (tied > 1 && (tied / innovations.length) ** rows > MAX_CONSTANT) {
    throw new InputError(
      `'like' cannot resample these training rows: ${tied} of the ${rows} residuals are equal, so some replications would not vary at all; give a longer 'train'`,
    );
  }
}

/** @param lags how many of the sample's last regressors are the response's lags. */
export function fitErrors(training: Sample, lags: number): FittedErrors {
  const [rows, parameters] = [training.y.length, training.names.length + 1];
  const fit = fitLeastSquares(training);
  const raw = computeResiduals(fit, training);
  const unit = largestMagnitude(raw);
  const residuals = rescale(raw, 0, unit);
  const residualsOf = (y: Float64Array): Float64Array =>
    computeResiduals(fitLeastSquares({ ...training, y }), { ...training, y });
  const own = fitAutoregression(residuals, residualsOf, 1 + parameters ** 2 / 200);
  const innovations = innovationsOf(residuals, own);
  checkVaried(innovations, rows);

  // The model's lags are part of the errors' memory, and of their spread about the other terms.
  const ar = damped(compose(fit.slopes.slice(fit.slopes.length - lags), own));
  const growth = lags > 0 ? armaMoments(ar, []).variance / armaMoments(damped(own), []).variance : 1;
  const spread = Math.sqrt(laggedProduct(innovations, 0) / innovations.length);
  return {
    sd: unit * Math.sqrt((growth * laggedProduct(residuals, 0)) / (rows - parameters)),
    ar,
    innovations: Array.from(innovations, (value) => rounded(value / spread)),
  };
}

/** Hides last-digit differences between engines, which would set the shards of a study at odds. */
export function rounded(value: number): number {
  return Number(value.toPrecision(10));
}
