import type { DetectorGrid } from "../../model/design.ts";
import { DETECTORS, type Residuals } from "../../model/detectors.ts";
import { type Program, plainStage, type Stage } from "./program.ts";

// What the study and calibration kernels share; see `shaders/replication.wgsl`.

/** The words of state before those of the watched series, with the padding that WGSL adds. */
export const REPLICATION_WORDS = 20;

export interface DataModel {
  train: number;
  parameters: number;
  lags: number | null;
  /** The GARCH recursion, for σ² in units of its mean. */
  shock?: number;
  memory?: number;
  /** The errors' autocorrelation. */
  persistence?: number;
  /** The change, in units of the errors' standard deviation: `shift + slope · u`. */
  shift?: number;
  slope?: number;
}

/** The leading fields of `Parameters`. */
export function modelParameters(model: DataModel): number[] {
  const { train, parameters, lags, shock = 0, memory = 0, persistence = 0, shift = 0, slope = 0 } = model;
  const divisor = lags === null ? train - parameters : train * (lags + 1);
  return [
    train,
    lags ?? 0,
    divisor,
    shock,
    memory,
    persistence,
    Math.sqrt(1 - persistence ** 2),
    shift,
    slope,
  ];
}

export function detectorConstants(
  { detectors, residuals }: DetectorGrid,
  lags: number | null,
): Program["constants"] {
  const mask = detectors.reduce((bits, detector) => bits | (1 << DETECTORS.indexOf(detector)), 0);
  const maskFor = (kind: Residuals): number => (residuals.includes(kind) ? mask : 0);
  return { PLAIN_DETECTORS: maskFor("plain"), SQUARED_DETECTORS: maskFor("squared"), LAGGED: Boolean(lags) };
}

/** The two passes over the training rows: least squares, then the scales. */
export function trainingStages({ train, lags }: DataModel): Stage[] {
  return [plainStage("fit", train, 3), plainStage("scale", train + (lags ?? 0), lags ? 6 : 3)];
}
