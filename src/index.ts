export { InputError } from "./errors.ts";
export type { Detector, Residuals } from "./monitoring/detectors.ts";
export { type DetectorResult, Monitor } from "./monitoring/monitor.ts";
export type { ThresholdRequest, Thresholds } from "./monitoring/thresholds.ts";
export type { MonitorOptions, TrainingData } from "./monitoring/training.ts";
export { monitorThresholds } from "./node/thresholds.ts";
