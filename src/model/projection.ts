// Least squares for comparing models of one sample, where each model adds columns to another.
import { laggedProduct, largestMagnitude, rescale } from "./moments.ts";

/** Orthonormal columns that span a model. */
export type Basis = readonly Float64Array[];

/** A column adds nothing if the others explain all but this fraction of its length. */
const COLLINEAR = 1e-7;

export function dot(one: Float64Array, other: Float64Array): number {
  let sum = 0;
  for (let row = 0; row < one.length; row++) sum += one[row] * other[row];
  return sum;
}

export function interceptBasis(rows: number): Basis {
  return [new Float64Array(rows).fill(1 / Math.sqrt(rows))];
}

export function residualsFrom(basis: Basis, y: Float64Array): Float64Array {
  const residuals = y.slice();
  for (const column of basis) {
    const share = dot(column, residuals);
    for (let row = 0; row < y.length; row++) residuals[row] -= share * column[row];
  }
  return residuals;
}

/** Modified Gram–Schmidt. The basis holds an intercept, so each column may first lose its offset. */
export function extendBasis(basis: Basis, columns: Float64Array[]): Basis {
  const extended = [...basis];
  for (const given of columns) {
    const shifted = rescale(given, given[0]);
    const column = rescale(shifted, 0, largestMagnitude(shifted) || 1);
    const rest = residualsFrom(extended, column);
    const squares = dot(rest, rest);
    if (squares > COLLINEAR ** 2 * dot(column, column)) extended.push(rescale(rest, 0, Math.sqrt(squares)));
  }
  return extended;
}

/** The columns of a matrix that is given row by row. */
export function columnsOf(x: readonly ArrayLike<number>[]): Float64Array[] {
  return Array.from(x[0] ?? [], (_, column) => Float64Array.from(x, (row) => row[column]));
}

/**
 * −2 log likelihood, up to a constant, of centred residuals as a Gaussian AR(2) fitted by Burg's method. Under
 * it slow wandering and cycles that keep no time are noise, so they earn a trend or a season nothing.
 */
export function deviance(residuals: Float64Array): number {
  const n = residuals.length;
  const [forward, backward] = [residuals.slice(), residuals.slice()];
  let total = n * Math.log(laggedProduct(residuals, 0) / n || Number.MIN_VALUE);
  for (let order = 1; order <= 2; order++) {
    const [ahead, behind] = [forward.subarray(order), backward.subarray(0, n - order)];
    const reflection = (2 * dot(ahead, behind)) / (dot(ahead, ahead) + dot(behind, behind)) || 0;
    for (let row = 0; row < ahead.length; row++) {
      const value = ahead[row];
      ahead[row] -= reflection * behind[row];
      behind[row] -= reflection * value;
    }
    // The first `order` rows have too short a past to gain from this order.
    total += (n - order) * Math.log(Math.max(1 - reflection * reflection, Number.EPSILON));
  }
  return total;
}
