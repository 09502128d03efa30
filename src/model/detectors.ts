import type { Functional } from "./functionals.ts";

export const DETECTORS = [
  "page",
  "page-up",
  "page-down",
  "cusum",
  "cusum-up",
  "cusum-down",
  "range",
] as const;

/** What is compared with the boundary at each monitored row. */
export type Detector = (typeof DETECTORS)[number];

/** The kinds that the paper treats, in the order in which kernels count them. */
export const PAPER_RESIDUALS = ["plain", "squared"] as const;

export const RESIDUALS = PAPER_RESIDUALS;

/** Whether a detector sums the residuals or their squares. */
export type Residuals = (typeof RESIDUALS)[number];

/** The functional whose distribution a detector follows while nothing changes. */
export const FUNCTIONAL_OF: Record<Detector, Functional> = {
  page: "page",
  "page-up": "page-one-sided",
  "page-down": "page-one-sided",
  cusum: "cusum",
  "cusum-up": "cusum-one-sided",
  "cusum-down": "cusum-one-sided",
  range: "range",
};

/** g(m, k): an alarm is raised when a detector exceeds critical value × scale × g. */
export function boundary(train: number, monitored: number, gamma: number): number {
  return Math.sqrt(train) * (1 + monitored / train) * (monitored / (train + monitored)) ** gamma;
}
