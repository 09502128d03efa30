// An autoregression for a regression's errors, fitted to its residuals.
import { mean, rescale } from "../../model/moments.ts";
import { normals, STREAMS } from "../../random/streams.ts";

/** Nearer 1, the errors would remember their start for longer than a study's burn-in. */
const MAX_PARTIAL = 0.995;

/** The highest order tried reaches back a year of months, and has this many rows for each term. */
const MAX_ORDER = 13;
const ROWS_PER_TERM = 8;

/** The bias is measured on at most this many series, of at most this many rows in all. */
const BIAS = { series: 200, rows: 40_000 };

/** The first partial autocorrelations, by Burg's method. Any values within ±1 give a stationary process. */
function partialAutocorrelations(z: Float64Array, order: number): number[] {
  const [forward, backward] = [z.slice(), z.slice()];
  return Array.from({ length: order }, (_, done) => {
    let [products, squares] = [0, 0];
    for (let row = done + 1; row < z.length; row++) {
      products += forward[row] * backward[row - 1];
      squares += forward[row] ** 2 + backward[row - 1] ** 2;
    }
    const partial = squares > 0 ? (2 * products) / squares : 0;
    for (let row = z.length - 1; row > done; row--) {
      backward[row] = backward[row - 1] - partial * forward[row];
      forward[row] -= partial * backward[row - 1];
    }
    return partial;
  });
}

/** Durbin and Levinson's recursion. */
function coefficientsOf(partials: number[]): number[] {
  return partials.reduce<number[]>(
    (ar, partial) => [...ar.map((phi, lag) => phi - partial * ar[ar.length - 1 - lag]), partial],
    [],
  );
}

/**
 * The order with the least m log σ² + penalty. The first term costs 2 log log m (Hannan and Quinn, 1979), since
 * leaving it out promises too few false alarms. Each later one costs log m (Schwarz, 1978), since it is mostly noise.
 */
function chooseOrder(partials: number[], rows: number): number {
  let [order, least, criterion] = [0, 0, 0];
  for (const [index, partial] of partials.entries()) {
    criterion +=
      rows * Math.log(1 - partial ** 2) + (index === 0 ? 2 * Math.log(Math.log(rows)) : Math.log(rows));
    if (criterion < least) [order, least] = [index + 1, criterion];
  }
  return order;
}

/** A stationary series with these partial autocorrelations and variance 1. Row t uses the fit of order t. */
function drawSeries(partials: number[], rows: number, path: number): Float64Array {
  const draws = normals({ seed: 0, path, stream: STREAMS.POINT_STREAM });
  const series = new Float64Array(rows);
  let [ar, variance]: [number[], number] = [[], 1];
  for (let row = 0; row < rows; row++) {
    series[row] = Math.sqrt(variance) * draws.next().value;
    for (let lag = 0; lag < ar.length; lag++) series[row] += ar[lag] * series[row - 1 - lag];
    if (row >= partials.length) continue;
    ar = coefficientsOf(partials.slice(0, row + 1));
    variance *= 1 - partials[row] ** 2;
  }
  return series;
}

const bounded = (partial: number): number => Math.min(Math.max(partial, -MAX_PARTIAL), MAX_PARTIAL);

/**
 * The coefficients φ of εₜ = Σ φᵢ εₜ₋ᵢ + uₜ. Residuals are less autocorrelated than their errors, which would
 * promise too few false alarms. So the fit is repeated on series drawn from it, and what those lose is added back.
 *
 * @param residualsOf what the regression leaves of a series.
 * @param cost the work of that for each row, in rows of the simplest regression.
 */
export function fitAutoregression(
  residuals: Float64Array,
  residualsOf: (series: Float64Array) => Float64Array,
  cost = 1,
): number[] {
  const rows = residuals.length;
  const tried = partialAutocorrelations(residuals, Math.min(MAX_ORDER, Math.floor(rows / ROWS_PER_TERM)));
  const partials = tried.slice(0, chooseOrder(tried, rows)).map(bounded);
  const series = Math.min(BIAS.series, Math.floor(BIAS.rows / rows / cost));
  if (partials.length === 0 || series < 10) return coefficientsOf(partials);

  const refits = Array.from({ length: series }, (_, path) =>
    partialAutocorrelations(residualsOf(drawSeries(partials, rows, path)), partials.length),
  );
  const corrected = partials.map(
    (partial, lag) => 2 * partial - mean(Float64Array.from(refits, (refit) => refit[lag])),
  );
  return coefficientsOf(corrected.map(bounded));
}

/** What the autoregression leaves of the residuals, with mean 0. */
export function innovationsOf(residuals: Float64Array, ar: number[]): Float64Array {
  const innovations = residuals
    .slice(ar.length)
    .map((value, row) =>
      ar.reduce((rest, phi, lag) => rest - phi * residuals[ar.length + row - 1 - lag], value),
    );
  return rescale(innovations, mean(innovations));
}
