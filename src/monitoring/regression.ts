import { Matrix, QrDecomposition } from "ml-matrix";
import { InputError } from "../errors.ts";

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

/** A regressor is collinear when the others explain all but this share of its length, as in R's `lm`. */
const COLLINEAR = 1e-7;
/** Variation below this share of a value's size is rounding error. */
export const ROUNDING = 16 * Number.EPSILON;

export function mean(values: Float64Array): number {
  const rough = values.reduce((sum, value) => sum + value, 0) / values.length;
  return rough + values.reduce((sum, value) => sum + (value - rough), 0) / values.length;
}

export function largestMagnitude(values: Float64Array): number {
  return values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
}

/**
 * Least squares by Householder QR, on centred and rescaled regressors.
 *
 * @throws InputError if a regressor is constant or a combination of those before it.
 */
export function fitLeastSquares({ y, x, names }: Sample): Fit {
  const response = Float64Array.from(y);
  const responseMean = mean(response);
  const design = Matrix.ones(y.length, names.length + 1);
  const regressors = names.map((name, index) => {
    const column = Float64Array.from(x, (row) => row[index]);
    const centre = mean(column);
    const centred = column.map((value) => value - centre);
    const spread = largestMagnitude(centred);
    if (spread <= ROUNDING * Math.abs(centre)) {
      throw new InputError(
        `regressor "${name}" is constant during training, so the intercept already covers it`,
      );
    }
    const rescaled = centred.map((value) => value / spread);
    design.setColumn(index + 1, rescaled);
    return { centre, spread, length: Math.sqrt(rescaled.reduce((sum, value) => sum + value * value, 0)) };
  });

  const qr = new QrDecomposition(design);
  const unexplained = qr.upperTriangularMatrix.diag().slice(1);
  const collinear = regressors.findIndex(({ length }, i) => Math.abs(unexplained[i]) < COLLINEAR * length);
  if (collinear >= 0) {
    const others = names.slice(0, collinear).map((name) => `"${name}"`);
    throw new InputError(
      `regressor "${names[collinear]}" is collinear with ${others.join(", ")} and the intercept during training`,
    );
  }

  const target = Matrix.columnVector(response.map((value) => value - responseMean));
  const [remainder, ...slopes] = qr.solve(target).getColumn(0);
  return {
    responseMean,
    regressorMeans: regressors.map(({ centre }) => centre),
    remainder,
    slopes: slopes.map((slope, index) => slope / regressors[index].spread),
  };
}

export function residualOf(fit: Fit, y: number, x: ArrayLike<number>): number {
  let residual = y - fit.responseMean - fit.remainder;
  for (let i = 0; i < fit.slopes.length; i++) residual -= fit.slopes[i] * (x[i] - fit.regressorMeans[i]);
  return residual;
}

export function residualsOf(fit: Fit, { y, x }: Sample): Float64Array {
  return Float64Array.from(y, (value, row) => residualOf(fit, value, x[row]));
}

/** The intercept, then the slopes. */
export function coefficientsOf(fit: Fit): number[] {
  const atZero = fit.slopes.reduce((sum, slope, i) => sum - slope * fit.regressorMeans[i], fit.remainder);
  return [fit.responseMean + atZero, ...fit.slopes];
}
