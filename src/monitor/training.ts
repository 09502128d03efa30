import { checkPositive } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { Detector, Residuals } from "../model/detectors.ts";
import { type CumulativeSum, emptySum, type Label } from "./cumulative-sum.ts";
import { type Fit, fitLeastSquares, largestMagnitude, mean, ROUNDING, residualsOf } from "./regression.ts";
import { scaleOf } from "./scale.ts";
import { checkDesign, lagsFor, type MonitorDesign } from "./settings.ts";

/**
 * The rows in which nothing is taken to change.
 *
 * @example
 * const training: TrainingData = { y: [3.1, 4.2, 4.9, 6.3], x: [[1], [2], [3], [4]], names: ["dose"] };
 */
export interface TrainingData {
  y: ArrayLike<number>;
  /** One row of regressors for each response. The intercept is always there, and is not listed. */
  x?: readonly ArrayLike<number>[];
  /** The regressors' names, for messages. */
  names?: readonly string[];
}

/**
 * A design and its critical values.
 *
 * @example
 * const options: MonitorOptions = { detector: "page", gamma: 0.25, critical: 2.43 };
 */
export interface MonitorOptions extends MonitorDesign {
  /** One critical value for all, or one for each detector and kind of residual. */
  critical: number | ((detector: Detector, residuals: Residuals) => number);
}

/** One detector on one kind of residual. From `stop` on, the fields are null until it raises its alarm. */
export interface DetectorState {
  detector: Detector;
  critical: number;
  /** The largest detector / (scale × boundary) so far, and at least 0. An alarm is this passing `critical`. */
  statistic: number;
  /** The row of the alarm, counting monitored rows from 1. */
  stop: number | null;
  label: Label | null;
  direction: "up" | "down" | null;
  /** The estimated first row of the change, counted like `stop`. */
  onset: number | null;
  onsetLabel: Label | null;
}

/** One kind of residual, with the detectors that share its sum. */
export interface Channel {
  residuals: Residuals;
  centre: number;
  scale: number;
  q: CumulativeSum;
  watches: DetectorState[];
}

/** All that a monitor knows. It is plain data, and its size does not grow with the rows. */
export interface MonitorState {
  train: number;
  gamma: number;
  lags: number | null;
  horizon: number | null;
  monitored: number;
  fit: Fit;
  channels: Channel[];
}

/** Sums of squares of anything larger could overflow. */
export const LARGEST_VALUE = 1e140;
/** Residuals this small beside the values they come from are rounding error. */
const NEGLIGIBLE = 1e-12;

export function checkRow(
  y: number,
  x: ArrayLike<number>,
  regressors: number,
  stage: string,
  row: number,
): void {
  if (x.length !== regressors) {
    throw new InputError(`${stage} row ${row} has ${x.length} regressors, and the model has ${regressors}`);
  }
  for (let i = -1; i < regressors; i++) {
    const value = i < 0 ? y : x[i];
    if (typeof value !== "number" || !(Math.abs(value) <= LARGEST_VALUE)) {
      throw new InputError(`${stage} row ${row} holds ${value}, not a number within ±${LARGEST_VALUE}`);
    }
  }
}

export function transform(residuals: Residuals, residual: number): number {
  return residuals === "plain" ? residual : residual * residual;
}

export function trainedState(data: TrainingData, options: MonitorOptions): MonitorState {
  const settings = checkDesign(options);
  const { y, x = Array.from(y, () => []) } = data;
  const { names = Array.from(x[0] ?? [], (_, index) => `x${index + 1}`) } = data;
  if (x.length !== y.length) throw new InputError(`y has ${y.length} training rows, but x has ${x.length}`);
  const parameters = names.length + 1;
  const lags = lagsFor(settings, y.length, parameters);
  for (let row = 0; row < y.length; row++) checkRow(y[row], x[row], names.length, "training", row + 1);

  const fit = fitLeastSquares({ y, x, names });
  const errors = residualsOf(fit, { y, x, names });
  const spread = largestMagnitude(new Float64Array(y).map((value) => value - fit.responseMean));
  const level = fit.slopes.reduce(
    (sum, slope, i) => sum + Math.abs(slope * fit.regressorMeans[i]),
    Math.abs(fit.responseMean),
  );
  if (largestMagnitude(errors) <= NEGLIGIBLE * spread + ROUNDING * level) {
    const cause =
      spread <= ROUNDING * level ? "the response is constant" : "the regressors give the response";
    throw new InputError(`a perfect fit: ${cause} during training, which leaves no noise to set a scale by`);
  }

  const { critical } = options;
  const channels = settings.residuals.map((residuals): Channel => {
    const z = errors.map((error) => transform(residuals, error));
    const centre = mean(z);
    const scale = scaleOf(
      z.map((value) => value - centre),
      parameters,
      lags,
    );
    if (scale <= NEGLIGIBLE * Math.abs(centre)) {
      throw new InputError(`the ${residuals} residuals do not vary during training, so they have no scale`);
    }
    const watches = settings.detector.map((detector) => ({
      detector,
      critical: checkPositive(
        "critical",
        typeof critical === "function" ? critical(detector, residuals) : critical,
      ),
      statistic: 0,
      stop: null,
      label: null,
      direction: null,
      onset: null,
      onsetLabel: null,
    }));
    return { residuals, centre, scale, q: emptySum(), watches };
  });
  const { gamma, horizon } = settings;
  return { train: y.length, gamma, lags, horizon, monitored: 0, fit, channels };
}
