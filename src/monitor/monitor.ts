import { seal } from "../base/envelope.ts";
import { InputError } from "../base/errors.ts";
import { boundary, type Residuals } from "../model/detectors.ts";
import { addToSum, detectorValue, type Label, movement } from "./cumulative-sum.ts";
import { coefficientsOf, residualOf } from "./regression.ts";
import {
  type Channel,
  checkRow,
  type DetectorState,
  type MonitorOptions,
  type MonitorState,
  type TrainingData,
  trainedState,
  transform,
} from "./training.ts";

/**
 * Where one detector stands on one kind of residual.
 *
 * @example
 * for (const { detector, stop, label } of monitor.results) console.log(detector, stop, label);
 */
export interface DetectorResult extends DetectorState {
  residuals: Residuals;
  /** The standard deviation, from training, of what the detector sums. */
  scale: number;
  /** detector / (scale × boundary) at the latest row. */
  current: number;
}

const STORED_AS = { format: "page-cusum monitor", version: 1 };
const NONE: readonly never[] = Object.freeze([]);

/**
 * Watches a linear regression for a change, one row at a time, at constant time and memory a row.
 * Each detector raises at most one alarm: at the first k where it exceeds
 * critical × scale × √m (1 + k/m) (k/(m + k))^γ.
 *
 * @example
 * const monitor = Monitor.train({ y: flow.slice(0, 25) }, { critical: 2.43 });
 * for (const value of flow.slice(25)) {
 *   for (const alarm of monitor.push(value)) console.log(`${alarm.direction} at row ${alarm.stop}`);
 * }
 */
export class Monitor {
  readonly #state: MonitorState;

  private constructor(state: MonitorState) {
    this.#state = state;
  }

  /**
   * Fits least squares to the training rows and estimates the scales.
   *
   * @throws InputError for too few rows, a constant or collinear regressor, or a perfect fit.
   */
  static train(data: TrainingData, options: MonitorOptions): Monitor {
    return new Monitor(trainedState(data, options));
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
    const { train, fit } = state;
    const k = state.monitored + 1;
    if (state.monitored === state.horizon) {
      throw new InputError(`monitored row ${k} lies past the horizon of ${state.horizon} rows`);
    }
    checkRow(y, x, fit.slopes.length, "monitored", k);
    state.monitored = k;

    const residual = residualOf(fit, y, x);
    const bound = boundary(train, k, state.gamma);
    let alarms: readonly DetectorResult[] = NONE;
    for (const channel of state.channels) {
      addToSum(channel.q, transform(channel.residuals, residual) - channel.centre, train, k, label);
      for (const watch of channel.watches) {
        const ratio = detectorValue(watch.detector, channel.q, train + k) / (channel.scale * bound);
        if (ratio <= watch.statistic) continue;
        watch.statistic = ratio;
        if (ratio <= watch.critical || watch.stop !== null) continue;
        const { up, since } = movement(watch.detector, channel.q, train + k);
        const { onset, onsetLabel } = since;
        Object.assign(watch, { stop: k, label, direction: up ? "up" : "down", onset, onsetLabel });
        alarms = [...alarms, this.#result(channel, watch)];
      }
    }
    return alarms;
  }

  /** One entry for each kind of residual and detector, in the order of the options. */
  get results(): DetectorResult[] {
    return this.#state.channels.flatMap((channel) => channel.watches.map((w) => this.#result(channel, w)));
  }

  /** The training fit: the intercept, then one slope for each regressor. */
  get coefficients(): number[] {
    return coefficientsOf(this.#state.fit);
  }

  /** The number of rows pushed so far. */
  get monitored(): number {
    return this.#state.monitored;
  }

  #result({ residuals, scale, q }: Channel, watch: DetectorState): DetectorResult {
    const { detector, critical, stop, label, direction, onset, onsetLabel, statistic } = watch;
    const { train, monitored, gamma } = this.#state;
    const value = detectorValue(detector, q, train + monitored);
    const current = monitored === 0 ? 0 : value / (scale * boundary(train, monitored, gamma));
    return {
      detector,
      residuals,
      scale,
      critical,
      stop,
      label,
      direction,
      onset,
      onsetLabel,
      statistic,
      current,
    };
  }
}
