// A term is a function from a row to columns of the regression.
import { InputError } from "../../base/errors.ts";
import type { Category } from "../contract/notices.ts";
import type { TermSettings } from "../contract/term-options.ts";
import type { RowClock } from "../rows/clock.ts";
import type { Observed } from "../rows/held-rows.ts";
import { type Classifier, classifiersFor } from "./classifiers.ts";

export interface Term {
  names: string[];
  /** Writes its columns into `x` from `at` on. Gives null, or else the category that it has no column for. */
  write(x: number[], at: number, row: Observed, place: number): Category | null;
}

function trend(clock: RowClock): Term {
  const elapsed = clock.elapsed();
  return {
    names: ["trend"],
    write(x, at, row, place) {
      x[at] = elapsed(row, place);
      return null;
    },
  };
}

function harmonics(pairs: number, period: number | null, clock: RowClock): Term {
  const { rows, phase } = clock.cycle(period);
  if (2 * pairs > rows) {
    throw new InputError(
      `'harmonics' ${pairs} needs at least ${2 * pairs} rows in a cycle, and ${period === null ? "a year" : "'period'"} has ${rows}`,
    );
  }
  const waves = Array.from({ length: pairs }, (_, index) => index + 1).flatMap((order) => [
    // A harmonic with a period of two rows has no sine term.
    ...(2 * order === rows ? [] : [{ name: `sin${order}`, order, wave: Math.sin }]),
    { name: `cos${order}`, order, wave: Math.cos },
  ]);
  return {
    names: waves.map(({ name }) => name),
    write(x, at, row, place) {
      const angle = 2 * Math.PI * phase(row, place);
      for (let i = 0; i < waves.length; i++) x[at + i] = waves[i].wave(waves[i].order * angle);
      return null;
    },
  };
}

/** Treatment contrasts, as in R's `lm`: the first category is the intercept's. */
function dummies({ name, category }: Classifier, categories: string[]): Term {
  const columns = new Map(categories.map((text, index) => [text, index - 1]));
  return {
    names: categories.slice(1).map((text) => `${name}=${text}`),
    write(x, at, row, place) {
      const column = columns.get(category(row, place));
      if (column === undefined) return { name, value: category(row, place) };
      for (let i = 0; i < categories.length - 1; i++) x[at + i] = i === column ? 1 : 0;
      return null;
    },
  };
}

/** @param categories for each of `classifiersFor`, those that the training rows have. */
export function termsFor(settings: TermSettings, clock: RowClock, categories: string[][]): Term[] {
  return [
    ...(settings.trend ? [trend(clock)] : []),
    ...(settings.harmonics === null ? [] : [harmonics(settings.harmonics, settings.period, clock)]),
    ...classifiersFor(settings, clock).map((classifier, index) => dummies(classifier, categories[index])),
  ];
}
