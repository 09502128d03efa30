import type { OneOrMany } from "../base/checks.ts";
import type { SimulationOptions } from "../engine/runs/options.ts";
import type { Detector } from "../model/detectors.ts";
import type { ERROR_KINDS } from "../model/error-processes.ts";
import type { Regressor } from "../model/regressor-processes.ts";
import type { Residuals } from "../model/residuals.ts";
import { type MonitorDesign, SIMULATED } from "../monitor/settings.ts";

/** The data of a study. Whatever is left out is as in the paper. */
export interface DataOptions {
  /** Training lengths m. */
  train?: OneOrMany<number>;
  /** Rows monitored. Default 5m, or `changeAt` + 2000 with a change. */
  horizon?: number;
  /** The first changed row k*, counting monitored rows from 1. */
  changeAt?: OneOrMany<number>;
  /** How far the intercept and the first slope move. Several such pairs give a power curve. */
  change?: OneOrMany<readonly number[]>;
  /** What the change multiplies the errors' standard deviation by. */
  spreadChange?: number;
  /** Default `garch`, the paper's; `none` leaves the intercept alone. */
  regressors?: OneOrMany<Regressor | "none">;
  /** The rows in a cycle of the regressors `season` and `harmonic`. Default 12. */
  period?: number;
  /** The ω, α and β of the regressor `garch`. Default 0.5, 0.2, 0.3. */
  garch?: readonly number[];
  /** Default 0.5. */
  errorVariance?: number;
  /** Default `gaussian`. `t` needs `df`, and `ar1` needs `phi`. */
  errors?: (typeof ERROR_KINDS)[number];
  df?: number;
  phi?: number;
  /** The errors' autoregressive and moving-average coefficients, with the signs of R's `arima`. */
  errorAr?: OneOrMany<number>;
  errorMa?: OneOrMany<number>;
  /** The α and β of GARCH(1, 1) errors. */
  errorGarch?: readonly number[];
  /** A fraction of the errors, and how many times as large those are. */
  outliers?: readonly number[];
  /** Adds white noise with this multiple of the errors' variance. */
  noise?: number;
  /** The monitor takes the response's last `ar` values as further regressors. */
  ar?: number;
  /** @internal Further regressors that every replication shares: a row for each training and monitored row. */
  given?: number[][];
  /** @internal In place of `errors`: values of mean 0 and variance 1, from which the innovations are resampled. */
  innovations?: number[];
}

/** A study's own design: its data, and the monitors that run on them. */
export interface DesignOptions
  extends DataOptions,
    Pick<MonitorDesign, "robust" | "fit" | "clip" | "variance" | "lags" | "cosines"> {
  /** Default 0.25. */
  gamma?: OneOrMany<number>;
  /** In place of `gamma`: the boundary √m b(k/m) as a formula b in x. */
  boundary?: string;
  /** Default 0.05. */
  alpha?: OneOrMany<number>;
  /** Default `page`, `cusum`, `page-up` and `cusum-up`. */
  detector?: OneOrMany<Detector>;
  /** Default `plain` and `squared`; under `robust`, `plain` and `absolute`. */
  residuals?: OneOrMany<Residuals>;
  /** Reports how often each diagnostic fires, in all replications. This is much slower. */
  diagnostics?: boolean;
}

/** What {@link study} takes. `paths` counts replications, 10,000 by default. */
export interface StudyOptions extends DesignOptions, SimulationOptions {
  /** Runs the paper's whole study, in place of a design. */
  paper?: boolean;
  /**
   * Default `asymptotic`, the paper's open-ended thresholds; `calibrated` with a recursive fit or the cosine scale.
   * `size-adjusted` takes the quantile under this design with no change, and a number is the threshold itself.
   */
  critical?: (typeof STUDY_CRITICALS)[number] | number;
}

/** What a study like a table takes beside the options of its monitor. */
export interface LikeStudyOptions extends Pick<StudyOptions, "critical" | "spreadChange" | "diagnostics"> {
  /** The first changed row, counting monitored rows. Default 1. */
  changeAt?: OneOrMany<number>;
  /**
   * Shifts in the response's units, each alone in a list or with a move of the first slope: `[[100], [200]]`.
   * Default: no change, and 0.5, 1, 2 and 4 standard deviations.
   */
  change?: OneOrMany<readonly number[]>;
}

export const STUDY_CRITICALS = [...SIMULATED, "size-adjusted"] as const;

export const LIKE_DEFAULTS = {
  /** In standard deviations of the errors. */
  shifts: [0.5, 1, 2, 4],
  /** A longer file is followed for this many rows, unless the usual horizon is longer still. */
  longestHorizon: 10_000,
} as const;

export const DESIGN_OPTIONS = Object.keys({
  train: 0,
  horizon: 0,
  changeAt: 0,
  change: 0,
  spreadChange: 0,
  gamma: 0,
  boundary: 0,
  alpha: 0,
  detector: 0,
  residuals: 0,
  regressors: 0,
  period: 0,
  garch: 0,
  errorVariance: 0,
  errors: 0,
  df: 0,
  phi: 0,
  errorAr: 0,
  errorMa: 0,
  errorGarch: 0,
  outliers: 0,
  noise: 0,
  ar: 0,
  given: 0,
  innovations: 0,
  robust: 0,
  fit: 0,
  clip: 0,
  variance: 0,
  lags: 0,
  cosines: 0,
  diagnostics: 0,
} satisfies Record<keyof DesignOptions, 0>) as (keyof DesignOptions)[];

/** As in Fremdt's section 4.1, but for twice his replications. */
export const STUDY_DEFAULTS = {
  replications: 10_000,
  garch: [0.5, 0.2, 0.3],
  errorVariance: 0.5,
  errors: "gaussian",
  detector: ["page", "cusum", "page-up", "cusum-up"],
  robustResiduals: ["plain", "absolute"],
  /** The horizon is this many training lengths, or reaches this many rows past a change. */
  horizonRatio: 5,
  rowsAfterChange: 2000,
} as const;
