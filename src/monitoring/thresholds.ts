import type { Platform } from "../backends/platform.ts";
import { checkAlpha, checkChoice } from "../checks.ts";
import { type NullDesign, nullLaw } from "../thresholds/null-law.ts";
import type { DetectorResult } from "./monitor.ts";
import { checkDesign, lagsFor, type MonitorDesign, type Settings, SIMULATED } from "./settings.ts";
import type { MonitorOptions, TrainingData } from "./training.ts";

/**
 * A design and the false-alarm rate to hold it to.
 *
 * @example
 * const request: ThresholdRequest = { residuals: "squared", alpha: 0.01, critical: "calibrated" };
 */
export interface ThresholdRequest extends MonitorDesign {
  /** The chance of a false alarm for each detector. Default 0.05. */
  alpha?: number;
  /** `asymptotic` (the default) is the paper's limit law; `calibrated` simulates this training length. */
  critical?: (typeof SIMULATED)[number];
  signal?: AbortSignal;
}

/**
 * Options for `Monitor.train` with simulated critical values, and p-values from the same simulation.
 *
 * @example
 * const { value, bound } = thresholds.pValue(monitor.results[0]); // bound "below" means p < value
 */
export interface Thresholds extends MonitorOptions {
  pValue(result: DetectorResult): { value: number; bound: "below" | "above" | null };
}

/** @internal The simulation that a monitor with these settings needs. */
export function nullDesignOf(
  settings: Settings,
  model: Pick<NullDesign, "critical" | "alpha" | "train" | "parameters">,
): NullDesign {
  const { detector: detectors, residuals, gamma, horizon } = settings;
  return {
    ...model,
    detectors,
    residuals,
    gamma,
    horizon,
    lags: lagsFor(settings, model.train, model.parameters),
  };
}

/** @internal */
export async function simulateThresholds(
  platform: Platform,
  { y, x }: TrainingData,
  request: ThresholdRequest,
): Promise<Thresholds> {
  const settings = checkDesign(request);
  const alpha = checkAlpha(request.alpha ?? 0.05);
  const critical = checkChoice("--critical", request.critical ?? "asymptotic", SIMULATED);
  const design = nullDesignOf(settings, {
    critical,
    alpha,
    train: y.length,
    parameters: (x?.[0]?.length ?? 0) + 1,
  });
  const law = await nullLaw(platform, design, { signal: request.signal });
  return {
    ...settings,
    critical: (detector, residuals) => law.critical(detector, residuals, alpha),
    pValue: ({ detector, residuals, statistic }) => {
      const { value, bound } = law.pValue(detector, residuals, statistic);
      return { value, bound };
    },
  };
}
