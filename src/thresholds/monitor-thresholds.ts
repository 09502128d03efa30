import { checkAlpha, checkChoice } from "../base/checks.ts";
import type { Platform } from "../engine/backends/platform.ts";
import type { DetectorResult } from "../monitor/monitor.ts";
import {
  checkDesign,
  defaultCritical,
  MONITOR_DEFAULTS,
  type MonitorDesign,
  SIMULATED,
  type Simulated,
} from "../monitor/settings.ts";
import type { MonitorOptions, TrainingData } from "../monitor/training.ts";
import { type NullDistribution, simulateNullDistribution } from "./null-distribution.ts";
import { designNull } from "./null-model.ts";

/**
 * A design and the false-alarm rate to hold it to.
 *
 * @example
 * const request: ThresholdRequest = { residuals: "squared", alpha: 0.01, critical: "calibrated" };
 */
export interface ThresholdRequest extends MonitorDesign {
  /** The chance of a false alarm for each detector. Default 0.05. */
  alpha?: number;
  /**
   * `asymptotic` is the paper's limit distribution; `calibrated` simulates this training length. The
   * default is `calibrated` with a recursive fit or the cosine scale, and otherwise `asymptotic`.
   */
  critical?: Simulated;
  signal?: AbortSignal;
}

/**
 * Options for `Monitor.train` with simulated critical values, and p-values from the same simulation.
 *
 * @example
 * const { value, bound } = thresholds.pValue(monitor.results[0]); // bound "below" means p < value
 */
export interface Thresholds extends MonitorOptions {
  /** NaN for an alarm whose `cause` is `gross`. */
  pValue(result: DetectorResult): { value: number; bound: "below" | "above" | null };
}

/** @internal */
export async function simulateThresholds(
  platform: Platform,
  { y, x }: TrainingData,
  request: ThresholdRequest,
): Promise<Thresholds> {
  const settings = checkDesign(request);
  const alpha = checkAlpha(request.alpha ?? MONITOR_DEFAULTS.alpha);
  const critical = checkChoice("critical", request.critical ?? defaultCritical(settings), SIMULATED);
  const design = designNull(settings, {
    critical,
    alpha,
    train: y.length,
    parameters: (x?.[0]?.length ?? 0) + 1,
  });
  const distribution = await simulateNullDistribution(platform, design, { signal: request.signal });
  return {
    ...settings,
    critical: (detector, residuals) => distribution.critical(detector, residuals, alpha),
    pValue: (result) => pValueOf(distribution, result),
  };
}

/** @internal */
export function pValueOf(
  distribution: NullDistribution,
  { detector, residuals, statistic, cause }: DetectorResult,
): ReturnType<Thresholds["pValue"]> {
  // The statistic did not raise this alarm, so its p-value would say nothing of it.
  if (cause === "gross") return { value: Number.NaN, bound: null };
  const { value, bound } = distribution.pValue(detector, residuals, statistic);
  return { value, bound };
}
