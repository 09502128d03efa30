import { checkCount, checkPositive } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";

/** Which times t count in the supremum. With none of these options, it is the paper's grid. */
export interface SettingOptions {
  /** The times k/grid. */
  grid?: number;
  /** All times: the distribution in the limit theorem. */
  limit?: boolean;
  /** With `limit`: monitoring ends after this multiple of the training length. */
  horizonRatio?: number;
  /** The training length m of a finite sample, whose times are k/(m+k). */
  train?: number;
  /** With `train`: monitoring ends after this many rows. */
  horizon?: number;
  /** With `train`: the number of regression parameters, the intercept included. Default 1. */
  parameters?: number;
  /** With `train`: σ is known rather than estimated. */
  knownSigma?: boolean;
}

/** A checked setting. A null horizon is an open end. */
export type Setting =
  | { kind: "grid"; grid: number; horizonRatio: number | null }
  | { kind: "limit"; horizonRatio: number | null }
  | { kind: "sample"; train: number; horizon: number | null; parameters: number; knownSigma: boolean };

/** The intercept alone. */
export const DEFAULT_PARAMETERS = 1;

/** The points on which Fremdt's Tables 1 and 2 were simulated. */
export const PAPER_GRID = 100_000;
const MAX_POINTS = 1e9;
const HORIZON_RATIO_RANGE = [1e-9, 1e9];

export function resolveSetting(options: SettingOptions): Setting {
  const { grid, limit, horizonRatio, train, horizon, parameters, knownSigma = false } = options;
  const given = (options: Record<string, unknown>): string[] =>
    Object.keys(options)
      .filter((option) => options[option] !== undefined && options[option] !== false)
      .map((option) => `'${option}'`);

  const kinds = given({ grid: grid, limit: limit, train: train });
  if (kinds.length > 1) throw new InputError(`${kinds.join(" and ")} are different settings; choose one`);
  const other = kinds.length > 0 ? ` and contradicts ${kinds[0]}` : "";
  if (horizonRatio !== undefined && !limit) throw new InputError(`'horizonRatio' needs 'limit'${other}`);
  const [stray] = given({ horizon: horizon, parameters: parameters, knownSigma: knownSigma });
  if (stray && train === undefined) throw new InputError(`${stray} needs 'train'${other}`);

  if (limit)
    return { kind: "limit", horizonRatio: horizonRatio === undefined ? null : checkRatio(horizonRatio) };
  if (train === undefined) {
    return {
      kind: "grid",
      grid: checkCount("grid", grid ?? PAPER_GRID, 1, MAX_POINTS),
      horizonRatio: null,
    };
  }

  const sample = {
    kind: "sample" as const,
    train: checkCount("train", train, 1, MAX_POINTS),
    horizon: horizon === undefined ? null : checkCount("horizon", horizon, 1, MAX_POINTS),
    parameters: checkCount("parameters", parameters ?? DEFAULT_PARAMETERS, 1, MAX_POINTS),
    knownSigma,
  };
  if (knownSigma && parameters !== undefined) {
    throw new InputError("'parameters' only affects an estimated σ, so it contradicts 'knownSigma'");
  }
  if (!knownSigma && sample.train <= sample.parameters) {
    throw new InputError(`'train' ${train} must exceed 'parameters' ${sample.parameters} to estimate σ`);
  }
  return sample;
}

function checkRatio(ratio: number): number {
  const [min, max] = HORIZON_RATIO_RANGE;
  if (checkPositive("horizonRatio", ratio) < min || ratio > max) {
    throw new InputError(`'horizonRatio' must lie between ${min} and ${max}, not ${ratio}`);
  }
  return ratio;
}

/** m − p: the degrees of freedom of the estimate of σ, or null where σ is not estimated. */
export function degreesOfFreedomOf(setting: Setting): number | null {
  return setting.kind === "sample" && !setting.knownSigma ? setting.train - setting.parameters : null;
}

/** The rows that a monitor reads, with σ known. */
export function monitoredRows(train: number, horizon: number | null): Setting {
  return { kind: "sample", train, horizon, parameters: DEFAULT_PARAMETERS, knownSigma: true };
}
