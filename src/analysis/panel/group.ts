import { InputError } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";
import { checkHeld, formatLabel, type Row } from "../../data/index.ts";
import type { GapNotice } from "../contract/notices.ts";
import { cycleLengths, followsTime, needsSpacing, startingRows } from "../contract/term-options.ts";
import { responseOf, takesLog } from "../design/model.ts";
import { type Irregularity, RowClock } from "../rows/clock.ts";
import { type HeldRows, hold } from "../rows/held-rows.ts";
import { noteGap, see, startSeen } from "../rows/seen.ts";
import { extend, spanning } from "../rows/span.ts";
import type { TrainingPeriod } from "../rows/training-period.ts";
import type { Context } from "./context.ts";
import type { GroupState } from "./group-state.ts";
import { findComplete } from "./one-response.ts";
import { Restart } from "./restart.ts";
import { type RowTaker, Series, type SeriesContext } from "./series.ts";

/**
 * The rows that share a value of `by`, or all rows: places each in time, and hands it to the series.
 * Under `missing: each` there is one for each response.
 */
export class Group {
  readonly state: GroupState;
  readonly clock: RowClock;
  readonly series: Series[];
  /** This run's dropped rows, by cause. */
  dropped: Map<string, number> | undefined;
  /** Takes each row that is used. */
  onUsed: ((row: Row) => void) | undefined;
  readonly #context: Context;
  readonly #takers: RowTaker[];
  #period: TrainingPeriod | undefined;
  #wasHaltedEarlier: boolean;

  constructor(context: SeriesContext, state: GroupState) {
    this.#context = context;
    this.state = state;
    this.#wasHaltedEarlier = state.halted !== null;
    this.clock = new RowClock(context.index, state.clock);
    this.series = state.series.map(
      (each, at) =>
        new Series(
          context,
          { response: context.responses[state.response ?? at], group: state.name },
          at,
          this.clock,
          each,
        ),
    );
    this.#takers = context.settings.restart
      ? this.series.map((series, at) => new Restart(context, series, state.restarts[at]))
      : this.series;
  }

  /** Takes the group's next row. Where that leads to training, the promise must be awaited before another. */
  take(row: Row): Promise<unknown> | undefined {
    const { state, clock } = this;
    if (state.halted !== null) return;
    if (state.trainingRows !== null) return this.#gather(state.trainingRows, row);

    const takers = this.#takers;
    let ended = 0;
    while (ended < takers.length && takers[ended].hasEnded) ended++;
    const isOver = ended === takers.length;
    const number = clock.count(row.key);
    if (!isOver) {
      if (!this.#admit(row)) return;
      const irregularity = clock.advance(row, number);
      if (irregularity) this.#meet(irregularity);
      this.#use(row);
    }

    let isMonitored = false;
    let hasNewCategory = false;
    let trainings: Promise<void>[] | undefined;
    for (let at = 0; at < takers.length; at++) {
      const use = takers[at].take(row, clock.place);
      if (use === "monitored" || use === "alarm") isMonitored = true;
      else if (use === "new-category") hasNewCategory = true;
      else if (use !== "not-monitored") {
        trainings ??= [];
        trainings.push(use);
      }
    }
    if (isMonitored) extend(state.monitoring, row);
    else if (hasNewCategory) this.#context.leftOut.unknownCategory++;
    else if (isOver && !this.hasFailed) this.#context.leftOut.pastHorizon++;
    return trainings && Promise.all(trainings);
  }

  /** Whether every series has an error. */
  get hasFailed(): boolean {
    return this.state.series.every(({ error }) => error !== null);
  }

  /** Leaves out a row that has a problem, if that is allowed. `key` is null for a row without a date. */
  drop(problem: string, cause: string, key: number | null): void {
    const { dropsMissing, leftOut } = this.#context;
    if (!dropsMissing) {
      this.halt(`${problem}; 'missing: drop' leaves such rows out`, key, true);
      return;
    }
    if (leftOut.dropped++ === 0) leftOut.firstDropped = problem;
    this.dropped ??= new Map();
    this.dropped.set(cause, (this.dropped.get(cause) ?? 0) + 1);
  }

  /** A bad row stops its own group of a panel, and otherwise the run. */
  halt(problem: string, key: number | null, isMissing = false): void {
    if (this.state.name === null) throw new InputError(problem);
    if (this.state.halted !== null && !this.#wasHaltedEarlier) return;
    this.#wasHaltedEarlier = false;
    this.state.halted = { key, problem, isMissing };
  }

  /** Takes this run's first row. A group that an earlier run stopped goes on if its bad row may have been put right. */
  reconsider(row: Row): void {
    const { halted } = this.state;
    if (halted === null || !this.#wasHaltedEarlier) return;
    // Where the bad row's date is not known, it is enough that no row is seen to be missing.
    const losesNoRow = halted.key === null ? !this.clock.lacksRowsBefore(row) : row.key <= halted.key;
    if (losesNoRow || (halted.isMissing && this.#context.dropsMissing)) this.state.halted = null;
  }

  #admit(row: Row): boolean {
    if (row.problem !== null) {
      this.drop(row.problem, row.cause ?? "a missing value", row.key);
      if (this.series.length > 1 && this.#context.dropsMissing) this.#tellOfLostValue(row);
      return false;
    }
    const { settings, inputName } = this.#context;
    if (!takesLog(settings)) return true;
    for (const { name, response } of this.series) {
      const value = responseOf(settings, row, response);
      if (value > 0) continue;
      const less = settings.subtract === null ? "" : ` less ${quoted(settings.subtract)}`;
      const cell = `${inputName}, line ${row.line}, column ${quoted(name.response)}${less}`;
      this.halt(`${cell}: 'transform: ${settings.transform}' needs positive values, not ${value}`, row.key);
      return false;
    }
    return true;
  }

  /** One response's gaps would hide a change in another. */
  #tellOfLostValue(row: Row): void {
    const { notices, index } = this.#context;
    const complete = this.series[findComplete(this.#context, row)];
    if (complete === undefined) return;
    const kind = "lost-value";
    notices.count(kind, () => ({ kind, series: complete.name, label: formatLabel(index.kind, row.label) }));
  }

  #use(row: Row): void {
    const { state } = this;
    const { recentRows } = this.#context;
    state.seen ??= startSeen(row);
    if (recentRows > 0) see(state.seen, row, recentRows);
    this.onUsed?.(row);
  }

  /** A gap matters to lags, to a state, whose rows may have gone astray, and where numbers may not be times. */
  #meet({ keys, cause }: Irregularity): void {
    const { settings, index, notices, recentRows } = this.#context;
    const { name, seen } = this.state;
    const tell = (kind: GapNotice["kind"]): void =>
      notices.count(kind, () => {
        const [before, after] = keys.map((key) => formatLabel(index.kind, key));
        return { kind, group: name, before, after };
      });
    const { isNumeric, countsMonths } = this.clock;
    if (cause === "crowded") {
      if (cycleLengths(settings).length > 0 || (countsMonths && followsTime(settings))) tell("crowded");
      return;
    }
    if (seen && recentRows > 0) noteGap(seen, ...keys);
    const lacksRows = cause === "absent";
    if (startingRows(settings) > 0) tell("lag-across-gap");
    else if (lacksRows && recentRows > 0 && !isNumeric) tell("gap");
    if (lacksRows && isNumeric && (recentRows > 0 || followsTime(settings))) tell("gap-in-numbers");
  }

  #gather(trainingRows: HeldRows, row: Row): Promise<unknown> | undefined {
    const { state, clock } = this;
    this.#period ??= this.#context.trainingFrom(state.seen?.firstKey ?? row.key);
    if (this.#period.excludes(row.key)) return this.#train(trainingRows).then(() => this.take(row));
    const number = clock.count(row.key);
    if (!this.#admit(row)) return;
    hold(trainingRows, row, number);
    checkHeld("'train'", trainingRows.count, row.values.length);
    // Gaps are looked for once the spacing is known.
    clock.advance(row, number);
    this.#use(row);
    return this.#period.isFull(trainingRows) ? this.#train(trainingRows) : undefined;
  }

  async #train(trainingRows: HeldRows): Promise<void> {
    const { state, clock } = this;
    const { settings, recentRows, notices } = this.#context;
    if (recentRows > 0 || needsSpacing(settings)) clock.learn(trainingRows, cycleLengths(settings));
    if (clock.isNumeric && !clock.isEven && settings.trend) notices.add({ kind: "uneven-numbers" });
    const rows = clock.placeAll(trainingRows, settings.factor.length, (found) => this.#meet(found));
    state.trainingRows = null;
    this.#period = undefined;
    state.training = spanning(rows.slice(startingRows(settings)));
    for (const series of this.series) {
      series.state.error = await series.addStretch(rows);
      const pause = this.#context.pause();
      if (pause) await pause;
    }
  }
}
