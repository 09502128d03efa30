import { InputError } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";
import { checkHeld, type Row } from "../../data/index.ts";
import { needsClock, startingRows } from "../contract/term-options.ts";
import { responseOf, takesLog } from "../design/model.ts";
import { learnClock } from "../rows/clock.ts";
import { type HeldRows, hold, keysOf } from "../rows/held-rows.ts";
import { type Seen, see, startSeen } from "../rows/seen.ts";
import { extend, spanning } from "../rows/span.ts";
import { type TrainingPeriod, trainingPeriod } from "../rows/training-period.ts";
import type { Context } from "./context.ts";
import { countRow, type GroupState } from "./group-state.ts";
import { advance, lacksRows, placeRows } from "./placement.ts";
import { Series, type SeriesContext } from "./series.ts";

/** The rows that share a value of `by`, or all rows: gathers those for training, then hands each to its series. */
export class Group {
  readonly state: GroupState;
  readonly series: Series[];
  /** This run's dropped rows, by cause. */
  dropped: Map<string, number> | undefined;
  /** Takes each row that is used. */
  onUsed: ((row: Row) => void) | undefined;
  readonly #context: Context;
  #period: TrainingPeriod | undefined;
  #wasHaltedEarlier: boolean;

  constructor(context: SeriesContext, state: GroupState) {
    this.#context = context;
    this.state = state;
    this.#wasHaltedEarlier = state.halted !== null;
    this.series = state.series.map((each, response) => new Series(context, state.name, response, each));
    this.#shareCalendar();
  }

  /** Takes the group's next row. Where that leads to training, the promise must be awaited before another. */
  take(row: Row): Promise<void> | undefined {
    const { state, series } = this;
    if (state.halted !== null) return;
    if (state.opening !== null) return this.#gather(state.opening, row);

    let ended = 0;
    while (ended < series.length && series[ended].hasEnded) ended++;
    const isOver = ended === series.length;
    const number = countRow(state.counter, row.key);
    if (!isOver) {
      if (!this.#admit(row)) return;
      state.lastPlace += advance(
        this.#context,
        state,
        (state.seen as Seen).lastKey,
        row.key,
        number - state.lastNumber,
      );
      this.#use(row, number);
    }

    let monitored = false;
    let unknown = false;
    let full = false;
    for (let response = 0; response < series.length; response++) {
      const fate = series[response].take(row, state.lastPlace);
      monitored ||= fate === "monitored";
      unknown ||= fate === "unknown";
      full ||= fate === "full";
    }
    if (monitored) extend(state.monitoring, row);
    else if (unknown) this.#context.leftOut.unknownCategory++;
    else if (isOver && !this.hasFailed) this.#context.leftOut.pastHorizon++;
    return full ? this.#retrain() : undefined;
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
  reconsider({ key }: Row): void {
    const { halted, seen } = this.state;
    if (halted === null || !this.#wasHaltedEarlier) return;
    // Where the bad row's date is not known, it is enough that no row is seen to be missing.
    const losesNoRow =
      halted.key === null
        ? !seen || !lacksRows(this.#context, this.state, seen.lastKey, key, 1)
        : key <= halted.key;
    if (losesNoRow || (halted.isMissing && this.#context.dropsMissing)) this.state.halted = null;
  }

  #admit(row: Row): boolean {
    if (row.problem !== null) {
      this.drop(row.problem, row.cause ?? "a missing value", row.key);
      return false;
    }
    const { settings, responses, inputName } = this.#context;
    if (!takesLog(settings)) return true;
    for (let response = 0; response < responses.length; response++) {
      const value = responseOf(settings, row, response);
      if (value > 0) continue;
      const less = settings.subtract === null ? "" : ` less ${quoted(settings.subtract)}`;
      const cell = `${inputName}, line ${row.line}, column ${quoted(responses[response])}${less}`;
      this.halt(`${cell}: 'transform: ${settings.transform}' needs positive values, not ${value}`, row.key);
      return false;
    }
    return true;
  }

  #use(row: Row, number: number): void {
    const { state } = this;
    const { recentRows } = this.#context;
    state.seen ??= startSeen(row);
    if (recentRows > 0) see(state.seen, row, recentRows);
    else state.seen.lastKey = row.key;
    state.lastNumber = number;
    this.onUsed?.(row);
  }

  #gather(opening: HeldRows, row: Row): Promise<void> | undefined {
    const { state } = this;
    const { settings, index, notices } = this.#context;
    this.#period ??= trainingPeriod(settings, index, state.seen?.firstKey ?? row.key, notices.say);
    if (this.#period.excludes(row.key)) return this.#train(opening).then(() => this.take(row));
    const number = countRow(state.counter, row.key);
    if (!this.#admit(row)) return;
    hold(opening, row, number);
    checkHeld("'train'", opening.count, row.values.length);
    this.#use(row, number);
    return this.#period.isFull(opening) ? this.#train(opening) : undefined;
  }

  async #train(opening: HeldRows): Promise<void> {
    const { state } = this;
    const { settings, index, recentRows } = this.#context;
    if (index.time && (recentRows > 0 || needsClock(settings))) {
      state.clock = learnClock(keysOf(opening).map(index.time));
      this.#shareCalendar();
    }
    const rows = placeRows(this.#context, state, opening, advance);
    state.opening = null;
    state.lastPlace = rows.at(-1)?.place ?? 0;
    state.training = spanning(rows.slice(startingRows(settings)));
    for (const series of this.series) await series.train(rows);
  }

  async #retrain(): Promise<void> {
    for (const series of this.series) {
      if (series.state.waiting?.count === this.state.training.rows) await series.retrain();
    }
  }

  #shareCalendar(): void {
    const [{ clock }, { time }] = [this.state, this.#context.index];
    for (const series of this.series) series.calendar = clock && time && { ...clock, time };
  }
}
