import type { DetectorGrid } from "../../model/design.ts";
import { DETECTORS } from "../../model/detectors.ts";
import type { Residuals } from "../../model/residuals.ts";
import { type Program, plainStage, type Stage } from "./program.ts";

// What the study and calibration kernels share; see `shaders/replication.wgsl`.

/** The words of state before those of the detectors, with the padding that WGSL adds. */
export const REPLICATION_WORDS = 20;

export interface DataModel {
  train: number;
  parameters: number;
  lags: number | null;
  /** The rows monitored, and where its histograms start among the program's counts. */
  horizon: number;
  firstCount: number;
  /** The GARCH recursion, for σ² in units of its mean. */
  shock?: number;
  memory?: number;
  /** The errors' autocorrelation. */
  persistence?: number;
  /** The change, in units of the errors' standard deviation: `shift + slope · u`. */
  shift?: number;
  slope?: number;
}

/** The fields of `Model`. */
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
    model.horizon,
    model.firstCount,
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
export function trainingStages(models: Pick<DataModel, "train" | "lags">[]): Stage[] {
  const stage = (entry: string, designSteps: number[], cost: number): Stage => ({
    ...plainStage(entry, Math.max(...designSteps), cost),
    designSteps,
  });
  return [
    stage(
      "fit",
      models.map(({ train }) => train),
      3,
    ),
    stage(
      "scale",
      models.map(({ train, lags }) => train + (lags ?? 0)),
      models[0].lags ? 6 : 3,
    ),
  ];
}
