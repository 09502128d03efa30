import { Matrix, QrDecomposition, solve, WrapperMatrix1D } from "ml-matrix";
import { InputError } from "../base/errors.ts";
import { largestMagnitude, mean, ROUNDING, rescale, standardDeviation } from "../model/moments.ts";

/** A least-squares fit with an intercept, kept about the data's means so that a large offset costs no digits. */
export interface Fit {
  responseMean: number;
  regressorMeans: number[];
  /** The fitted value at `regressorMeans`, less `responseMean`: what rounding the means left over. */
  remainder: number;
  slopes: number[];
}

export interface Sample {
  y: ArrayLike<number>;
  /** One row of regressors for each response. */
  x: readonly ArrayLike<number>[];
  /** The regressors' names, for messages. */
  names: readonly string[];
}

/** A regressor is collinear when the others explain all but this fraction of its length, as in R's `lm`. */
const COLLINEAR = 1e-7;
const BLOCK_ROWS = 256;
/** Residuals this small beside the values they come from are rounding error. */
export const NEGLIGIBLE = 1e-12;

/** R of the QR decomposition. Each block of rows is stacked under the R so far, so no tall matrix is built. */
function triangularFactor(columns: Float64Array[]): Matrix {
  const width = columns.length;
  let factor = new Matrix(width, width);
  for (let start = 0; start < columns[0].length; start += BLOCK_ROWS) {
    const rows = Math.min(BLOCK_ROWS, columns[0].length - start);
    // One flat array, where a Matrix would allocate one for each row.
    const stacked = new WrapperMatrix1D(Array((width + rows) * width).fill(0), { rows: width + rows });
    stacked.setSubMatrix(factor, 0, 0);
    for (let row = 0; row < rows; row++) {
      for (let i = 0; i < width; i++) stacked.set(width + row, i, columns[i][start + row]);
    }
    factor = new QrDecomposition(stacked).upperTriangularMatrix;
  }
  return factor;
}

/**
 * β̂ₘ of Fremdt's section 2: least squares for the model of eq. (1), by Householder QR on centred and rescaled regressors.
 *
 * @throws InputError if a regressor is constant or a combination of those before it.
 */
export function fitLeastSquares(sample: Sample): Fit {
  return fitAndFactor(sample).fit;
}

/** Also gives L, row by row, for which LL′ is the cross-products of the centred regressors. */
export function fitAndFactor({ y, x, names }: Sample): { fit: Fit; crossProductFactor: number[] } {
  const response = new Float64Array(y);
  const responseMean = mean(response);
  const regressors = names.map((name, index) => {
    const column = response.map((_, row) => x[row][index]);
    const centre = mean(column);
    const centred = rescale(column, centre);
    const spread = largestMagnitude(centred);
    if (spread <= ROUNDING * Math.abs(centre)) {
      throw new InputError(
        `regressor "${name}" is constant during training, so the intercept already covers it`,
      );
    }
    return { centre, spread, rescaled: rescale(centred, 0, spread) };
  });

  // With the response as its last column, R's last column is Qᵀy.
  const factor = triangularFactor([
    new Float64Array(y.length).fill(1),
    ...regressors.map(({ rescaled }) => rescaled),
    rescale(response, responseMean),
  ]);
  const last = names.length;
  for (let column = 1; column <= last; column++) {
    if (Math.abs(factor.get(column, column)) >= COLLINEAR * Math.hypot(...factor.getColumn(column))) continue;
    const others = names.slice(0, column - 1).map((name) => `"${name}"`);
    throw new InputError(
      `regressor "${names[column - 1]}" is collinear with ${others.join(", ")} and the intercept during training`,
    );
  }

  const target = factor.subMatrix(0, last, last + 1, last + 1);
  const [remainder, ...slopes] = solve(factor.subMatrix(0, last, 0, last), target).getColumn(0);
  const fit = {
    responseMean,
    regressorMeans: regressors.map(({ centre }) => centre),
    remainder,
    slopes: slopes.map((slope, index) => slope / regressors[index].spread),
  };
  const crossProductFactor = regressors.flatMap(({ spread }, index) =>
    factor
      .getColumn(index + 1)
      .slice(1, index + 2)
      .map((entry) => entry * spread),
  );
  return { fit, crossProductFactor };
}

/** ε̂ = y − x′β̂ₘ. */
export function residualOf(fit: Fit, y: number, x: ArrayLike<number>): number {
  let residual = y - fit.responseMean - fit.remainder;
  for (let i = 0; i < fit.slopes.length; i++) residual -= fit.slopes[i] * (x[i] - fit.regressorMeans[i]);
  return residual;
}

export function computeResiduals(fit: Fit, { y, x }: Sample): Float64Array {
  const residuals = new Float64Array(y.length);
  for (let row = 0; row < y.length; row++) residuals[row] = residualOf(fit, y[row], x[row]);
  return residuals;
}

/** σ̂ of Fremdt's section 3, from a fit's own residuals. */
export function deviationOf(fit: Fit, residuals: Float64Array): number {
  return standardDeviation(residuals, residuals.length - fit.slopes.length - 1);
}

/** The intercept, then the slopes. */
export function coefficientsOf(fit: Fit): number[] {
  const atZero = fit.slopes.reduce((sum, slope, i) => sum - slope * fit.regressorMeans[i], fit.remainder);
  return [fit.responseMean + atZero, ...fit.slopes];
}
