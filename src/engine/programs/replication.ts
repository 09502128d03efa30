import type { Model } from "./layouts/replications.ts";
import { plainStage, type Stage } from "./program.ts";
import type { Values } from "./struct.ts";

// What the study and calibration kernels share; see `shaders/replication.wgsl`.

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

export function modelParameters(model: DataModel): Values<keyof typeof Model.fields> {
  const { train, parameters, lags, persistence = 0 } = model;
  const divisor = lags === null ? train - parameters : train * (lags + 1);
  return { ...model, lags: lags ?? 0, divisor, innovation: Math.sqrt(1 - persistence ** 2) };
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
