import { checkPositive } from "../base/checks.ts";
import type { Direction, Label } from "../model/cumulative-sum.ts";
import type { Memory } from "../model/detector.ts";
import { DETECTOR_DEFINITIONS, type Detector } from "../model/detectors.ts";
import { RESIDUAL_KINDS, type Residuals } from "../model/residuals.ts";
import type { Change } from "./labels.ts";

export const CAUSES = ["boundary", "gross"] as const;
export type Cause = (typeof CAUSES)[number];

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
  /** The row after the sum's last extreme, counted like `stop`. It is often well before the change. */
  onset: number | null;
  onsetLabel: Label | null;
  /**
   * The size of the change, as known at the alarm: in the response's units for the level,
   * as a ratio of standard deviations for the spread, in a slope's units for that. It tends to be too large.
   */
  shift: number | null;
  /** `boundary` if the statistic passed `critical`; `gross` for five rows far beyond the clipping, on one side. */
  cause: Cause | null;
  /** When the change began. Also null for an alarm that version 1.1 or earlier raised. */
  change: Change | null;
}

export interface DetectorState extends DetectorRecord {
  /** Only for a detector that has one. */
  memory?: Memory;
}

export function startDetector(detector: Detector, residuals: Residuals, critical: number): DetectorState {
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
    cause: null,
    change: null,
    ...(memory && { memory: memory.start(RESIDUAL_KINDS[residuals]) }),
  };
}
