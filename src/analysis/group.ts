import { InputError } from "../base/errors.ts";
import { quoted } from "../base/wording.ts";
import { checkHeld, formatLabel, type Row } from "../data/index.ts";
import { type Clock, isGap, learnClock, stepsBetween } from "./clock.ts";
import type { Context } from "./context.ts";
import { type HeldRows, hold, keysOf, noRows, type PlacedRow, unpack } from "./held-rows.ts";
import { responseOf, takesLog } from "./model.ts";
import { noteGap, type Seen, see, startSeen } from "./seen.ts";
import { newSeries, Series, type SeriesState } from "./series.ts";
import { emptySpan, extend, type Span, spanning } from "./span.ts";
import { needsClock, startingRows } from "./term-options.ts";
import { type TrainingPeriod, trainingPeriod } from "./training-period.ts";

/** Numbers a group's rows from 1, the dropped ones too. */
export interface RowCounter {
  rows: number;
  lastKey: number;
}

/** A row that was dropped may come again, or share its key with a good one; it is counted once. */
export function countRow(counter: RowCounter, key: number): number {
  if (counter.rows === 0 || key > counter.lastKey) {
    counter.rows++;
    counter.lastKey = key;
  }
  return counter.rows;
}

export interface GroupState {
  name: string | null;
  /** The rows so far, by row number, until they are enough for the first training. */
  opening: HeldRows | null;
  /** Null without dates, and where nothing depends on their spacing. */
  clock: Clock | null;
  counter: RowCounter;
  /** The rows used, and the number and place of the last of them. */
  seen: Seen | null;
  lastNumber: number;
  lastPlace: number;
  /** The first training period, and the rows that any series has monitored. */
  training: Span;
  monitoring: Span;
  /** The row at which a panel's group was stopped. The state stands as it did before that row. */
  halted: { key: number | null; problem: string; isMissing: boolean } | null;
  series: SeriesState[];
}

export function newGroup(name: string | null, responses: string[]): GroupState {
  return {
    name,
    opening: noRows(),
    clock: null,
    counter: { rows: 0, lastKey: 0 },
    seen: null,
    lastNumber: 0,
    lastPlace: 0,
    training: emptySpan(),
    monitoring: emptySpan(),
    halted: null,
    series: responses.map(newSeries),
  };
}

/** The rows that share a value of `by`, or all rows: gathers those for training, then hands each to its series. */
export class Group {
  readonly state: GroupState;
  readonly series: Series[];
  /** This run's dropped rows, by cause. */
  dropped: Map<string, number> | undefined;
  /** Takes each row that is used, with its number. */
  onUsed: ((row: Row) => void) | undefined;
  readonly #context: Context;
  #period: TrainingPeriod | undefined;
  #wasHaltedEarlier: boolean;

  constructor(context: Context, state: GroupState) {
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
      state.lastPlace += this.#advance((state.seen as Seen).lastKey, row.key, number - state.lastNumber);
      this.#use(row, number);
    }

    let [monitored, unknown, full] = [false, false, false];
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
    this.state.halted = { key: key ?? this.state.seen?.lastKey ?? null, problem, isMissing };
  }

  /** Takes this run's first row. A group that an earlier run stopped goes on if its bad row may have been put right. */
  reconsider({ key }: Row): void {
    const { halted } = this.state;
    if (halted === null || !this.#wasHaltedEarlier) return;
    if (key <= (halted.key ?? key) || (halted.isMissing && this.#context.dropsMissing))
      this.state.halted = null;
  }

  /** Rows placed by their number, placed instead by the calendar. */
  place(held: HeldRows, step = this.#steps): PlacedRow[] {
    const rows = unpack(held, this.#context.settings.factor.length);
    if (this.state.clock === null || rows.length === 0) return rows;
    for (let at = 1, number = rows[0].place; at < rows.length; at++) {
      const [before, row] = [rows[at - 1], rows[at]];
      [number, row.place] = [
        row.place,
        before.place + step.call(this, before.key, row.key, row.place - number),
      ];
    }
    return rows;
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
    const rows = this.place(opening, this.#advance);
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

  /** The steps of the calendar between two used rows that are `rows` apart in the input. */
  #steps(from: number, to: number, rows: number): number {
    const [{ clock }, { time }] = [this.state, this.#context.index];
    return clock && time ? stepsBetween(clock, time(from), time(to), rows) : rows;
  }

  /** As `steps`, and tells of a gap where it matters: to lags, and to a state, whose rows may have gone astray. */
  #advance(from: number, to: number, apart: number): number {
    const { clock, seen, name } = this.state;
    const { settings, index, notices, recentRows } = this.#context;
    const rows = Math.max(apart, 1);
    if (clock === null && rows === 1) return 1;
    const steps = this.#steps(from, to, rows);
    const lacksRows =
      clock !== null && index.time !== null && isGap(clock, index.time(from), index.time(to), rows);
    if (!lacksRows && rows === 1) return steps;

    const where = (): string =>
      `${name === null ? "" : `in ${quoted(name)} `}between ${formatLabel(index.kind, from)} and ${formatLabel(index.kind, to)}`;
    if (startingRows(settings) > 0) {
      const rule = "lags and differences reach across it to the last rows before";
      notices.count("gaps", () => `there is a gap ${where()}; ${rule}`);
    } else if (lacksRows && recentRows > 0) {
      notices.count("gaps", () => `there is a gap in the dates ${where()}; the monitor goes on across it`);
    }
    if (recentRows > 0) noteGap(seen as Seen, from, to);
    return steps;
  }
}
