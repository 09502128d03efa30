import { checkPositive } from "../base/checks.ts";
import type { Label } from "../model/cumulative-sum.ts";
import type { Direction, Memory } from "../model/detector.ts";
import { DETECTOR_DEFINITIONS, type Detector } from "../model/detectors.ts";

/** One detector on one kind of residual. From `stop` on, the fields are null until it raises its alarm. */
export interface DetectorRecord {
  detector: Detector;
  critical: number;
  /** The largest detector / (scale × boundary) so far, and at least 0. An alarm is this passing `critical`. */
  statistic: number;
  /** The row of the alarm, counting monitored rows from 1. */
  stop: number | null;
  label: Label | null;
  direction: Direction | null;
  /** The estimated first row of the change, counted like `stop`. */
  onset: number | null;
  onsetLabel: Label | null;
  /**
   * The size of the change, as known at the alarm: in the response's units for the level,
   * as a ratio of standard deviations for the spread, in a slope's units for that. It tends to be too large.
   */
  shift: number | null;
}

export interface DetectorState extends DetectorRecord {
  /** Only for a detector that has one. */
  memory?: Memory;
}

export function startDetector(detector: Detector, critical: number): DetectorState {
  const { memory } = DETECTOR_DEFINITIONS[detector];
  return {
    detector,
    critical: checkPositive("critical", critical),
    statistic: 0,
    stop: null,
    label: null,
    direction: null,
    onset: null,
    onsetLabel: null,
    shift: null,
    ...(memory && { memory: memory.start() }),
  };
}
