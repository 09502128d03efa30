import { type StoredFormat, seal } from "../base/envelope.ts";
import { InputError } from "../base/errors.ts";
import { boundaryOf } from "../model/boundary.ts";
import { addToSum, type Label, type Summand } from "../model/cumulative-sum.ts";
import { RESIDUAL_KINDS, type ScoredRow } from "../model/residuals.ts";
import { clipTo } from "./channel.ts";
import type { Diagnostic } from "./diagnostics/diagnostic.ts";
import { diagnoseDrift, followDrift } from "./diagnostics/drift.ts";
import { coefficientsOf } from "./regression.ts";
import { type DetectorResult, RunningDetector } from "./running-detector.ts";
import { emptyRow, scoreRow } from "./scores.ts";
import { extendHulls } from "./shift.ts";
import {
  checkRow,
  type MonitorOptions,
  type MonitorState,
  type TrainingData,
  trainState,
} from "./training.ts";

export type { DetectorResult };

/** The latest row, as a plot would draw it. */
export interface LatestRow {
  /** Of the fit in use, before any clipping. */
  residual: number;
  /** In the order of `results`, and in units of each one's scale. An alarm is `value` passing `boundary`. */
  detectors: { value: number; boundary: number }[];
}

const STORED_AS: StoredFormat = { format: "page-cusum monitor", version: 2 };
const NONE: readonly never[] = Object.freeze([]);

/**
 * Monitors a linear regression for a change, one row at a time, at constant time and memory a row.
 * Each detector raises at most one alarm: at the first k where it exceeds
 * critical × scale × √m (1 + k/m) (k/(m + k))^γ (Fremdt, eq. (7)).
 *
 * @example
 * const monitor = Monitor.train({ y: flow.slice(0, 25) }, { critical: 2.43 });
 * for (const value of flow.slice(25)) {
 *   for (const alarm of monitor.push(value)) console.log(`${alarm.direction} at row ${alarm.stop}`);
 * }
 */
export class Monitor {
  readonly #state: MonitorState;
  /** Filled anew for each row, so that a row allocates nothing. */
  readonly #row: ScoredRow;
  readonly #summand: Summand = { k: 0, label: null, score: Number.NaN, weight: Number.NaN, z: Number.NaN };
  /** Those of each channel. */
  readonly #detectors: RunningDetector[][];

  private constructor(state: MonitorState) {
    this.#state = state;
    const boundary = boundaryOf(state);
    this.#detectors = state.channels.map((channel) =>
      channel.watches.map((detector) => new RunningDetector(channel, detector, boundary)),
    );
    this.#row = emptyRow(state.fit.slopes.length);
  }

  /**
   * Fits least squares to the training rows and estimates the scales.
   *
   * @throws InputError for too few rows, a constant or collinear regressor, or a perfect fit.
   */
  static train(data: TrainingData, options: MonitorOptions): Monitor {
    return new Monitor(trainState(data, options));
  }

  /**
   * Continues, to the last bit, where `save` left off.
   *
   * @throws InputError if the text is cut short, altered or from a newer version.
   */
  static async restore(saved: string): Promise<Monitor> {
    const { readMonitorState } = await import("./state-schema.ts");
    return new Monitor(readMonitorState(saved, STORED_AS));
  }

  /** The whole state as JSON text, with a version and a checksum. */
  save(): string {
    return seal(STORED_AS, this.#state);
  }

  /**
   * Monitors one more row and returns the alarms that it raises, usually none.
   *
   * @param label comes back in the results if this row is an alarm or an onset.
   * @throws InputError past the horizon or for a value that is not finite. The row then leaves no trace.
   */
  push(y: number, x: ArrayLike<number> = NONE, label: Label | null = null): readonly DetectorResult[] {
    const state = this.#state;
    const k = state.monitored + 1;
    if (state.monitored === state.horizon) {
      throw new InputError(`monitored row ${k} lies past the horizon of ${state.horizon} rows`);
    }
    checkRow(y, x, state.fit.slopes.length, "monitored", k);
    state.monitored = k;

    const row = this.#row;
    scoreRow(state, y, x, row);
    if (state.drift) followDrift(state.drift, row.deviations, state.train, k);

    const summand = this.#summand;
    summand.k = k;
    summand.label = label;
    let alarms: readonly DetectorResult[] = NONE;
    for (let index = 0; index < state.channels.length; index++) {
      const channel = state.channels[index];
      const { q, train } = channel;
      const kind = RESIDUAL_KINDS[channel.residuals];
      summand.score = kind.score(row, channel.regressor);
      summand.weight = kind.weight?.(row, channel.regressor) ?? 1;
      summand.z = clipTo(channel.limit, summand.score) - channel.centre;
      addToSum(q, summand, train);
      extendHulls(channel.hulls, summand, q.sum);
      for (const detector of this.#detectors[index]) {
        if (detector.update(summand)) alarms = [...alarms, detector.result(k)];
      }
    }
    return alarms;
  }

  /** One entry for each kind of residual, regressor of `slopes` and detector, in the order of the options. */
  get results(): DetectorResult[] {
    return this.#detectors.flat().map((detector) => detector.result(this.monitored));
  }

  /**
   * Where the data break an assumption that these options need for their false-alarm rate; empty if
   * they seem not to. Only the training rows and the regressors count, never a monitored response.
   */
  get diagnostics(): Diagnostic[] {
    const { diagnostics, drift, train, monitored, recursive, channels } = this.#state;
    const kinds = channels.map(({ residuals }) => residuals);
    const drifting = drift && diagnoseDrift(drift, train, monitored, kinds, recursive !== null);
    return structuredClone(drifting ? [...diagnostics, drifting] : diagnostics);
  }

  /** The residual, detectors and boundaries at the latest row. */
  get latest(): LatestRow {
    const { monitored, level } = this.#state;
    const detectors: LatestRow["detectors"] = [];
    for (const ofChannel of this.#detectors) {
      for (const detector of ofChannel) detectors.push(detector.latest(monitored));
    }
    return { residual: level, detectors };
  }

  /** The training fit: the intercept, then one slope for each regressor. */
  get coefficients(): number[] {
    return coefficientsOf(this.#state.fit);
  }

  /** The number of rows pushed so far. */
  get monitored(): number {
    return this.#state.monitored;
  }
}
