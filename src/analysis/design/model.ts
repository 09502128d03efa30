import { InputError } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";
import type { Category } from "../contract/notices.ts";
import type { Coefficients } from "../contract/result-types.ts";
import {
  MAX_REGRESSORS,
  type ModelSettings,
  startingRows,
  type TermSettings,
  TRANSFORM_STEPS,
} from "../contract/term-options.ts";
import type { RowClock } from "../rows/clock.ts";
import type { Observed, PlacedRow } from "../rows/held-rows.ts";
import { classifiersFor } from "./classifiers.ts";
import { type Term, termsFor } from "./terms.ts";

/** The training rows cover less than one cycle of a season. */
export class IncompleteCycle extends InputError {}

/** A series' latest levels, newest first: as many as its differences and lags reach back. */
export type Past = number[];

/** One response among a row's values, before any transform. A row may have been cut down to just that one. */
export function responseOf({ x, subtract }: ModelSettings, { values }: Observed, response: number): number {
  const last = values.length - 1;
  if (subtract === null) return values[Math.min(x.length + response, last)];
  return values[Math.min(x.length + response, last - 1)] - values[last];
}

export function takesLog({ transform }: TermSettings): boolean {
  return transform !== null && TRANSFORM_STEPS[transform].log;
}

function levelOf(settings: ModelSettings, row: Observed, response: number): number {
  const value = responseOf(settings, row, response);
  return takesLog(settings) ? Math.log(value) : value;
}

/** Moves `past` on by one row. */
export function remember(past: Past, settings: ModelSettings, row: Observed, response: number): void {
  const length = startingRows(settings);
  if (length > 0 && past.unshift(levelOf(settings, row, response)) > length) past.pop();
}

/**
 * The categories of each season and factor among the training rows, in order.
 *
 * @throws IncompleteCycle
 */
export function learnCategories(settings: TermSettings, clock: RowClock, rows: PlacedRow[]): string[][] {
  return classifiersFor(settings, clock).map(({ name, category, compare, cycle }) => {
    const [first, last] = [rows[0], rows[rows.length - 1]];
    const covered = cycle ? cycle.count(last, last.place) - cycle.count(first, first.place) + 1 : 0;
    if (cycle && covered < cycle.length) {
      throw new IncompleteCycle(
        `too few training rows: 'season' needs a whole cycle of ${cycle.length} ${cycle.unit}, and 'train' covers ${covered}`,
      );
    }
    const categories = [...new Set(rows.map((row) => category(row, row.place)))].sort(compare);
    if (cycle && name === "time" && categories.length > 0.9 * rows.length) {
      throw new IncompleteCycle(
        `'season: time' needs rows at the same times each day, and the ${rows.length} training rows have ${categories.length} different times`,
      );
    }
    return categories;
  });
}

/** The regression of one series: turns a row into its response and regressors. */
export class Model {
  /** Of the regressors: the given columns, the terms, then the lags. */
  readonly names: string[];
  /** The row last read. They are written over, so that a row allocates nothing. */
  readonly x: number[];
  y = 0;
  readonly #settings: ModelSettings;
  readonly #response: number;
  readonly #terms: Term[];
  readonly #diff: boolean;

  /** @throws InputError if the terms do not suit the rows, or are too many. */
  constructor(settings: ModelSettings, response: number, clock: RowClock, categories: string[][]) {
    this.#settings = settings;
    this.#response = response;
    this.#terms = termsFor(settings, clock, categories);
    this.#diff = settings.transform !== null && TRANSFORM_STEPS[settings.transform].diff;
    const lags = Array.from({ length: settings.ar ?? 0 }, (_, index) => `lag${index + 1}`);
    this.names = [...settings.x, ...this.#terms.flatMap(({ names }) => names), ...lags];
    if (this.names.length > MAX_REGRESSORS) {
      const cause =
        settings.factor.length > 0
          ? "; is each 'factor' a column of few categories?"
          : settings.season === null
            ? ""
            : "; for a long cycle, 'harmonics' with 'period' needs fewer than 'season'";
      throw new InputError(
        `the model has ${this.names.length} regressors, and the limit is ${MAX_REGRESSORS}${cause}`,
      );
    }
    const clash = this.names.find((name, index) => this.names.indexOf(name) < index);
    if (clash)
      throw new InputError(`${quoted(clash)} is the name of both a column and a term; rename the column`);
    this.x = this.names.map(() => Number.NaN);
  }

  /** Sets `y` and `x`. Gives null, or else the row's category that the model has no column for. */
  read(row: Observed, place: number, past: Past): Category | null {
    const { x } = this;
    const settings = this.#settings;
    let at = 0;
    for (; at < settings.x.length; at++) x[at] = row.values[at];
    for (const term of this.#terms) {
      const unknown = term.write(x, at, row, place);
      if (unknown !== null) return unknown;
      at += term.names.length;
    }
    for (let lag = 0; at < x.length; lag++) x[at++] = this.#diff ? past[lag] - past[lag + 1] : past[lag];
    this.y = levelOf(settings, row, this.#response) - (this.#diff ? past[0] : 0);
    return null;
  }

  /** The rows that the model can read, and their responses and regressors. `before` is the past of the first. */
  sample(
    all: PlacedRow[],
    before: Past,
  ): { rows: PlacedRow[]; y: number[]; x: number[][]; names: string[]; ar: number } {
    const sample = {
      rows: [] as PlacedRow[],
      y: [] as number[],
      x: [] as number[][],
      names: this.names,
      ar: this.#settings.ar ?? 0,
    };
    const past = [...before];
    const starting = startingRows(this.#settings);
    for (const row of all) {
      if (past.length === starting && this.read(row, row.place, past) === null) {
        sample.rows.push(row);
        sample.y.push(this.y);
        sample.x.push(this.x.slice());
      }
      remember(past, this.#settings, row, this.#response);
    }
    return sample;
  }
}

/** @param values the intercept, then one for each name. */
export function nameCoefficients(names: string[], values: number[]): Coefficients {
  return Object.fromEntries(["intercept", ...names].map((name, index) => [name, values[index]]));
}
