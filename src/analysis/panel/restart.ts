import { formatLabel } from "../../data/index.ts";
import { DETECTOR_DEFINITIONS } from "../../model/detectors.ts";
import { type HeldRows, hold, noRows, type Observed, type PlacedRow, unpack } from "../rows/held-rows.ts";
import { type Span, spanning } from "../rows/span.ts";
import type { Context } from "./context.ts";
import { valuesOf } from "./one-response.ts";
import type { RowTaker, RowUse, Series } from "./series.ts";

export interface RestartState {
  /** The rows since an alarm, until they are enough to train on. */
  trainingRows: HeldRows | null;
  /** Rows after an alarm on which training failed, or which came before a further step. */
  failures: (Span & { reason: string })[];
}

export function newRestart(): RestartState {
  return { trainingRows: null, failures: [] };
}

/** Wraps a series: after each alarm it trains it again on the rows that follow, as many as trained it first. */
export class Restart implements RowTaker {
  readonly #context: Context;
  readonly #series: Series;
  readonly #state: RestartState;

  constructor(context: Context, series: Series, state: RestartState) {
    this.#context = context;
    this.#series = series;
    this.#state = state;
  }

  get hasEnded(): boolean {
    return this.#state.trainingRows === null && this.#series.hasEnded;
  }

  take(row: Observed, place: number): RowUse | Promise<void> {
    const [series, { trainingRows }] = [this.#series, this.#state];
    if (trainingRows === null) {
      const use = series.take(row, place);
      if (use === "alarm") this.#state.trainingRows = noRows();
      return use;
    }
    // In a wide table, every response's values would cost each restart as much as the whole table.
    hold(
      trainingRows,
      { ...row, values: valuesOf(this.#context.settings, row.values, series.response) },
      place,
    );
    const isFull = trainingRows.count === series.state.stretches[0].training.rows;
    return isFull ? this.#train(trainingRows) : "not-monitored";
  }

  /** If training fails, as it does on a sensor that is stuck, the next rows are tried. */
  async #train(held: HeldRows): Promise<void> {
    const [series, state] = [this.#series, this.#state];
    const { settings, notices, index } = this.#context;
    const rows = unpack(held, settings.factor.length);
    // A step among the training rows swells a robust scale until the monitor is blind to every later one.
    const refusesSteps = settings.detector.some((detector) => DETECTOR_DEFINITIONS[detector].needsRobust);
    const refusal = await series.addStretch(rows, refusesSteps);
    state.trainingRows = null;
    if (refusal === null) return;

    state.trainingRows = noRows();
    const labelOf = (at: number): string => formatLabel(index.kind, rows[at].label);
    if ("rowsBefore" in refusal) {
      const { rowsBefore } = refusal;
      for (const row of rows.slice(rowsBefore)) hold(state.trainingRows, row, row.place);
      const reason = `it seems to change again at about ${labelOf(rowsBefore)}, before there were enough rows to train on`;
      state.failures.push({ ...spanning(rows.slice(0, rowsBefore)), reason });
      notices.count("step-in-restart", () => ({
        kind: "step-in-restart",
        series: series.name,
        label: labelOf(rowsBefore),
      }));
      return;
    }
    const reason = refusal.message;
    this.#noteFailure(rows, reason);
    notices.count("restart-failed", () => ({
      kind: "restart-failed",
      series: series.name,
      label: labelOf(0),
      reason,
    }));
  }

  #noteFailure(rows: PlacedRow[], reason: string): void {
    const { failures } = this.#state;
    const [failure, stretch] = [failures.at(-1), this.#series.state.stretches.at(-1)];
    const followsFailure = failure && stretch && failure.firstKey > stretch.training.firstKey;
    if (followsFailure) spanning(rows, failure);
    else failures.push({ ...spanning(rows), reason });
  }
}
