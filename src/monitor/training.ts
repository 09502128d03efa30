import { checkCount } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { type BoundaryChoice, checkBoundary } from "../model/boundary.ts";
import { largestMagnitude, mean, ROUNDING, rescale } from "../model/moments.ts";
import { monitoredRows } from "../model/setting.ts";
import { type Channel, type CriticalValues, trainChannel } from "./channel.ts";
import { BARE_MODEL, type Diagnostic, type ModelFacts } from "./diagnostics/diagnostic.ts";
import { type Drift, startDrift } from "./diagnostics/drift.ts";
import { type Excursions, startExcursions } from "./diagnostics/excursions.ts";
import { type Spread, startSpread } from "./diagnostics/spread.ts";
import { diagnoseTraining } from "./diagnostics/training.ts";
import type { KeptLabels } from "./labels.ts";
import { computeResiduals, type Fit, fitAndFactor, NEGLIGIBLE } from "./regression.ts";
import { type Scorer, scoreTraining } from "./scores.ts";
import { checkDesign, chooseLags, type MonitorDesign, planScale } from "./settings.ts";
import { type RecentRows, startRecentRows } from "./slope-change.ts";
import { hasTrend, type LevelBlocks, startBlocks } from "./trend.ts";

/**
 * The rows in which nothing is taken to change: Fremdt, eq. (2).
 *
 * @example
 * const training: TrainingData = { y: [3.1, 4.2, 4.9, 6.3], x: [[1], [2], [3], [4]], names: ["dose"] };
 */
export interface TrainingData {
  y: ArrayLike<number>;
  /** One row of regressors for each response. The intercept is always there, and is not listed. */
  x?: readonly ArrayLike<number>[];
  /** The regressors' names, for messages and for the results of `slopes`. */
  names?: readonly string[];
  /** How many of the last regressors are lags of the response. The monitor then keeps them from hiding a step. */
  ar?: number;
  /** The date of the row at this index, for diagnostics. Without it they give the row's number. */
  dateAt?(index: number): string;
  /** @internal */
  model?: ModelFacts;
}

/**
 * A design and its critical values.
 *
 * @example
 * const options: MonitorOptions = { detector: "page", gamma: 0.25, critical: 2.43 };
 */
export interface MonitorOptions extends MonitorDesign {
  /** One critical value for all, or one for each detector and kind of residual. */
  critical: CriticalValues;
  /** Whether to check the assumptions behind the false-alarm rate. Default true. */
  diagnostics?: boolean;
  /**
   * For extending a study that 1.1 began: no gross rule, no guard on the lags, and its scores for `slopes`.
   *
   * @internal
   */
  rules?: "1.1";
}

/** All that a monitor knows. It is plain data, and its size does not grow with the rows. */
export interface MonitorState extends Scorer, BoundaryChoice {
  train: number;
  lags: number | null;
  horizon: number | null;
  monitored: number;
  channels: Channel[];
  kept: KeptLabels;
  /** Only for `slopes`. */
  recent: RecentRows | null;
  /** Only for the level, under a recursive fit with a trend. */
  blocks?: LevelBlocks;
  /** Whether diagnostics were asked for. */
  diagnoses: boolean;
  /** What the training rows showed. */
  diagnostics: Diagnostic[];
  /** Null where drifting regressors would do no harm. */
  drift: Drift | null;
  spread: Spread | null;
  /** Only where the level is monitored, with diagnostics. */
  excursions?: Excursions;
}

/** Sums of squares of anything larger could overflow. */
const LARGEST_VALUE = 1e140;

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

function checkNoise(y: Float64Array, fit: Fit, residuals: Float64Array): void {
  const spread = largestMagnitude(rescale(y, fit.responseMean));
  const level = fit.slopes.reduce(
    (sum, slope, i) => sum + Math.abs(slope * fit.regressorMeans[i]),
    Math.abs(fit.responseMean),
  );
  if (largestMagnitude(residuals) > NEGLIGIBLE * spread + ROUNDING * level) return;
  const cause = spread <= ROUNDING * level ? "the response is constant" : "the regressors give the response";
  throw new InputError(`a perfect fit: ${cause} during training, which leaves no noise to set a scale by`);
}

export function trainState(data: TrainingData, options: MonitorOptions): MonitorState {
  const settings = checkDesign(options);
  const { x = Array(data.y.length).fill([]), dateAt, model = BARE_MODEL } = data;
  const { names = Array.from(x[0] ?? [], (_, index) => `x${index + 1}`) } = data;
  const train = data.y.length;
  if (x.length !== train) throw new InputError(`y has ${train} training rows, but x has ${x.length}`);
  const ar = checkCount("ar", data.ar ?? 0, 0, names.length);
  // Too few rows are the cause to name, and not the collinearity that follows from them.
  for (const kind of settings.residuals) planScale(settings, kind, train, names.length + 1);
  checkBoundary(settings, monitoredRows(train, settings.horizon));
  for (let row = 0; row < train; row++) checkRow(data.y[row], x[row], names.length, "training", row + 1);

  const y = new Float64Array(data.y);
  const sample = { y, x, names };
  const { fit, crossProductFactor } = fitAndFactor(sample);
  const residuals = computeResiduals(fit, sample);
  checkNoise(y, fit, residuals);

  const hasOldRules = options.rules === "1.1";
  const { scorer, sets } = scoreTraining(settings, { sample, fit, residuals, ar }, hasOldRules);
  const sums = sets.map((set) =>
    Object.assign(trainChannel(set, settings, options.critical, hasOldRules), set),
  );
  const { diagnostics = true } = options;
  const levels = sets.find((set) => set.residuals === "plain")?.scores;
  const lagSum = scorer.net && 1 - scorer.net.shown;
  const fades = levels && scorer.recursive && !hasOldRules && hasTrend(sample, names.length - ar);
  return {
    train,
    gamma: settings.gamma,
    boundary: settings.boundary,
    lags: chooseLags(settings, train, names.length + 1),
    horizon: settings.horizon,
    monitored: 0,
    ...scorer,
    channels: sums.map(({ channel }) => channel),
    kept: { rows: [], labels: [] },
    recent:
      sets.some(({ coefficient }) => coefficient !== null) && !hasOldRules
        ? startRecentRows(train, names.length)
        : null,
    blocks: fades ? startBlocks(scorer.net?.unit ?? mean(levels.map(Math.abs))) : undefined,
    diagnoses: diagnostics,
    diagnostics: diagnostics
      ? diagnoseTraining({ settings, model, y, x, residuals, sums, lagSum, dateAt })
      : [],
    drift: diagnostics ? startDrift(settings, sample, fit, crossProductFactor) : null,
    spread: diagnostics ? startSpread({ settings, model, y }, levels) : null,
    excursions: diagnostics ? startExcursions(sums.map(({ channel }) => channel)) : undefined,
  };
}
