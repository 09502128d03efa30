// A row's level is its residual under the fit in use, fixed or recursive.
import { nextLevel, type RecursiveFit, rotateIn, trainRecursively } from "./recursive-fit.ts";
import type { Fit, Sample } from "./regression.ts";
import type { MonitorSettings } from "./settings.ts";

export interface FitInUse {
  /** The fit to the training rows. */
  fit: Fit;
  /** Null for a fixed fit, and for an intercept alone. */
  recursive: RecursiveFit | null;
}

/** Also gives the levels of the training rows. */
export function trainFitInUse(
  settings: MonitorSettings,
  fit: Fit,
  sample: Sample,
  residuals: Float64Array,
): { recursive: RecursiveFit | null; levels: Float64Array } {
  // With an intercept alone the levels are the residuals. The way round would only lose digits to an outlier.
  return settings.fit === "recursive" && sample.names.length > 0
    ? trainRecursively(fit, sample, residuals)
    : { recursive: null, levels: residuals };
}

/** The level of a monitored row, from its residual under the training fit. For `frozen`, see `rotateIn`. */
export function levelOf(
  recursive: RecursiveFit | null,
  deviations: Float64Array,
  residual: number,
  frozen = 0,
): number {
  // Training gave the fit its full rank, so only a row of boundless leverage has no residual. Its limit is 0.
  return recursive ? nextLevel(recursive, rotateIn(recursive, deviations, residual, frozen) || 0) : residual;
}
