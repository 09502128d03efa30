// Which simulation gives a monitor's statistic its distribution while nothing changes.
import { InputError } from "../base/errors.ts";
import { checkBoundary, hasLimit } from "../model/boundary.ts";
import { clockOf } from "../model/clock.ts";
import { DETECTOR_DEFINITIONS, type Detector } from "../model/detectors.ts";
import { isMultiscale } from "../model/multiscale.ts";
import type { Residuals } from "../model/residuals.ts";
import { monitoredRows, PAPER_GRID, type Setting } from "../model/setting.ts";
import { type MonitorSettings, planScale, type Simulated } from "../monitor/settings.ts";
import { checkRates, plainPaths, type Rates } from "./null-effort.ts";

/** A Wiener functional in a setting with σ known, over an independent estimate of σ if that has degrees of freedom. */
export interface FunctionalModel {
  kind: "functionals";
  setting: Setting;
  degreesOfFreedom: number | null;
}

/** The detectors themselves on Gaussian data of one size. */
export interface CalibrationModel {
  kind: "calibration";
  train: number;
  horizon: number | null;
  parameters: number;
  lags: number | null;
}

/** The multiscale detector's peak in a sample with σ known, over an estimate of σ likewise. */
export interface MultiscaleModel {
  kind: "multiscale";
  setting: Setting;
  degreesOfFreedom: number | null;
}

export type NullModel = FunctionalModel | CalibrationModel | MultiscaleModel;

/** What a monitor's thresholds depend on, beside its settings. */
export interface NullRequest {
  critical: Simulated;
  /** The training rows, and the coefficients with the intercept. */
  train: number;
  parameters: number;
  /** The false-alarm rate of one detector on one series. */
  alpha: number;
  /** α is a small part of a rate that many series share. */
  joint?: boolean;
  /** Default `both`. */
  reads?: Rates["reads"];
}

/** Plain data: monitors with equal designs have the same thresholds and p-values. */
export interface NullDesign extends Rates {
  /** For the detectors that take the chosen boundary, if there are any. */
  models: Partial<Record<Residuals, NullModel>>;
  /** For the multiscale detectors. */
  multiscale?: Partial<Record<Residuals, MultiscaleModel>>;
  detectors: Detector[];
  gammas: number[];
  boundary?: string;
}

const MAX_CALIBRATED_TRAIN = 100_000;
const MIN_CALIBRATED_DEGREES = 3;

/** With fewer of the grid's points in a horizon, rounding its end would move the threshold by over 0.25 %. */
const MIN_GRID_POINTS = 100;

export function designNull(settings: MonitorSettings, request: NullRequest): NullDesign {
  const rates = { alphas: [request.alpha], joint: request.joint ?? false, reads: request.reads ?? "both" };
  checkRates(rates);
  const kindsFor = (multiscale: boolean): Residuals[] =>
    settings.detector.some((detector) => isMultiscaleDetector(detector) === multiscale)
      ? settings.residuals
      : [];
  const multiscale = kindsFor(true).map((residuals) => [
    residuals,
    multiscaleModel(settings, residuals, request),
  ]);
  const models = kindsFor(false).map((residuals) => {
    const model = chooseModel(settings, residuals, request);
    // Both refuse what cannot be simulated, before any row is read.
    if (model.kind === "calibration") plainPaths(rates);
    checkBoundary(settings, settingOf(model), "'critical: calibrated'");
    return [residuals, model];
  });
  const { gamma, boundary } = settings;
  return {
    models: Object.fromEntries(models),
    ...(multiscale.length > 0 && { multiscale: Object.fromEntries(multiscale) }),
    detectors: settings.detector,
    gammas: [gamma],
    boundary,
    ...rates,
  };
}

/** The times at which a model's detectors are read. */
function settingOf(model: NullModel): Setting {
  return model.kind === "calibration" ? monitoredRows(model.train, model.horizon) : model.setting;
}

/** Fremdt's Theorems 1, 2 and 4 on the grid of his tables, unless that is too coarse for the horizon. */
function asymptoticSetting(settings: MonitorSettings, train: number): Setting {
  const { horizon } = settings;
  const horizonRatio = horizon === null ? null : horizon / train;
  // Other boundaries are published for the limit itself. One that has none is refused for that.
  if (settings.boundary !== undefined || !hasLimit(settings)) return { kind: "limit", horizonRatio };
  const grid = { kind: "grid" as const, grid: PAPER_GRID, horizonRatio };
  if (horizon === null || (train <= PAPER_GRID && clockOf(grid).points >= MIN_GRID_POINTS)) return grid;
  return monitoredRows(train, horizon);
}

export function isMultiscaleDetector(detector: Detector): boolean {
  return isMultiscale(DETECTOR_DEFINITIONS[detector].functional);
}

/** Its weights depend on m, so even `asymptotic` keeps the sample, and only takes σ as known. */
function multiscaleModel(
  settings: MonitorSettings,
  residuals: Residuals,
  request: NullRequest,
): MultiscaleModel {
  const { train, lags, degreesOfFreedom } = planScale(settings, residuals, request.train, request.parameters);
  // Bartlett's scale varies as much as one with 3m/(2(lags + 1)) degrees of freedom.
  const degrees = lags
    ? Math.min(Math.floor((1.5 * train) / (lags + 1)), degreesOfFreedom)
    : degreesOfFreedom;
  return {
    kind: "multiscale",
    setting: monitoredRows(train, settings.horizon),
    degreesOfFreedom: request.critical === "asymptotic" ? null : degrees,
  };
}

function chooseModel(settings: MonitorSettings, residuals: Residuals, request: NullRequest): NullModel {
  const { horizon } = settings;
  const { variance, train, parameters, lags, degreesOfFreedom } = planScale(
    settings,
    residuals,
    request.train,
    request.parameters,
  );
  if (request.critical === "asymptotic")
    return { kind: "functionals", setting: asymptoticSetting(settings, train), degreesOfFreedom: null };
  if (train < parameters + MIN_CALIBRATED_DEGREES) {
    throw new InputError(
      `'critical: calibrated' needs at least ${request.parameters + MIN_CALIBRATED_DEGREES} training rows for this model, not ${request.train}`,
    );
  }

  const hasFixedSlopes = residuals === "plain" && settings.fit === "fixed" && parameters > 1;
  // The calibration kernel also knows Bartlett's scale, the skewness of squares, and a fixed fit's slopes.
  const needsKernel =
    variance === "bartlett" || (variance === "plain" && (residuals === "squared" || hasFixedSlopes));
  // Otherwise the scores are normal with an unknown mean, over an independent scale.
  if (!needsKernel) return { kind: "functionals", setting: monitoredRows(train, horizon), degreesOfFreedom };
  if (train > MAX_CALIBRATED_TRAIN) {
    throw new InputError(
      `'critical: calibrated' takes at most ${MAX_CALIBRATED_TRAIN} training rows with these options, not ${request.train}; use 'critical: asymptotic'`,
    );
  }
  return { kind: "calibration", train, horizon, parameters, lags };
}
