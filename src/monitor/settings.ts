import { checkChoice, checkCount, checkList, checkPositive, type OneOrMany } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { checkExponent, exponentBeside, hasLimit } from "../model/boundary.ts";
import { DETECTOR_DEFINITIONS, DETECTORS, type Detector } from "../model/detectors.ts";
import { RESIDUAL_KINDS, RESIDUALS, type Residuals } from "../model/residuals.ts";
import {
  automaticCosines,
  automaticLags,
  MAX_COSINES,
  type ScalePlan,
  VARIANCES,
  type Variance,
} from "./scale.ts";

export const FITS = ["fixed", "recursive"] as const;
export const CLIP_WORDS = ["none", "auto"] as const;

/** The ways to simulate critical values. */
export const SIMULATED = ["asymptotic", "calibrated"] as const;
export type Simulated = (typeof SIMULATED)[number];

/**
 * What a monitor looks for, and how.
 *
 * @example
 * const design: MonitorDesign = { robust: true, residuals: ["plain", "absolute"], horizon: 500 };
 */
export interface MonitorDesign {
  /** Default `page`. */
  detector?: OneOrMany<Detector>;
  /** `plain` (the default) monitors the level, `squared` or `absolute` the spread, `slopes` each slope. */
  residuals?: OneOrMany<Residuals>;
  /** The boundary's exponent, from 0 to below ½, or ½ with a `horizon`. Higher is quicker on early changes. Default 0.25. */
  gamma?: number;
  /** In place of `gamma`: the boundary √m b(k/m) as a formula b in x, such as `"1 + x"`. */
  boundary?: string;
  /**
   * Holds the false-alarm rate under autocorrelation, heavy tails and trending regressors. It stands for
   * `fit: "recursive"`, `clip: "auto"` and `variance: "cosine"`; an option given beside it wins.
   * It is the default with a multiscale detector.
   */
  robust?: boolean;
  /** `fixed` (the default) keeps the training fit; `recursive` updates it with every row. */
  fit?: (typeof FITS)[number];
  /** Clips scores at this many mean absolute training scores. `auto` is 2.5, or 4 for `absolute`. Default `none`. */
  clip?: number | (typeof CLIP_WORDS)[number] | null;
  /** Default `plain`, or `bartlett` if `lags` is given, or `cosine` if `cosines` is. */
  variance?: Variance;
  /** Bartlett's bandwidth. Default ⌊4 (m/100)^(2/9)⌋. */
  lags?: number | null;
  /** The cosine scale's degrees of freedom. More give more power, and less proof against memory. Default ⌊0.4 m^⅔⌋. */
  cosines?: number | null;
  /** The most rows that will be monitored. Default: no end. */
  horizon?: number | null;
}

/** A design, checked and with its defaults filled in. */
export interface MonitorSettings {
  detector: Detector[];
  residuals: Residuals[];
  /** 0 beside a formula. */
  gamma: number;
  boundary?: string;
  fit: (typeof FITS)[number];
  /** `auto` only where the kinds of residual are clipped differently. */
  clip: number | "auto" | null;
  variance: Variance;
  lags: number | null;
  cosines: number | null;
  horizon: number | null;
}

/** The paper's monitor. */
export const MONITOR_DEFAULTS = {
  detector: "page",
  residuals: "plain",
  gamma: 0.25,
  alpha: 0.05,
  fit: "fixed",
  clip: "none",
  variance: "plain",
} as const;

/** What `robust` changes in them. */
export const ROBUST_DEFAULTS = { fit: "recursive", clip: "auto", variance: "cosine" } as const;

const MAX_HORIZON = 1e15;
const MAX_LAGS = 10_000;

/** With a single cosine the threshold is beyond any change's reach. The rule gives two from 12 rows on. */
const MIN_COSINES = 2;
const MIN_COSINE_ROWS = 12;

/** A fixed number of cosines needs so many rows for each, or they are no longer slow ones. */
const ROWS_PER_COSINE = 5;

function checkDetectors({ detector = MONITOR_DEFAULTS.detector }: MonitorDesign): Detector[] {
  return checkList("detector", detector, (name: string) => checkChoice("detector", name, DETECTORS));
}

const needingRobust = (detectors: Detector[]): Detector | undefined =>
  detectors.find((detector) => DETECTOR_DEFINITIONS[detector].needsRobust);

/** Whether `robust` is given, or is the default for one of the detectors. */
export function isRobust(robust: boolean | undefined, detectors: Detector[]): boolean {
  return robust ?? needingRobust(detectors) !== undefined;
}

export function checkDesign(design: MonitorDesign): MonitorSettings {
  const detector = checkDetectors(design);
  const robust = isRobust(design.robust, detector);
  const defaults = { ...MONITOR_DEFAULTS, ...(robust ? ROBUST_DEFAULTS : {}) };
  const { gamma = defaults.gamma, boundary, lags = null, cosines = null, horizon = null } = design;
  const variance =
    design.variance ?? (lags !== null ? "bartlett" : cosines !== null ? "cosine" : defaults.variance);
  checkChoice("variance", variance, VARIANCES);
  if (variance !== "bartlett" && lags !== null) throw new InputError("'lags' needs 'variance: bartlett'");
  if (variance !== "cosine" && cosines !== null) throw new InputError("'cosines' needs 'variance: cosine'");
  const residuals = checkList("residuals", design.residuals ?? defaults.residuals, (name: string) =>
    checkChoice("residuals", name, RESIDUALS),
  );
  const fragile = residuals.find((kind) => RESIDUAL_KINDS[kind].clip === null);
  const needy = needingRobust(detector);
  if (fragile && (robust || needy || design.clip === "auto")) {
    const option = needy ? `detector: ${needy}` : robust ? "robust" : "clip: auto";
    throw new InputError(
      `'${option}' cannot hold the false-alarm rate of ${fragile} residuals; monitor the spread with 'residuals: absolute'`,
    );
  }
  const chosen = boundary !== undefined ? "boundary" : gamma !== defaults.gamma ? "gamma" : null;
  if (chosen && detector.every((name) => DETECTOR_DEFINITIONS[name].boundary)) {
    throw new InputError(`'detector: ${detector[0]}' has a boundary of its own, so it takes no '${chosen}'`);
  }
  return {
    detector,
    residuals,
    // Settings that were checked before come back with a γ of 0.
    gamma: boundary === undefined ? checkExponent(gamma) : exponentBeside(design.gamma || undefined),
    boundary,
    fit: checkChoice("fit", design.fit ?? defaults.fit, FITS),
    clip: checkClip(design.clip === undefined ? defaults.clip : design.clip, residuals),
    variance,
    lags: lags === null ? null : checkCount("lags", lags, 0, MAX_LAGS),
    cosines: cosines === null ? null : checkCount("cosines", cosines, MIN_COSINES, MAX_COSINES),
    horizon: horizon === null ? null : checkCount("horizon", horizon, 1, MAX_HORIZON),
  };
}

function checkClip(clip: number | string | null, residuals: Residuals[]): MonitorSettings["clip"] {
  if (clip === null || clip === "none") return null;
  if (typeof clip === "number") return checkPositive("clip", clip);
  if (clip !== "auto")
    throw new InputError(`'clip' must be a number, ${CLIP_WORDS.join(" or ")}, not "${clip}"`);
  const [first, ...others] = residuals.map((kind) => RESIDUAL_KINDS[kind].clip);
  return others.every((other) => other === first) ? first : "auto";
}

/** A recursive fit, the cosine scale and a boundary with no limit all need a threshold for the training length. */
export function defaultCritical({
  fit,
  variance,
  gamma = 0,
  boundary,
}: Pick<MonitorSettings, "fit" | "variance"> & Pick<MonitorDesign, "gamma" | "boundary">): Simulated {
  return fit === "recursive" || variance === "cosine" || !hasLimit({ gamma, boundary })
    ? "calibrated"
    : "asymptotic";
}

/** Checks that `train` rows can carry the model, and gives Bartlett's bandwidth, or null for another scale. */
export function chooseLags(
  { variance, lags }: MonitorSettings,
  train: number,
  parameters: number,
): number | null {
  if (train <= parameters) throw new TooFewRows(train, "this model", parameters + 1);
  return variance === "bartlett" ? (lags ?? automaticLags(train)) : null;
}

/** More training rows would mend this. `subject` is what needs them. */
export class TooFewRows extends InputError {
  readonly rows: number;
  readonly needed: number;

  constructor(rows: number, subject: string, needed: number) {
    super(`too few training rows: 'train' gives ${rows}, and ${subject} needs at least ${needed}`);
    this.rows = rows;
    this.needed = needed;
  }
}

/** How one kind of residual is scaled, given `rows` training rows and `coefficients` with the intercept. */
export function planScale(
  settings: MonitorSettings,
  residuals: Residuals,
  rows: number,
  coefficients: number,
): ScalePlan {
  const { variance, fit } = settings;
  const kind = RESIDUAL_KINDS[residuals];
  if (kind.perRegressor && coefficients === 1) {
    throw new InputError(`'residuals: ${residuals}' needs a regressor; name one with 'x'`);
  }
  const lags = chooseLags(settings, rows, coefficients);
  // A recursive fit spends one row on each slope, and leaves a series with nothing but an unknown level.
  const spent = fit === "recursive" && !kind.perRegressor ? coefficients - 1 : 0;
  const [train, parameters] = [rows - spent, coefficients - spent];
  if (lags !== null && lags >= train) {
    throw new InputError(
      `'lags' must be below the ${train} training rows${spent > 0 ? " left by the slopes" : ""}, not ${lags}`,
    );
  }
  if (variance !== "cosine")
    return { variance, train, parameters, lags, degreesOfFreedom: train - parameters };

  const { cosines: given } = settings;
  // No more than the slow half of the cosines can be used.
  const needed =
    given === null
      ? Math.max(MIN_COSINE_ROWS, ROWS_PER_COSINE * (kind.cosines ?? 0)) + coefficients - 1
      : 2 * given + coefficients;
  if (rows < needed) {
    throw new TooFewRows(
      rows,
      given === null ? `the cosine scale of ${residuals} residuals` : `'cosines' ${given}`,
      needed,
    );
  }
  const cosines = Math.min(
    given ?? kind.cosines ?? automaticCosines(rows),
    Math.floor((rows - coefficients) / 2),
  );
  return { variance, train, parameters, lags, degreesOfFreedom: cosines };
}
