import { type DetectorGrid, statisticsOf } from "../../model/design.ts";
import type { Detector } from "../../model/detectors.ts";

/** How the kernels compute a detector: whether it takes rises and falls, and what it measures them from. */
interface Recipe {
  rises: boolean;
  falls: boolean;
  /** The running extremes of Q (Fremdt, eq. (9)), 0, or the running extremes of Q/(m + k). */
  from: "extreme" | "zero" | "mean";
}

/** A study of a detector that is not listed here runs through `Monitor`. */
const RECIPES: Partial<Record<Detector, Recipe>> = {
  page: { rises: true, falls: true, from: "extreme" },
  "page-up": { rises: true, falls: false, from: "extreme" },
  "page-down": { rises: false, falls: true, from: "extreme" },
  cusum: { rises: true, falls: true, from: "zero" },
  "cusum-up": { rises: true, falls: false, from: "zero" },
  "cusum-down": { rises: false, falls: true, from: "zero" },
  range: { rises: true, falls: true, from: "mean" },
};

export function hasKernel(detector: Detector): boolean {
  return detector in RECIPES;
}

/** Describes the pairs of detector and kind of residual by masks, with a bit for each in the order of the counts. */
export function pairConstants(grid: DetectorGrid): Record<string, number> {
  const pairs = statisticsOf({ ...grid, gammas: [0] }).map(({ detector, residuals }) => ({
    residuals,
    ...(RECIPES[detector] as Recipe),
  }));
  const mask = (holds: (pair: (typeof pairs)[number]) => boolean): number =>
    pairs.reduce((bits, pair, index) => bits + (holds(pair) ? 2 ** index : 0), 0);
  return {
    PAIRS: pairs.length,
    SQUARED: mask(({ residuals }) => residuals === "squared"),
    RISES: mask(({ rises }) => rises),
    FALLS: mask(({ falls }) => falls),
    FROM_EXTREME: mask(({ from }) => from === "extreme"),
    FROM_MEAN: mask(({ from }) => from === "mean"),
  };
}
