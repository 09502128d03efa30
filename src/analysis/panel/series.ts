import { InputError } from "../../base/errors.ts";
import { formatLabel, type IndexKind } from "../../data/index.ts";
import type { DetectorResult, Monitor } from "../../monitor/monitor.ts";
import { chooseLags, TooFewRows } from "../../monitor/settings.ts";
import type { Category, Notice } from "../contract/notices.ts";
import type { DetectorOutcome, SeriesName } from "../contract/result-types.ts";
import { startingRows } from "../contract/term-options.ts";
import { factsOf } from "../design/facts.ts";
import { IncompleteCycle, learnCategories, Model, type Past, remember } from "../design/model.ts";
import type { RowClock } from "../rows/clock.ts";
import type { Observed, PlacedRow } from "../rows/held-rows.ts";
import { emptySpan, extend, type Span, showLabel, spanning } from "../rows/span.ts";
import type { Context } from "./context.ts";

/** One training period, and the monitor that it gave. */
export interface Stretch {
  monitor: Monitor;
  /** Of each season and factor, as the training rows had them. */
  categories: string[][];
  training: Span;
  monitoring: Span;
}

/** Why a monitor refused its rows. */
export interface SeriesError {
  message: string;
  hasTooFewRows: boolean;
}

/** Rows that were not trained on, since a step lies within them. */
export interface Unsettled {
  /** How many come before the step. The series has taken in only those. */
  rowsBefore: number;
}

export interface SeriesState {
  error: SeriesError | null;
  past: Past;
  /** The first, then one for each restart. */
  stretches: Stretch[];
}

/** Hears what happens to the series of a run. */
export interface SeriesListener {
  onTrained(series: Series, rows: number): void;
  onMonitored?(series: Series, row: Observed, y: number): void;
  onAlarm?(series: SeriesName, alarm: DetectorOutcome): void;
}

export type SeriesContext = Context & SeriesListener;

/** What a series did with a row. One that raised an `alarm` was monitored too. */
export type RowUse = "monitored" | "alarm" | "new-category" | "not-monitored";

/** A series, or a wrapper around one. */
export interface RowTaker {
  /** Whether it will monitor no more rows. */
  readonly hasEnded: boolean;
  /** A promise stands for a row that completed a training period. It must be awaited before the next row. */
  take(row: Observed, place: number): RowUse | Promise<void>;
}

export function newSeries(): SeriesState {
  return { error: null, past: [], stretches: [] };
}

export function showResult(
  kind: IndexKind,
  { current: _, detector, ...result }: DetectorResult,
): DetectorOutcome {
  const { label, onsetLabel, change } = result;
  // In a literal that starts with a spread, V8 gives each object a hidden class of its own once fields are added.
  return {
    detector,
    ...result,
    label: showLabel(kind, label),
    onsetLabel: showLabel(kind, onsetLabel),
    change: change && {
      ...change,
      label: showLabel(kind, change.label),
      fromLabel: showLabel(kind, change.fromLabel),
      toLabel: showLabel(kind, change.toLabel),
    },
  };
}

/** One response in one group: makes each row's regressors, and gives them to its latest monitor. */
export class Series implements RowTaker {
  readonly name: SeriesName;
  readonly state: SeriesState;
  readonly clock: RowClock;
  /** Its position among a row's responses. */
  readonly response: number;
  readonly #context: SeriesContext;
  /** The latest stretch and its model, once there is one. */
  #stretch: Stretch | undefined;
  #model: Model | undefined;
  #hasPassedHorizon = false;

  constructor(
    context: SeriesContext,
    name: SeriesName,
    response: number,
    clock: RowClock,
    state: SeriesState,
  ) {
    this.#context = context;
    this.name = name;
    this.response = response;
    this.clock = clock;
    this.state = state;
    this.#stretch = state.stretches.at(-1);
  }

  buildModel({ categories }: Pick<Stretch, "categories">): Model {
    return new Model(this.#context.settings, this.response, this.clock, categories);
  }

  /** Whether it has failed or reached its horizon. */
  get hasEnded(): boolean {
    return this.state.error !== null || this.#stretch?.monitoring.rows === this.#context.settings.horizon;
  }

  /** The label of its earliest alarm. */
  get firstAlarm(): DetectorResult["label"] {
    const alarms = this.state.stretches[0]?.monitor.results.filter(({ stop }) => stop !== null) ?? [];
    return alarms.sort((one, other) => Number(one.stop) - Number(other.stop))[0]?.label ?? null;
  }

  /** Trains a monitor on these rows, which then takes those that follow. Gives null, or why it cannot. */
  addStretch(rows: PlacedRow[]): Promise<SeriesError | null>;
  addStretch(rows: PlacedRow[], refusesSteps: boolean): Promise<SeriesError | Unsettled | null>;
  async addStretch(rows: PlacedRow[], refusesSteps = false): Promise<SeriesError | Unsettled | null> {
    const { settings, thresholds, index, onTrained } = this.#context;
    const { past, stretches } = this.state;
    let taken = rows;
    try {
      const usable = rows.slice(startingRows(settings) - past.length);
      // This refuses so few rows, from which the terms could learn nothing.
      if (usable.length < 2) chooseLags(settings, usable.length, settings.x.length + 1);
      const categories = learnCategories(settings, this.clock, usable);
      const model = this.buildModel({ categories });
      const dateAt =
        index.kind === "row" ? undefined : (at: number) => formatLabel(index.kind, usable[at].label);
      const monitor = await thresholds.train({
        dateAt,
        model: factsOf(settings, this.clock, index, usable),
        ...model.sample(rows, past),
      });
      const stableFrom = refusesSteps && monitor.diagnostics.find((found) => found.stableFrom)?.stableFrom;
      if (stableFrom) {
        taken = rows.slice(0, stableFrom - 1);
        return { rowsBefore: taken.length };
      }
      this.#stretch = { monitor, categories, training: spanning(usable), monitoring: emptySpan() };
      this.#model = model;
      stretches.push(this.#stretch);
      onTrained(this, usable.length);
      return null;
    } catch (error) {
      return asSeriesError(error);
    } finally {
      for (const row of taken) remember(past, settings, row, this.response);
    }
  }

  take(row: Observed, place: number): RowUse {
    if (this.hasEnded) return this.#passOver(row);
    const { state } = this;
    const context = this.#context;
    const stretch = this.#stretch as Stretch;
    this.#model ??= this.buildModel(stretch);
    const model = this.#model;
    const newCategory = model.read(row, place, state.past);
    remember(state.past, context.settings, row, this.response);
    if (newCategory !== null) return this.#skip(row, newCategory);

    let alarms: readonly DetectorResult[];
    try {
      alarms = stretch.monitor.push(model.y, model.x, row.label);
    } catch (error) {
      state.error = asSeriesError(error);
      return "not-monitored";
    }
    extend(stretch.monitoring, row);
    context.onMonitored?.(this, row, model.y);
    if (alarms.length === 0) return "monitored";
    for (const alarm of alarms) context.onAlarm?.(this.name, showResult(context.index.kind, alarm));
    return "alarm";
  }

  #skip({ label }: Observed, category: Category): RowUse {
    const { notices, index } = this.#context;
    const kind = "new-category";
    notices.count(kind, () => ({ kind, series: this.name, label: formatLabel(index.kind, label), category }));
    return kind;
  }

  #passOver({ label }: Observed): RowUse {
    if (this.state.error !== null || this.#hasPassedHorizon) return "not-monitored";
    this.#hasPassedHorizon = true;
    const { notices, index, settings, splitsRows } = this.#context;
    const notice: Notice = { kind: "horizon", series: this.name, label: formatLabel(index.kind, label) };
    // Without groups or restarts, every series gets there on the same row.
    if (settings.by === null && !settings.restart && !splitsRows) notices.add({ ...notice, series: null });
    else notices.count(notice.kind, () => notice);
    return "not-monitored";
  }
}

/** Bad data end one series. Anything else ends the run. */
function asSeriesError(error: unknown): SeriesError {
  if (!(error instanceof InputError)) throw error;
  return {
    message: error.message,
    hasTooFewRows: error instanceof TooFewRows || error instanceof IncompleteCycle,
  };
}
