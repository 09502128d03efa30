// Which simulation gives a monitor's statistic its distribution while nothing changes.
import { InputError } from "../base/errors.ts";
import { clockOf } from "../model/clock.ts";
import type { Detector } from "../model/detectors.ts";
import type { Residuals } from "../model/residuals.ts";
import { PAPER_GRID, type Setting } from "../model/setting.ts";
import { type MonitorSettings, planScale, type Simulated } from "../monitor/settings.ts";

/** A Wiener functional in some setting, or the detectors themselves on Gaussian data of one size. */
export type NullModel =
  | { kind: "functionals"; setting: Setting }
  | { kind: "calibration"; train: number; horizon: number | null; parameters: number; lags: number | null };

/** What a monitor's thresholds depend on, beside its settings. */
export interface NullRequest {
  critical: Simulated;
  /** The training rows, and the coefficients with the intercept. */
  train: number;
  parameters: number;
  /** The false-alarm rate of one detector on one series. */
  alpha: number;
  /** α is a small part of a rate that many series share, so speed far in the tail comes first. */
  joint?: boolean;
}

/** Plain data: monitors with equal designs have the same thresholds and p-values. */
export interface NullDesign {
  models: Partial<Record<Residuals, NullModel>>;
  detectors: Detector[];
  gammas: number[];
  paths: Record<NullModel["kind"], number>;
  /** Set where only these thresholds will be read and no p-value, which lets the kernels skip the rest. */
  alphas?: number[];
}

const MIN_PATHS = { functionals: 1e6, calibration: 1e5 };

/** With this many paths beyond it, a threshold's false-alarm rate is right to about 2 % of α. */
const TAIL_PATHS = 2000;
const MIN_TAIL = 1e-5;

/** Past `paths`, a joint threshold makes do with fewer in the tail, down to 7 % of α. */
const JOINT = { paths: 2e7, tailPaths: 200, minTail: 1e-7 };

const MAX_CALIBRATED_TRAIN = 100_000;
const MIN_CALIBRATED_DEGREES = 3;

/** With fewer of the grid's points in a horizon, rounding its end would move the threshold by over 0.25 %. */
const MIN_GRID_POINTS = 100;

export function designNull(settings: MonitorSettings, request: NullRequest): NullDesign {
  const models = settings.residuals.map((residuals) => [
    residuals,
    chooseModel(settings, residuals, request),
  ]);
  return {
    models: Object.fromEntries(models),
    detectors: settings.detector,
    gammas: [settings.gamma],
    paths: choosePaths([request.alpha], request.joint),
  };
}

export function choosePaths(alphas: number[], joint = false): NullDesign["paths"] {
  const tail = Math.min(...alphas.map((alpha) => Math.min(alpha, 1 - alpha)));
  if (joint && tail < JOINT.minTail) {
    throw new InputError(
      `'joint' leaves each detector a rate of ${tail.toPrecision(2)}, and the least that is simulated is ${JOINT.minTail}; monitor fewer series at once, or raise 'alpha'`,
    );
  }
  if (!joint && tail < MIN_TAIL) {
    throw new InputError(
      `'alpha' must lie between ${MIN_TAIL} and ${1 - MIN_TAIL} for a simulated threshold`,
    );
  }
  const affordable = joint ? Math.max(JOINT.paths, JOINT.tailPaths / tail) : Infinity;
  const paths = Math.ceil(Math.min(TAIL_PATHS / tail, affordable));
  return {
    functionals: Math.max(paths, MIN_PATHS.functionals),
    calibration: Math.max(paths, MIN_PATHS.calibration),
  };
}

/** Fremdt's Theorems 1, 2 and 4 on the grid of his tables, unless that is too coarse for the horizon. */
function asymptoticSetting(train: number, horizon: number | null): Setting {
  const grid = {
    kind: "grid" as const,
    grid: PAPER_GRID,
    horizonRatio: horizon === null ? null : horizon / train,
  };
  if (horizon === null || (train <= PAPER_GRID && clockOf(grid).points >= MIN_GRID_POINTS)) return grid;
  return { kind: "sample", train, horizon, parameters: 1, knownSigma: true };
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
    return { kind: "functionals", setting: asymptoticSetting(train, horizon) };
  if (train < parameters + MIN_CALIBRATED_DEGREES) {
    throw new InputError(
      `'critical: calibrated' needs at least ${request.parameters + MIN_CALIBRATED_DEGREES} training rows for this model, not ${request.train}`,
    );
  }

  // Normal scores with an unknown mean, over an independent scale with these degrees of freedom.
  const setting: Setting = {
    kind: "sample",
    train,
    horizon,
    parameters: train - degreesOfFreedom,
    knownSigma: false,
  };
  const isPapersLevel =
    residuals === "plain" && settings.fit === "fixed" && !(request.joint && parameters === 1);
  // The calibration kernel also knows Bartlett's scale, the skewness of squares, and a fixed fit's slopes.
  const needsKernel =
    variance === "bartlett" || (variance === "plain" && (residuals === "squared" || isPapersLevel));
  if (!needsKernel) return { kind: "functionals", setting };
  if (train > MAX_CALIBRATED_TRAIN) {
    throw new InputError(
      `'critical: calibrated' takes at most ${MAX_CALIBRATED_TRAIN} training rows with these options, not ${request.train}; use 'critical: asymptotic'`,
    );
  }
  return { kind: "calibration", train, horizon, parameters, lags };
}
