import { DETECTORS, type Detector } from "./detectors.ts";
import type { ErrorDistribution, ErrorProcess } from "./error-processes.ts";
import type { Regressor } from "./regressor-processes.ts";
import { RESIDUALS, type Residuals } from "./residuals.ts";

/**
 * A study's data, as in Fremdt's section 4.1: y = 1 + x + ε, with x = 1 + σᵢzᵢ and
 * σᵢ² = ω + α z²ᵢ₋₁ + β σ²ᵢ₋₁. From monitored row `change.at` on, the intercept and the slope move by `change.by`.
 */
export interface Design {
  train: number;
  horizon: number;
  change: { at: number; by: [number, number] } | null;
  garch: [omega: number, alpha: number, beta: number];
  errorVariance: number;
  errors: ErrorDistribution;
  /** Bartlett's bandwidth, or null for another scale. */
  lags: number | null;
  /** Absent where the data are of the paper's kind. */
  process?: Process;
}

/** Data beyond the paper's. Every slope is 1, and a change moves the first. */
export interface Process extends ErrorProcess {
  regressors: Regressor[];
  /** The rows in a cycle of `season` and `harmonic`. */
  period: number;
  /** What the change multiplies the errors by. */
  spreadChange: number;
  /** Further regressors, whose slopes are 0: a row of numbers for each training and monitored row. */
  given?: number[][];
  /** How many of the response's lags the monitor takes as its last regressors. Further rows start them. */
  ar?: number;
}

/** What the absence of a `process` stands for. */
export const PAPER_PROCESS: Process = {
  regressors: ["garch"],
  period: 12,
  errorAr: [],
  errorMa: [],
  errorGarch: null,
  outliers: null,
  noise: 0,
  spreadChange: 1,
};

/** A kernel remembers which of a detector's cells, γ × α, have stopped in the bits of one word. */
export const MAX_CELLS = 32;

/** Each replication is monitored by every combination of these. */
export interface DetectorGrid {
  detectors: Detector[];
  residuals: Residuals[];
  gammas: number[];
  /** A formula for the boundary. `gammas` is then [0]. */
  boundary?: string;
}

export interface Experiment extends Design, DetectorGrid {
  alphas: number[];
  /** One for each of `cellsOf(experiment)`. */
  thresholds: number[];
}

/** The stationary mean of σᵢ², at which the recursion starts. */
export function meanVolatility([omega, alpha, beta]: Design["garch"]): number {
  return (omega + alpha) / (1 - beta);
}

export interface Statistic {
  gamma: number;
  residuals: Residuals;
  detector: Detector;
}

/** In the order in which kernels count them. */
export function statisticsOf(grid: DetectorGrid): Statistic[] {
  const kinds = RESIDUALS.filter((name) => grid.residuals.includes(name));
  const detectors = DETECTORS.filter((name) => grid.detectors.includes(name));
  return grid.gammas.flatMap((gamma) =>
    kinds.flatMap((residuals) => detectors.map((detector) => ({ gamma, residuals, detector }))),
  );
}

/** In the order in which kernels count them. */
export function cellsOf(experiment: DetectorGrid & { alphas: number[] }): (Statistic & { alpha: number })[] {
  return statisticsOf(experiment).flatMap((statistic) =>
    experiment.alphas.map((alpha) => ({ ...statistic, alpha })),
  );
}
