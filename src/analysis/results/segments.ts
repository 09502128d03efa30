import { InputError } from "../../base/errors.ts";
import { mean } from "../../model/moments.ts";
import type { Residuals } from "../../model/residuals.ts";
import { RESIDUAL_KINDS } from "../../model/residuals.ts";
import { deviationsFrom } from "../../monitor/recursive-fit.ts";
import { coefficientsOf, computeResiduals, fitLeastSquares, type Sample } from "../../monitor/regression.ts";
import type { Segments } from "../contract/result-types.ts";
import { nameCoefficients } from "../design/model.ts";
import type { Context } from "../panel/context.ts";
import type { Series } from "../panel/series.ts";
import type { PlacedRow } from "../rows/held-rows.ts";
import { showSpan, spanning } from "../rows/span.ts";

interface Split {
  /** The number of rows up to and including the break. */
  rows: number;
  /** Coefficients, or null where that side's rows do not determine them. */
  before: number[] | null;
  after: number[] | null;
}

/** The retrospective estimate of one break: where the CUSUM of a fit to all rows is furthest from zero. */
function splitAtBreak(sample: Sample & { y: number[] }, residuals: Residuals, regressor: number): Split {
  const fit = fitLeastSquares(sample);
  const deviations = new Float64Array(sample.names.length);
  const z = computeResiduals(fit, sample).map((residual, row) => {
    deviationsFrom(fit, sample.x[row], deviations);
    return RESIDUAL_KINDS[residuals].score(
      { residual, local: residual, level: residual, innovation: residual, deviations },
      regressor,
    );
  });
  const centre = mean(z);
  let [sum, peak, rows] = [0, -1, 0];
  for (let row = 1; row < z.length; row++) {
    sum += z[row - 1] - centre;
    if (Math.abs(sum) > peak) [peak, rows] = [Math.abs(sum), row];
  }

  const refit = (start: number, end: number): number[] | null => {
    const { y, x, names } = sample;
    if (end - start <= names.length) return null;
    try {
      return coefficientsOf(fitLeastSquares({ y: y.slice(start, end), x: x.slice(start, end), names }));
    } catch (error) {
      if (error instanceof InputError) return null;
      throw error;
    }
  };
  return { rows, before: refit(0, rows), after: refit(rows, z.length) };
}

/** One break for each of the series' sums, over all its rows, in the model of its first stretch. */
export function findSegments({ settings, index }: Context, series: Series, all: PlacedRow[]): Segments[] {
  const sample = series.buildModel(series.state.stretches[0]).sample(all, []);
  const side = (rows: PlacedRow[], coefficients: number[] | null): Segments["before"] => ({
    ...showSpan(index.kind, spanning(rows)),
    coefficients: coefficients && nameCoefficients(sample.names, coefficients),
  });
  return settings.residuals.flatMap((residuals) =>
    (RESIDUAL_KINDS[residuals].perRegressor ? sample.names : [null]).map((coefficient, regressor) => {
      const split = splitAtBreak(sample, residuals, regressor);
      const before = side(sample.rows.slice(0, split.rows), split.before);
      const after = side(sample.rows.slice(split.rows), split.after);
      return { residuals, coefficient, label: before.to as string, before, after };
    }),
  );
}
