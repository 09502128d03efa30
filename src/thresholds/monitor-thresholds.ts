import { checkAlpha, checkChoice } from "../base/checks.ts";
import type { Platform } from "../engine/backends/platform.ts";
import type { DetectorResult } from "../monitor/monitor.ts";
import { checkDesign, lagsFor, type MonitorDesign, type Settings, SIMULATED } from "../monitor/settings.ts";
import type { MonitorOptions, TrainingData } from "../monitor/training.ts";
import { type NullDesign, simulateNullDistribution } from "./null-distribution.ts";

/**
 * A design and the false-alarm rate to hold it to.
 *
 * @example
 * const request: ThresholdRequest = { residuals: "squared", alpha: 0.01, critical: "calibrated" };
 */
export interface ThresholdRequest extends MonitorDesign {
  /** The chance of a false alarm for each detector. Default 0.05. */
  alpha?: number;
  /** `asymptotic` (the default) is the paper's limit distribution; `calibrated` simulates this training length. */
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
  const critical = checkChoice("critical", request.critical ?? "asymptotic", SIMULATED);
  const design = nullDesignOf(settings, {
    critical,
    alpha,
    train: y.length,
    parameters: (x?.[0]?.length ?? 0) + 1,
  });
  const distribution = await simulateNullDistribution(platform, design, { signal: request.signal });
  return {
    ...settings,
    critical: (detector, residuals) => distribution.critical(detector, residuals, alpha),
    pValue: ({ detector, residuals, statistic }) => {
      const { value, bound } = distribution.pValue(detector, residuals, statistic);
      return { value, bound };
    },
  };
}
