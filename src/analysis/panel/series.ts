import { InputError } from "../../base/errors.ts";
import { counted, quoted } from "../../base/wording.ts";
import { formatLabel, type IndexKind } from "../../data/index.ts";
import type { DetectorResult, Monitor } from "../../monitor/monitor.ts";
import { chooseLags } from "../../monitor/settings.ts";
import type { DetectorOutcome, SeriesName } from "../contract/result-types.ts";
import { startingRows } from "../contract/term-options.ts";
import { learnCategories, Model, type Past, remember } from "../design/model.ts";
import type { Calendar } from "../design/terms.ts";
import { type HeldRows, hold, noRows, type Observed, type PlacedRow, unpack } from "../rows/held-rows.ts";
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

export interface SeriesState {
  /** Why it cannot be monitored. */
  error: string | null;
  past: Past;
  /** The first, then one for each restart. */
  stretches: Stretch[];
  /** The rows since an alarm, until they are enough to train on. */
  waiting: HeldRows | null;
  /** Rows after an alarm on which training failed. */
  unfit: (Span & { reason: string })[];
}

/** Hears what happens to the series of a run. */
export interface SeriesListener {
  onTrained(series: Series, rows: number): void;
  onMonitored?(series: Series, row: Observed, y: number): void;
  onAlarm?(series: SeriesName, alarm: DetectorOutcome): void;
}

export type SeriesContext = Context & SeriesListener;

/** What became of a row. After `full` the series must `retrain`; after `ended` it takes no more. */
export type Fate = "monitored" | "waiting" | "full" | "unknown" | "ended";

export function newSeries(): SeriesState {
  return { error: null, past: [], stretches: [], waiting: null, unfit: [] };
}

export function describeSeries({ response, group }: SeriesName): string {
  return group === null ? quoted(response) : `${quoted(response)} in ${quoted(group)}`;
}

export function showResult(kind: IndexKind, { current: _, ...result }: DetectorResult): DetectorOutcome {
  return { ...result, label: showLabel(kind, result.label), onsetLabel: showLabel(kind, result.onsetLabel) };
}

/** One response in one group: a monitor, and after each alarm under `restart` a new one. */
export class Series {
  readonly name: SeriesName;
  readonly state: SeriesState;
  calendar: Calendar = null;
  readonly #context: SeriesContext;
  /** Its place among a row's responses. */
  readonly response: number;
  /** The latest stretch and its model, once there is one. */
  #stretch: Stretch | undefined;
  #model: Model | undefined;
  #hasPassedHorizon = false;

  constructor(context: SeriesContext, group: string | null, response: number, state: SeriesState) {
    this.#context = context;
    this.name = { response: context.responses[response], group };
    this.response = response;
    this.state = state;
    this.#stretch = state.stretches.at(-1);
  }

  buildModel({ categories }: Pick<Stretch, "categories">): Model {
    return new Model(this.#context.settings, this.response, this.calendar, categories);
  }

  /** Whether it has failed or reached its horizon. */
  get hasEnded(): boolean {
    const { error, waiting } = this.state;
    return (
      error !== null ||
      (waiting === null && this.#stretch?.monitoring.rows === this.#context.settings.horizon)
    );
  }

  /** The label of its earliest alarm. */
  get firstAlarm(): DetectorResult["label"] {
    const alarms = this.state.stretches[0]?.monitor.results.filter(({ stop }) => stop !== null) ?? [];
    return alarms.sort((one, other) => Number(one.stop) - Number(other.stop))[0]?.label ?? null;
  }

  /** The first training. If it fails, the series has an error. */
  async train(rows: PlacedRow[]): Promise<void> {
    this.state.error = await this.#tryTraining(rows);
  }

  /** Trains on the rows that wait. If that fails, it tries again on as many after them. */
  async retrain(): Promise<void> {
    const { state } = this;
    const rows = unpack(state.waiting as HeldRows, this.#context.settings.factor.length);
    const reason = await this.#tryTraining(rows);
    state.waiting = reason === null ? null : noRows();
    if (reason === null) return;
    const earlier = state.unfit.at(-1);
    if (earlier && earlier.firstKey > (this.#stretch as Stretch).training.firstKey) spanning(rows, earlier);
    else state.unfit.push({ ...spanning(rows), reason });
    this.#context.notices.count("such failures", () => {
      const from = formatLabel(this.#context.index.kind, rows[0].label);
      return `cannot train ${describeSeries(this.name)} again on the rows from ${from}, so those after them are tried: ${reason}`;
    });
  }

  take(row: Observed, place: number): Fate {
    const { state } = this;
    if (state.waiting !== null) {
      hold(state.waiting, row, place);
      return state.waiting.count === state.stretches[0].training.rows ? "full" : "waiting";
    }
    if (this.hasEnded) return this.#passOver(row);
    const context = this.#context;
    const stretch = this.#stretch as Stretch;
    this.#model ??= this.buildModel(stretch);
    const model = this.#model;
    const unknown = model.read(row, place, state.past);
    remember(state.past, context.settings, row, this.response);
    if (unknown !== null) return this.#skip(row, unknown);

    let alarms: readonly DetectorResult[];
    try {
      alarms = stretch.monitor.push(model.y, model.x, row.label);
    } catch (error) {
      state.error = refusalOf(error);
      return "ended";
    }
    extend(stretch.monitoring, row);
    context.onMonitored?.(this, row, model.y);
    if (alarms.length > 0) this.#raise(alarms);
    return "monitored";
  }

  #raise(alarms: readonly DetectorResult[]): void {
    const { onAlarm, index, settings } = this.#context;
    for (const alarm of alarms) onAlarm?.(this.name, showResult(index.kind, alarm));
    if (settings.restart) this.state.waiting = noRows();
  }

  #skip({ label }: Observed, category: string): Fate {
    const { notices, index } = this.#context;
    notices.count("rows with a new category", () => {
      const row = `the row at ${formatLabel(index.kind, label)} is not monitored for ${describeSeries(this.name)}`;
      return `${row}: no training row has the ${category}, so there is nothing to compare it with`;
    });
    return "unknown";
  }

  #passOver({ label }: Observed): Fate {
    if (this.state.error !== null || this.#hasPassedHorizon) return "ended";
    this.#hasPassedHorizon = true;
    const { notices, index, settings } = this.#context;
    const reached = `the horizon of ${counted(settings.horizon as number, "row")} is reached`;
    const rest = `rows from ${formatLabel(index.kind, label)} on are not monitored`;
    // Without groups or restarts, every series gets there on the same row.
    if (settings.by === null && !settings.restart) notices.say(`${reached}; ${rest}`);
    else notices.count("series that reach it", () => `${reached} for ${describeSeries(this.name)}; ${rest}`);
    return "ended";
  }

  /** Adds a stretch, or gives the reason why not. */
  async #tryTraining(rows: PlacedRow[]): Promise<string | null> {
    const { settings, thresholds, index, onTrained } = this.#context;
    const { past, stretches } = this.state;
    try {
      const usable = rows.slice(startingRows(settings) - past.length);
      if (usable.length < 2) chooseLags(settings, usable.length, settings.x.length + 1);
      const categories = learnCategories(settings, this.calendar, usable);
      const model = this.buildModel({ categories });
      const dateAt =
        index.kind === "row" ? undefined : (at: number) => formatLabel(index.kind, usable[at].label);
      const monitor = await thresholds.train({ dateAt, ...model.sample(rows, past) });
      this.#stretch = { monitor, categories, training: spanning(usable), monitoring: emptySpan() };
      this.#model = model;
      stretches.push(this.#stretch);
      onTrained(this, usable.length);
      return null;
    } catch (error) {
      return refusalOf(error);
    } finally {
      for (const row of rows) remember(past, settings, row, this.response);
    }
  }
}

/** Bad data end one series. Anything else ends the run. */
function refusalOf(error: unknown): string {
  if (error instanceof InputError) return error.message;
  throw error;
}
