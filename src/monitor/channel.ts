import { InputError } from "../base/errors.ts";
import { type CumulativeSum, emptySum } from "../model/cumulative-sum.ts";
import type { Detector } from "../model/detectors.ts";
import { largestMagnitude, mean, rescale } from "../model/moments.ts";
import { RESIDUAL_KINDS, type Residuals } from "../model/residuals.ts";
import { type DetectorState, startDetector } from "./detector-state.ts";
import { NEGLIGIBLE } from "./regression.ts";
import { estimateScale, type ScalePlan } from "./scale.ts";
import type { MonitorSettings } from "./settings.ts";
import { type Hulls, startHulls } from "./shift.ts";

/** One cumulative sum, with the detectors that read it. */
export interface Channel {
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
  /** The mean training score, against which a shift is measured. */
  baseline: number;
  q: CumulativeSum;
  hulls: Hulls;
  /** Its detectors, under the name that stored monitors have for them. */
  watches: DetectorState[];
}

/** One kind of residual in the training rows. */
export interface TrainingScores extends Pick<Channel, "residuals" | "regressor" | "coefficient"> {
  scores: Float64Array;
  plan: ScalePlan;
}

export type CriticalValues = number | ((detector: Detector, residuals: Residuals) => number);

export function clipTo(limit: number | null, score: number): number {
  return limit === null ? score : Math.min(Math.max(score, -limit), limit);
}

/** Sets the clipping, centre and scale. `z` is what the sum would have taken in the training rows. */
export function trainChannel(
  { scores, plan, residuals, regressor, coefficient }: TrainingScores,
  settings: MonitorSettings,
  critical: CriticalValues,
): { channel: Channel; z: Float64Array } {
  const clip = settings.clip === "auto" ? RESIDUAL_KINDS[residuals].clip : settings.clip;
  const limit = clip === null ? null : clip * mean(scores.map(Math.abs));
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
  const watches = settings.detector.map((detector) =>
    startDetector(detector, typeof critical === "function" ? critical(detector, residuals) : critical),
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
      q: emptySum(),
      hulls: startHulls(),
      watches,
    },
    z,
  };
}
