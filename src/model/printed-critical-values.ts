// Tables 1 and 2 of S. Fremdt, "Page's Sequential Procedure for Change-Point Detection in Time Series
// Regression": 100,000 paths on 100,000 points. They are only ever shown beside our values.
import type { AnyFunctional, Functional } from "./functionals.ts";

export const TABLE_FUNCTIONALS: Functional[] = ["page-one-sided", "page"];
export const TABLE_GAMMAS = [0, 0.15, 0.25, 0.35, 0.45, 0.49];
export const TABLE_ALPHAS = [0.01, 0.025, 0.05, 0.1, 0.25];

const PRINTED: Partial<Record<AnyFunctional, number[][]>> = {
  "page-one-sided": [
    [2.5955, 2.2564, 1.9897, 1.6924, 1.2474],
    [2.6632, 2.3341, 2.0757, 1.7915, 1.3671],
    [2.7372, 2.4206, 2.1686, 1.8992, 1.4887],
    [2.8691, 2.5684, 2.3273, 2.0757, 1.6817],
    [3.1712, 2.9224, 2.6976, 2.4592, 2.0932],
    [3.5385, 3.2791, 3.064, 2.8225, 2.4391],
  ],
  page: [
    [2.8262, 2.5188, 2.2599, 1.9914, 1.5918],
    [2.8925, 2.5925, 2.3416, 2.0803, 1.6976],
    [2.9638, 2.6707, 2.4296, 2.1758, 1.8063],
    [3.0857, 2.8041, 2.5758, 2.3339, 1.9839],
    [3.3817, 3.1259, 2.9241, 2.7002, 2.3685],
    [3.7357, 3.4903, 3.2848, 3.0603, 2.7178],
  ],
};

export function printedCriticalValue(functional: AnyFunctional, gamma: number, alpha: number): number | null {
  return PRINTED[functional]?.[TABLE_GAMMAS.indexOf(gamma)]?.[TABLE_ALPHAS.indexOf(alpha)] ?? null;
}
