// With lags of the response as regressors, a step gives one large residual and then only 1 − Σφ of itself,
// and a recursive fit learns even that as a unit root. So a monitor with lags also follows the response
// net of the other regressors alone, in which the step stays whole.
import { mean } from "../model/moments.ts";
import { type FitInUse, levelOf, trainFitInUse } from "./fit-in-use.ts";
import {
  computeResiduals,
  deviationOf,
  type Fit,
  fitLeastSquares,
  residualOf,
  type Sample,
} from "./regression.ts";
import type { MonitorSettings } from "./settings.ts";

/** The model without its lags. */
export interface NetResponse extends FitInUse {
  /** The number of lags, which are the last regressors. */
  ar: number;
  /** The part of a lasting shift that shows in the residuals of the model with lags: 1 − Σφ. */
  shown: number;
  /** Of its training residuals: the standard deviation, and the mean absolute value. */
  deviation: number;
  unit: number;
  /** Its latest residual. */
  level: number;
  /**
   * Whether it has jumped far from 0, and has not come back. Being far is not enough: a series near a unit
   * root wanders far by itself, and its lags must then go on being learnt.
   */
  isDisplaced: boolean;
  /** For how many rows, from the latest on, the response or one of its lags is a displaced one. */
  frozenRows: number;
}

/** In mean absolute training residuals. A jump ends beyond `jump` from both 0 and the row before. Within `back` of 0, it is over. */
export const DISPLACED = { jump: 4, back: 2 };

export function trainNetResponse(
  settings: MonitorSettings,
  { y, x, names }: Sample,
  withLags: Fit,
  ar: number,
): NetResponse {
  const sample = { y, x, names: names.slice(0, -ar) };
  const fit = fitLeastSquares(sample);
  const residuals = computeResiduals(fit, sample);
  const { recursive, levels } = trainFitInUse(settings, fit, sample, residuals);
  return {
    fit,
    recursive,
    ar,
    shown: withLags.slopes.slice(-ar).reduce((rest, phi) => rest - phi, 1),
    deviation: deviationOf(fit, residuals),
    unit: mean(levels.map(Math.abs)),
    level: levels[levels.length - 1],
    isDisplaced: false,
    frozenRows: 0,
  };
}

/** Takes in a monitored row, and says whether the lags' coefficients may be learnt from it. */
export function followNetResponse(
  net: NetResponse,
  y: number,
  x: ArrayLike<number>,
  deviations: Float64Array,
): boolean {
  const level = levelOf(net.recursive, deviations, residualOf(net.fit, y, x));
  net.isDisplaced = net.isDisplaced
    ? Math.abs(level) > DISPLACED.back * net.unit
    : Math.min(Math.abs(level), Math.abs(level - net.level)) > DISPLACED.jump * net.unit;
  net.level = level;
  net.frozenRows = net.isDisplaced ? net.ar + 1 : Math.max(net.frozenRows - 1, 0);
  return net.frozenRows === 0;
}

/** A plain step is often taken for a jump, and then not learnt. With this part learnt, foreseen delays match measured ones. */
const LEARNT = 1 / 3;

/**
 * A recursive fit takes a step that is no jump for more persistence. Once a step of `sds` standard deviations fills
 * the share p of all rows, 1 − Σφ has shrunk by the factor 1 + sds² p (1 − p), as the response's variance has
 * grown. This is the mean of its inverse from 0 to `share`.
 */
export function partLeftByLags(share: number, sds: number): number {
  const growth = LEARNT * sds * sds;
  const root = Math.sqrt(0.25 + 1 / growth);
  return (Math.atanh((share - 0.5) / root) + Math.atanh(0.5 / root)) / (growth * root * share);
}
