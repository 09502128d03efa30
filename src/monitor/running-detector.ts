import type { Boundary } from "../model/boundary.ts";
import {
  type CumulativeSum,
  type Direction,
  emptySum,
  extremeBefore,
  type Label,
} from "../model/cumulative-sum.ts";
import type { DetectorDefinition, Memory } from "../model/detector.ts";
import { DETECTOR_DEFINITIONS } from "../model/detectors.ts";
import { GROSS } from "../model/gross.ts";
import { RESIDUAL_KINDS, type Residuals } from "../model/residuals.ts";
import { type ChangeEstimate, estimateChange } from "./change.ts";
import type { Channel } from "./channel.ts";
import type { Cause, DetectorRecord, DetectorState } from "./detector-state.ts";
import { labelChange } from "./labels.ts";
import { partLeftByLags } from "./net-response.ts";
import { foreseeDelays, type Sensitivity } from "./sensitivity.ts";
import { estimateSlopeChange, isDueAgain } from "./slope-change.ts";
import type { MonitorState } from "./training.ts";
import { allowForTrend, type LevelBlocks, partShown } from "./trend.ts";

/**
 * Where one detector stands on one kind of residual.
 *
 * @example
 * for (const { detector, stop, change } of monitor.results) console.log(detector, stop, change?.label);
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
  readonly #monitor: MonitorState;
  readonly channel: Channel;
  readonly #state: DetectorState;
  readonly #definition: DetectorDefinition;
  readonly #boundary: Boundary;
  readonly #memory: Memory;
  /** scale × boundary at an earlier row, if the boundary cannot have fallen since. Otherwise 0. */
  #earlierBound = 0;
  /** The sensitivity after row k, which a result and its warnings both need. */
  #foreseen: { k: number; delays: Sensitivity[] | null } | undefined;

  /** @param boundary the one that the settings choose. */
  constructor(monitor: MonitorState, channel: Channel, state: DetectorState, boundary: Boundary) {
    this.#monitor = monitor;
    this.channel = channel;
    this.#state = state;
    this.#definition = DETECTOR_DEFINITIONS[state.detector];
    this.#boundary = this.#definition.boundary ?? boundary;
    this.#memory = state.memory ?? NO_MEMORY;
  }

  /** Takes in row k, which the channel has added to its sum, and says whether it raises the alarm. */
  update(k: number, label: Label | null): boolean {
    const state = this.#state;
    const definition = this.#definition;
    const { q, train, gross } = this.channel;
    definition.memory?.update(q, train, k, this.#memory);
    this.#followStatistic(k);
    if (state.stop !== null) {
      if (this.channel.coefficient !== null) this.#improveSlope(k, state.stop);
      return false;
    }
    if (state.statistic > state.critical) {
      return this.#raiseAlarm("boundary", definition.direction(q, train, k, this.#memory), label);
    }
    if (gross === null || Math.abs(gross.run) < GROSS.rows) return false;
    const direction = gross.run > 0 ? "up" : "down";
    return definition.directions.includes(direction) && this.#raiseAlarm("gross", direction, label);
  }

  /** Its value and its boundary at the latest row, in units of the scale. */
  get latest(): { value: number; boundary: number } {
    const { train, scale } = this.channel;
    const k = this.#monitor.monitored;
    return { value: this.#value(k) / scale, boundary: this.#state.critical * this.#boundary.at(train, k) };
  }

  get result(): DetectorResult {
    const { residuals, coefficient, train, scale } = this.channel;
    const { detector, critical, stop, label, direction, onset, onsetLabel, shift, statistic, cause, change } =
      this.#state;
    const k = this.#monitor.monitored;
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
      cause,
      change: change && { ...change },
      current,
    };
  }

  /** Null after its alarm, and for a detector that cannot look ahead. */
  get sensitivity(): Sensitivity[] | null {
    if (this.#state.stop !== null) return null;
    const k = this.#monitor.monitored;
    if (this.#foreseen?.k !== k) this.#foreseen = { k, delays: this.#foresee(this.channel.q, k) };
    return this.#foreseen.delays?.map((delay) => ({ ...delay })) ?? null;
  }

  /** As it was before the first monitored row. */
  get firstSensitivity(): Sensitivity[] | null {
    return this.#foresee(emptySum(), 0);
  }

  #value(k: number): number {
    return this.#definition.value(this.channel.q, this.channel.train, k, this.#memory);
  }

  #followStatistic(k: number): void {
    const state = this.#state;
    const value = this.#value(k);
    // An earlier bound rules out most records, and spares the power in the boundary.
    if (value < state.statistic * this.#earlierBound) return;
    const bound = this.channel.scale * this.#boundary.at(this.channel.train, k);
    this.#earlierBound = bound;
    if (value / bound > state.statistic) state.statistic = value / bound;
  }

  get #isOfLevel(): boolean {
    return RESIDUAL_KINDS[this.channel.residuals].subject === "level";
  }

  /** In a model with lags, the part of a shift of the level that shows in this channel. */
  get #shown(): number | null {
    return (this.#isOfLevel ? this.#monitor.net?.shown : null) ?? null;
  }

  /** Only where a shift fades from this channel, as the fit learns it. */
  get #blocks(): LevelBlocks | undefined {
    return this.#isOfLevel ? this.#monitor.blocks : undefined;
  }

  #foresee(q: CumulativeSum, k: number): Sensitivity[] | null {
    const { foresee, directions } = this.#definition;
    if (foresee === undefined) return null;
    const { train, scale } = this.channel;
    const threshold = this.#state.critical * scale;
    const before = this.#monitor.train + k;
    const learnsLags = this.#shown !== null && this.#monitor.recursive !== null;
    const unlearnt = (rows: number, sds: number): number =>
      (this.#blocks ? partShown(before, before, before + rows) : 1) *
      (learnsLags ? partLeftByLags(rows / (before + rows), sds) : 1);
    return foreseeDelays({
      channel: this.channel,
      offset: q.sum / (train + k),
      k,
      directions,
      shown: this.#shown ?? 1,
      unlearnt: this.#blocks || learnsLags ? unlearnt : undefined,
      crosses: (rows, gain) =>
        foresee(q, train, k, this.#memory, rows, gain) > threshold * this.#boundary.at(train, k + rows),
    });
  }

  get #isOneSided(): boolean {
    return this.#definition.directions.length === 1;
  }

  #raiseAlarm(cause: Cause, direction: Direction, label: Label | null): true {
    const { q } = this.channel;
    const stop = this.#monitor.monitored;
    Object.assign(this.#state, { stop, label, cause });
    // Beside a trend a move fades, and `allowForTrend` finds it.
    const mayHaveMoved = this.#isOneSided && !this.#blocks;
    this.#describeChange(stop, estimateChange(this.channel, direction, stop, this.#shown, mayHaveMoved));
    const since = this.#definition.since?.(q, direction) ?? extremeBefore(q, direction);
    // A sum that stands at its extreme has not turned yet.
    const { onset, onsetLabel } = since.onset > stop ? { onset: stop, onsetLabel: label } : since;
    Object.assign(this.#state, { onset, onsetLabel });
    return true;
  }

  #describeChange(stop: number, bySum: ChangeEstimate): void {
    const monitor = this.#monitor;
    const { recent } = monitor;
    const { coefficient, regressor, deviation } = this.channel;
    const { direction, shift, ...rows } =
      recent && coefficient !== null
        ? estimateSlopeChange({ ...monitor, recent, deviation }, regressor, stop, bySum)
        : bySum;
    Object.assign(this.#state, {
      direction,
      shift,
      change: labelChange(monitor.kept, monitor.monitored, rows),
    });
    const blocks = this.#blocks;
    if (!blocks) return;
    const scale = this.channel.scale / Math.abs(this.#shown ?? 1);
    Object.assign(this.#state, allowForTrend(blocks, bySum, { ...monitor, scale }, this.#isOneSided));
  }

  /** An alarm can come before there are rows enough to estimate a slope from. */
  #improveSlope(k: number, stop: number): void {
    const { change, direction, shift } = this.#state;
    if (change === null || direction === null || shift === null) return;
    if (isDueAgain(k - stop, stop - change.row + 1, this.#monitor.fit.slopes.length)) {
      this.#describeChange(stop, { ...change, direction, shift });
    }
  }
}
