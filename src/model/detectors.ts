import { CUSUM_DEFINITIONS } from "./cusum-detectors.ts";
import type { DetectorDefinition } from "./detector.ts";
import { MULTISCALE_DEFINITIONS } from "./multiscale-detector.ts";

/** Stored counts are in this order, so a new entry goes last. */
const DEFINITIONS = { ...CUSUM_DEFINITIONS, ...MULTISCALE_DEFINITIONS } satisfies Record<
  string,
  DetectorDefinition
>;

/** What is compared with the boundary at each monitored row, such as `page`, `cusum-up` or `multiscale`. */
export type Detector = keyof typeof DEFINITIONS;

export const DETECTOR_DEFINITIONS: Record<Detector, DetectorDefinition> = DEFINITIONS;
export const DETECTORS = Object.keys(DEFINITIONS) as readonly Detector[];

/** The seven that read only the sum and its extremes. They are what `detector: "all"` stands for. */
export type CusumDetector = keyof typeof CUSUM_DEFINITIONS;
export const CUSUM_DETECTORS = Object.keys(CUSUM_DEFINITIONS) as readonly CusumDetector[];
