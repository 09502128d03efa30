import type { Functional } from "../simulation/functionals.ts";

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

export const RESIDUALS = ["plain", "squared"] as const;

/** Whether a detector sums the residuals or their squares. */
export type Residuals = (typeof RESIDUALS)[number];

/** The functional whose law a detector follows while nothing changes. */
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
