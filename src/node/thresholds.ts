import { simulateThresholds, type ThresholdRequest, type Thresholds } from "../monitoring/thresholds.ts";
import type { TrainingData } from "../monitoring/training.ts";
import { nodePlatform } from "./platform.ts";

/**
 * Simulates the critical values and p-values for a monitor of `data`. Only the data's size matters, so
 * one result serves every series of that size. It runs on the CPU with a fixed seed: a GPU changes nothing.
 *
 * @throws InputError for an impossible design or too few rows.
 * @example
 * const training = { y: flow.slice(0, 25) };
 * const thresholds = await monitorThresholds(training, { detector: "page", alpha: 0.05 });
 * const monitor = Monitor.train(training, thresholds);
 */
export function monitorThresholds(data: TrainingData, request: ThresholdRequest = {}): Promise<Thresholds> {
  return simulateThresholds(nodePlatform, data, request);
}
