import { checkChoice, checkCount, checkGamma, checkList, type OneOrMany } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { DETECTORS, type Detector, RESIDUALS, type Residuals } from "../model/detectors.ts";
import { automaticLags, VARIANCES, type Variance } from "./scale.ts";

/**
 * What a monitor watches, and how.
 *
 * @example
 * const design: MonitorDesign = { detector: ["page", "cusum"], residuals: "squared", horizon: 500 };
 */
export interface MonitorDesign {
  /** Default `page`. */
  detector?: OneOrMany<Detector>;
  /** `plain` (the default) watches the level, `squared` the spread. */
  residuals?: OneOrMany<Residuals>;
  /** The boundary's exponent, from 0 to below ½. Higher is quicker on early changes. Default 0.25. */
  gamma?: number;
  /** Default `plain`, or `bartlett` if `lags` is given. */
  variance?: Variance;
  /** Bartlett's bandwidth. Default ⌊4 (m/100)^(2/9)⌋. */
  lags?: number | null;
  /** The most rows that will be monitored. Default: no end. */
  horizon?: number | null;
}

export interface Settings {
  detector: Detector[];
  residuals: Residuals[];
  gamma: number;
  variance: Variance;
  lags: number | null;
  horizon: number | null;
}

/** The ways to simulate critical values. */
export const SIMULATED = ["asymptotic", "calibrated"] as const;

const MAX_ROWS = 1e15;

export function checkDesign(design: MonitorDesign): Settings {
  const { detector = "page", residuals = "plain", gamma = 0.25, lags = null, horizon = null } = design;
  const variance = checkChoice(
    "variance",
    design.variance ?? (lags === null ? "plain" : "bartlett"),
    VARIANCES,
  );
  if (variance === "plain" && lags !== null) throw new InputError("'lags' needs 'variance: bartlett'");
  return {
    detector: checkList("detector", detector, (name: string) => checkChoice("detector", name, DETECTORS)),
    residuals: checkList("residuals", residuals, (name: string) => checkChoice("residuals", name, RESIDUALS)),
    gamma: checkGamma(gamma),
    variance,
    lags: lags === null ? null : checkCount("lags", lags, 0, 10_000),
    horizon: horizon === null ? null : checkCount("horizon", horizon, 1, MAX_ROWS),
  };
}

/** Checks that `train` rows can carry the design, and gives the bandwidth to use, or null for the plain scale. */
export function lagsFor({ variance, lags }: Settings, train: number, parameters: number): number | null {
  if (train <= parameters) {
    throw new InputError(
      `too few training rows: 'train' gives ${train}, and this model needs at least ${parameters + 1}`,
    );
  }
  if (lags !== null && lags >= train) {
    throw new InputError(`'lags' must be below the ${train} training rows, not ${lags}`);
  }
  return variance === "plain" ? null : (lags ?? automaticLags(train));
}
