import { DETECTORS, type Detector } from "./detectors.ts";
import { RESIDUALS, type Residuals } from "./residuals.ts";

/** The distribution of the errors; all are scaled to the design's variance. */
export type ErrorDistribution =
  { kind: "gaussian" } | { kind: "t"; df: number } | { kind: "ar1"; phi: number };

/**
 * A study's data: y = 1 + x + ε, with x = 1 + σᵢzᵢ and σᵢ² = ω + α z²ᵢ₋₁ + β σ²ᵢ₋₁. From monitored
 * row `change.at` on, the intercept and the slope move by `change.by`.
 */
export interface Design {
  train: number;
  horizon: number;
  change: { at: number; by: [number, number] } | null;
  garch: [omega: number, alpha: number, beta: number];
  errorVariance: number;
  errors: ErrorDistribution;
  /** Bartlett's bandwidth, or null for the plain scale. */
  lags: number | null;
}

/** The intercept and the slope. */
export const STUDY_PARAMETERS = 2;

/** Each series remembers which of its cells, γ × α, have stopped in the bits of one word. */
export const MAX_CELLS = 32;

/** What watches each replication: every combination of these. */
export interface DetectorGrid {
  detectors: Detector[];
  residuals: Residuals[];
  gammas: number[];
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
export function statisticsOf(detectorGrid: DetectorGrid): Statistic[] {
  const kinds = RESIDUALS.filter((name) => detectorGrid.residuals.includes(name));
  const detectors = DETECTORS.filter((name) => detectorGrid.detectors.includes(name));
  return detectorGrid.gammas.flatMap((gamma) =>
    kinds.flatMap((residuals) => detectors.map((detector) => ({ gamma, residuals, detector }))),
  );
}

/** In the order in which kernels count them. */
export function cellsOf(experiment: DetectorGrid & { alphas: number[] }): (Statistic & { alpha: number })[] {
  return statisticsOf(experiment).flatMap((statistic) =>
    experiment.alphas.map((alpha) => ({ ...statistic, alpha })),
  );
}
