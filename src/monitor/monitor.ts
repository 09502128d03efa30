import { type StoredFormat, seal } from "../base/envelope.ts";
import { InputError } from "../base/errors.ts";
import { boundaryOf } from "../model/boundary.ts";
import type { Label, Summand } from "../model/cumulative-sum.ts";
import type { ScoredRow } from "../model/residuals.ts";
import { addRow, type Channel } from "./channel.ts";
import type { Diagnostic } from "./diagnostics/diagnostic.ts";
import { diagnoseDrift, followDrift } from "./diagnostics/drift.ts";
import { diagnoseExcursion, followExcursions } from "./diagnostics/excursions.ts";
import { diagnoseOtherCauses } from "./diagnostics/other-causes.ts";
import { diagnoseSpread, followSpread } from "./diagnostics/spread.ts";
import { diagnoseFarRows } from "./far-rows.ts";
import { isThinningDue, thinLabels } from "./labels.ts";
import { diagnoseLowPower } from "./low-power.ts";
import { coefficientsOf } from "./regression.ts";
import { type DetectorResult, RunningDetector } from "./running-detector.ts";
import { emptyRow, scoreRow } from "./scores.ts";
import type { Sensitivity } from "./sensitivity.ts";
import type { MonitorDesign } from "./settings.ts";
import { keepRow } from "./slope-change.ts";
import {
  checkRow,
  type MonitorOptions,
  type MonitorState,
  type TrainingData,
  trainState,
} from "./training.ts";
import { extendBlocks } from "./trend.ts";

export type { DetectorResult };

/** The latest row, as a plot would draw it. */
export interface LatestRow {
  /** Of the fit in use, before any clipping. */
  residual: number;
  /** In the order of `results`, and in units of each one's scale. An alarm is `value` passing `boundary`. */
  detectors: { value: number; boundary: number }[];
}

const STORED_AS: StoredFormat = { format: "page-cusum monitor", version: 3 };
const NONE: readonly never[] = Object.freeze([]);

// Filled anew for each row, so that a row allocates nothing. All monitors share them, which keeps them in
// the processor's cache while a panel's monitors take turns. There is a row for each number of regressors.
const scoredRows: ScoredRow[] = [];
const summand: Summand = { k: 0, label: null, score: Number.NaN, weight: Number.NaN, z: Number.NaN };

const isInGrossRun = ({ gross }: Channel): boolean => gross !== null && Math.abs(gross.run) > 1;

/**
 * Monitors a linear regression for a change, one row at a time, at constant time and memory a row.
 * Each detector raises at most one alarm: at the first k where it exceeds
 * critical × scale × √m (1 + k/m) (k/(m + k))^γ (Fremdt, eq. (7)), or at a gross change.
 *
 * @example
 * const monitor = Monitor.train({ y: flow.slice(0, 25) }, { critical: 2.43 });
 * for (const value of flow.slice(25)) {
 *   for (const alarm of monitor.push(value)) console.log(`${alarm.direction} at row ${alarm.stop}`);
 * }
 */
export class Monitor {
  readonly #state: MonitorState;
  readonly #row: ScoredRow;
  /** In the order of `results`. */
  readonly #detectors: RunningDetector[];
  #hasAlarm: boolean;

  private constructor(state: MonitorState) {
    this.#state = state;
    const boundary = boundaryOf(state);
    this.#detectors = state.channels.flatMap((channel) =>
      channel.detectors.map((detector) => new RunningDetector(state, channel, detector, boundary)),
    );
    this.#hasAlarm = state.channels.some(({ detectors }) => detectors.some(({ stop }) => stop !== null));
    const regressors = state.fit.slopes.length;
    scoredRows[regressors] ??= emptyRow(regressors);
    this.#row = scoredRows[regressors];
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
   * @param trainedWith matters only for what version 1.1 saved, which needs its `clip` to see gross changes.
   * @throws InputError if the text is cut short, altered or from a newer version.
   */
  static async restore(saved: string, trainedWith: Pick<MonitorDesign, "clip"> = {}): Promise<Monitor> {
    const { readMonitorState } = await import("./state-schema.ts");
    return new Monitor(readMonitorState(saved, STORED_AS, trainedWith));
  }

  /** The whole state as JSON text, with a version and a checksum. */
  save(): string {
    return seal(STORED_AS, this.#state);
  }

  /**
   * Monitors one more row and returns the alarms that it raises, usually none.
   *
   * @param label comes back in the results if this row is an alarm or dates a change.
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
    const before = state.level;
    scoreRow(state, y, x, row);
    // After an alarm the residuals say little, and so they do while a recursive fit swings after a gross step.
    if (state.spread && !this.#hasAlarm && !state.channels.some(isInGrossRun))
      followSpread(state.spread, k, y, row.level, before);
    if (state.excursions && !this.#hasAlarm)
      followExcursions(state.excursions, k, state.net?.level ?? row.level);
    if (state.drift) followDrift(state.drift, row.deviations, state.train, k);

    if (state.recent) keepRow(state.recent, row, k);
    if (state.blocks) extendBlocks(state.blocks, k, state.net?.level ?? row.level, label);
    state.kept.labels.push(label);

    summand.k = k;
    summand.label = label;
    let alarms: readonly DetectorResult[] = NONE;
    for (const channel of state.channels) addRow(channel, row, state.net, summand);
    for (const detector of this.#detectors) {
      if (detector.update(k, label)) alarms = [...alarms, detector.result];
    }
    if (alarms.length > 0) this.#hasAlarm = true;
    if (isThinningDue(k)) thinLabels(state.kept, state.channels, k, state.recent?.capacity);
    return alarms;
  }

  /** One entry for each kind of residual, regressor of `slopes` and detector, in the order of the options. */
  get results(): DetectorResult[] {
    return this.#detectors.map(({ result }) => result);
  }

  /** For each of `results`, how soon it would see a lasting change from the next row on. Null after its alarm. */
  get sensitivity(): (Sensitivity[] | null)[] {
    return this.#detectors.map(({ sensitivity }) => sensitivity);
  }

  /**
   * Where the data break an assumption that these options need for their false-alarm rate; empty if
   * they seem not to. Without an alarm, also `far-rows` or `excursion` if rows lie far out, and `low-power` if a plain
   * change would be slow to raise one. With one, `other-cause` if it may not mean what it says.
   */
  get diagnostics(): Diagnostic[] {
    const { diagnoses, diagnostics, drift, spread, train, monitored, recursive, channels } = this.#state;
    const kinds = channels.map(({ residuals }) => residuals);
    const drifting = drift && diagnoseDrift(drift, train, monitored, kinds, recursive !== null);
    const changes = channels.flatMap(({ detectors }) =>
      detectors.map(({ change }) => change?.row ?? Infinity),
    );
    const spreading = spread ? diagnoseSpread(spread, train, monitored, kinds, Math.min(...changes)) : [];
    const isQuiet = diagnoses && !this.#hasAlarm;
    // A spread that has grown explains an excursion.
    const far = isQuiet
      ? (diagnoseFarRows(channels) ?? (spreading.length > 0 ? null : diagnoseExcursion(this.#state)))
      : null;
    const causes = diagnoses && this.#hasAlarm ? diagnoseOtherCauses(this.#state) : [];
    const lowPower = isQuiet ? this.#lowPower() : null;
    return structuredClone(
      [far, ...causes, ...diagnostics, drifting, ...spreading, lowPower].filter((found) => found !== null),
    );
  }

  /** The residual, detectors and boundaries at the latest row. */
  get latest(): LatestRow {
    return { residual: this.#state.level, detectors: this.#detectors.map(({ latest }) => latest) };
  }

  /** The training fit: the intercept, then one slope for each regressor. */
  get coefficients(): number[] {
    return coefficientsOf(this.#state.fit);
  }

  /** The number of rows pushed so far. */
  get monitored(): number {
    return this.#state.monitored;
  }

  #lowPower(): Diagnostic | null {
    const { channels, train, monitored } = this.#state;
    const outlooks = channels.map((channel) => {
      const own = this.#detectors.filter((detector) => detector.channel === channel);
      return {
        channel,
        now: own.map(({ sensitivity }) => sensitivity).filter((delays) => delays !== null),
        atStart: () =>
          own.map(({ firstSensitivity }) => firstSensitivity).filter((delays) => delays !== null),
      };
    });
    return diagnoseLowPower(outlooks, train, monitored);
  }
}
