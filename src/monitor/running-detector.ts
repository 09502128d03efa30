import type { Boundary } from "../model/boundary.ts";
import type { Summand } from "../model/cumulative-sum.ts";
import type { DetectorDefinition, Memory } from "../model/detector.ts";
import { DETECTOR_DEFINITIONS } from "../model/detectors.ts";
import type { Residuals } from "../model/residuals.ts";
import type { Channel } from "./channel.ts";
import type { DetectorRecord, DetectorState } from "./detector-state.ts";
import { estimateShift } from "./shift.ts";

/**
 * Where one detector stands on one kind of residual.
 *
 * @example
 * for (const { detector, stop, label } of monitor.results) console.log(detector, stop, label);
 */
export interface DetectorResult extends DetectorRecord {
  residuals: Residuals;
  /** For `slopes`, the regressor's name; otherwise null. */
  coefficient: string | null;
  /** The long-run standard deviation, from training, of what the detector sums. */
  scale: number;
  /** detector / (scale × boundary) at the latest row. */
  current: number;
}

const NO_MEMORY: Memory = [];

/** One detector at work on one channel. All that lasts is in `state`, which is saved with the monitor. */
export class RunningDetector {
  readonly #channel: Channel;
  readonly #state: DetectorState;
  readonly #definition: DetectorDefinition;
  readonly #boundary: Boundary;
  readonly #memory: Memory;
  /** scale × boundary at an earlier row, if the boundary cannot have fallen since. Otherwise 0. */
  #earlierBound = 0;

  /** @param boundary the one that the settings choose. */
  constructor(channel: Channel, state: DetectorState, boundary: Boundary) {
    this.#channel = channel;
    this.#state = state;
    this.#definition = DETECTOR_DEFINITIONS[state.detector];
    this.#boundary = this.#definition.boundary ?? boundary;
    this.#memory = state.memory ?? NO_MEMORY;
  }

  /** Takes in a row that the channel has added to its sum, and says whether it raises the alarm. */
  update(summand: Summand): boolean {
    const state = this.#state;
    const { q, train, scale } = this.#channel;
    const { k } = summand;
    this.#definition.memory?.update(q, train, k, this.#memory);
    const value = this.#value(k);
    // An earlier bound rules out most records, and spares the power in the boundary.
    if (value < state.statistic * this.#earlierBound) return false;
    const bound = scale * this.#boundary.at(train, k);
    if (this.#boundary.grows) this.#earlierBound = bound;
    if (value / bound <= state.statistic) return false;
    state.statistic = value / bound;
    if (state.statistic <= state.critical || state.stop !== null) return false;
    this.#raiseAlarm(summand);
    return true;
  }

  /** Its value and its boundary after k rows, in units of the scale. */
  latest(k: number): { value: number; boundary: number } {
    const { train, scale } = this.#channel;
    return { value: this.#value(k) / scale, boundary: this.#state.critical * this.#boundary.at(train, k) };
  }

  result(k: number): DetectorResult {
    const { residuals, coefficient, train, scale } = this.#channel;
    const { detector, critical, stop, label, direction, onset, onsetLabel, shift, statistic } = this.#state;
    const current = k === 0 ? 0 : this.#value(k) / (scale * this.#boundary.at(train, k));
    return {
      detector,
      residuals,
      coefficient,
      scale,
      critical,
      stop,
      label,
      direction,
      onset,
      onsetLabel,
      shift,
      statistic,
      current,
    };
  }

  #value(k: number): number {
    return this.#definition.value(this.#channel.q, this.#channel.train, k, this.#memory);
  }

  #raiseAlarm({ k, label }: Summand): void {
    const channel = this.#channel;
    const { direction, since } = this.#definition.movement(channel.q, channel.train, k, this.#memory);
    const { onset, onsetLabel } = since;
    const shift = estimateShift(channel, direction);
    Object.assign(this.#state, { stop: k, label, direction, onset, onsetLabel, shift });
  }
}
