import { InputError } from "../base/errors.ts";
import { addToSum, type CumulativeSum, emptySum, type Summand } from "../model/cumulative-sum.ts";
import type { Detector } from "../model/detectors.ts";
import { extendRun } from "../model/gross.ts";
import { largestMagnitude, mean, rescale } from "../model/moments.ts";
import { RESIDUAL_KINDS, type Residuals, type ScoredRow, type ScoreUnits } from "../model/residuals.ts";
import { type DetectorState, startDetector } from "./detector-state.ts";
import { extendHulls, type Hulls, startHulls } from "./hulls.ts";
import type { NetResponse } from "./net-response.ts";
import { NEGLIGIBLE } from "./regression.ts";
import { estimateScale, type ScalePlan } from "./scale.ts";
import type { MonitorSettings } from "./settings.ts";

/** One cumulative sum, with the detectors that read it. */
export interface Channel extends ScoreUnits {
  residuals: Residuals;
  /** For `slopes`: the regressor's place and name. Otherwise 0 and null. */
  regressor: number;
  coefficient: string | null;
  /** The m of its boundary. */
  train: number;
  /** Scores are clipped to ± this, and then `centre` is taken off. */
  limit: number | null;
  centre: number;
  scale: number;
  q: CumulativeSum;
  hulls: Hulls;
  /** Null where scores are not clipped, and under the rules of 1.1. */
  gross: GrossRun | null;
  detectors: DetectorState[];
}

/** The far scores in a row that end at the latest. */
export interface GrossRun {
  /** The mean absolute training score. */
  unit: number;
  /** Their number, negative if they are low. */
  run: number;
  /** Their total, and that of their weights. */
  total: number;
  weights: number;
}

export function startGrossRun(unit: number): GrossRun {
  return { unit, run: 0, total: 0, weights: 0 };
}

/** One kind of residual in the training rows. */
export interface TrainingScores
  extends Pick<Channel, "residuals" | "regressor" | "coefficient" | "deviation" | "regressorDeviation"> {
  scores: Float64Array;
  plan: ScalePlan;
}

export type CriticalValues = number | ((detector: Detector, residuals: Residuals) => number);

export function clipTo(limit: number | null, score: number): number {
  return limit === null ? score : Math.min(Math.max(score, -limit), limit);
}

/** Sets the clipping, centre and scale. `z` is what the sum would have taken in the training rows. */
export function trainChannel(
  { scores, plan, residuals, regressor, coefficient, deviation, regressorDeviation }: TrainingScores,
  settings: MonitorSettings,
  critical: CriticalValues,
  hasOldRules: boolean,
): { channel: Channel; z: Float64Array } {
  const clip = settings.clip === "auto" ? RESIDUAL_KINDS[residuals].clip : settings.clip;
  const unit = clip === null ? 0 : mean(scores.map(Math.abs));
  const limit = clip === null ? null : clip * unit;
  const clipped = limit === null ? scores : scores.map((score) => clipTo(limit, score));
  const centre = mean(clipped);
  const z = rescale(clipped, centre);
  const scale = estimateScale(z, plan);
  if (!(scale > NEGLIGIBLE * largestMagnitude(clipped))) {
    const which =
      coefficient === null ? `the ${residuals} residuals` : `the scores for the slope of "${coefficient}"`;
    const once = limit !== null && largestMagnitude(scores) > limit ? ` once clipped at 'clip' ${clip}` : "";
    throw new InputError(`${which} do not vary during training${once}, so they have no scale`);
  }
  const detectors = settings.detector.map((detector) =>
    startDetector(
      detector,
      residuals,
      typeof critical === "function" ? critical(detector, residuals) : critical,
    ),
  );
  const { train } = plan;
  return {
    channel: {
      residuals,
      regressor,
      coefficient,
      train,
      limit,
      centre,
      scale,
      baseline: mean(scores),
      deviation,
      regressorDeviation,
      q: emptySum(),
      hulls: startHulls(),
      gross: clip === null || hasOldRules ? null : startGrossRun(unit),
      detectors,
    },
    z,
  };
}

/** Adds a monitored row to the sum. `summand` has the row's number and label, and is filled with the rest. */
export function addRow(channel: Channel, row: ScoredRow, net: NetResponse | null, summand: Summand): void {
  const { q, gross, regressor } = channel;
  const kind = RESIDUAL_KINDS[channel.residuals];
  const score = kind.score(row, regressor);
  const whole = kind.subject === "level" ? net : null;
  summand.score = whole ? whole.level : score;
  summand.weight = kind.weight?.(row, regressor) ?? 1;
  summand.z = clipTo(channel.limit, score) - channel.centre;
  addToSum(q, summand, channel.train);
  extendHulls(channel.hulls, summand, q.sum);
  if (gross === null) return;

  // A step that the lags have swallowed is still whole in the net response.
  const own = score / gross.unit;
  const other = whole?.isDisplaced ? whole.level / whole.unit : 0;
  gross.run = extendRun(gross.run, Math.abs(other) > Math.abs(own) ? other : own);
  const goesOn = Math.abs(gross.run) > 1;
  gross.total = (goesOn ? gross.total : 0) + summand.score;
  gross.weights = (goesOn ? gross.weights : 0) + summand.weight;
}
