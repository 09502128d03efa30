// The rotations of least squares depend on the regressors alone. For those that every replication shares,
// the host works them out once, in f64, and a replication only applies them to its own columns.
// Twin: `rotateIn` and `nextLevel` in `monitor/recursive-fit.ts`.
import { largestMagnitude, mean } from "../../model/moments.ts";
import { RANK_TOLERANCE } from "../../monitor/recursive-fit.ts";
import type { LevelStep, Rotation, SharedRow } from "./layouts/replications.ts";
import type { Values } from "./struct.ts";

type Rotated = { rotations: Record<keyof typeof Rotation.fields, number>[]; weight: number };

const NO_ROTATION = { value: 0, cosine: 1, sine: 0 };

/** X′X = U′DU for the rows so far. */
class Factor {
  readonly #pivots: Float64Array;
  readonly #upper: Float64Array[];

  constructor(columns: number) {
    this.#pivots = new Float64Array(columns);
    this.#upper = Array.from({ length: columns }, () => new Float64Array(columns));
  }

  /** Takes in a row, and uses it up. Its weight is 0 if it raises the rank. */
  rotate(row: number[]): Rotated {
    let weight = 1;
    const rotations = this.#upper.map((upper, i) => {
      const value = row[i];
      const gain = weight * value * value;
      if (gain === 0 || (this.#pivots[i] === 0 && gain < RANK_TOLERANCE ** 2)) return NO_ROTATION;
      const pivot = this.#pivots[i] + gain;
      const [cosine, sine] = [this.#pivots[i] / pivot, (weight * value) / pivot];
      for (let j = i + 1; j < row.length; j++) {
        const before = row[j];
        row[j] = before - value * upper[j];
        upper[j] = cosine * upper[j] + sine * before;
      }
      this.#pivots[i] = pivot;
      weight *= cosine;
      return { value, cosine, sine };
    });
    return { rotations, weight };
  }

  /** Leaves each entry of a row less its regression on those before it. */
  eliminate(row: number[]): number[] {
    for (const [i, upper] of this.#upper.entries()) {
      for (let j = i + 1; j < row.length; j++) row[j] -= row[i] * upper[j];
    }
    return row;
  }
}

/** Numbers the levels of a model with `own` further columns. Those are random, so each raises the rank as soon as it can. */
function levelSteps(own: number): (weight: number) => Values<keyof typeof LevelStep.fields> {
  let [levels, undetermined] = [0, own];
  return (weight) => {
    // The first row stands for the level e₀ = 0.
    if (levels === 0) return { counted: ++levels };
    if (weight === 0 || undetermined-- > 0) return {};
    const n = levels++;
    return { factor: Math.sqrt((weight * (n + 1)) / n), share: 1 / (n + 1), counted: 1, before: n };
  };
}

export interface SharedFitPlan {
  /** The shared regressors but the intercept, from the first training row on. */
  columns: Float64Array[];
  train: number;
  /** The other regressors. */
  random: number;
  lags: number;
  /** Whether rows need their values under the training fit, and how many need their rotations. */
  fixed: boolean;
  rotatedRows: number;
}

/** Gives the row with this number, from 0. Rows are quickest in order. */
export function sharedRows(plan: SharedFitPlan): (row: number) => Values<keyof typeof SharedRow.fields> {
  const { columns, train, random, lags } = plan;
  const units = columns.map((column) => {
    const centre = mean(column.subarray(0, train));
    return { centre, unit: largestMagnitude(column.subarray(0, train).map((value) => value - centre)) || 1 };
  });
  const valuesAt = (row: number): number[] => [
    1,
    ...units.map(({ centre, unit }, i) => (columns[i][row] - centre) / unit),
  ];

  const trained = plan.fixed && columns.length > 0 ? new Factor(1 + columns.length) : null;
  for (let row = 0; trained && row < train; row++) trained.rotate(valuesAt(row));

  function* rotate(): Generator<Values<keyof typeof SharedRow.fields>, never> {
    const factor = new Factor(1 + columns.length);
    const [level, net] = [levelSteps(random + lags), levelSteps(random)];
    for (let row = 0; ; row++) {
      const { rotations, weight } = factor.rotate(valuesAt(row));
      yield { rotations, weight, level: level(weight), net: net(weight) };
    }
  }

  let [rotated, next] = [rotate(), 0];
  return (row) => {
    const fixed = trained?.eliminate(valuesAt(row)).slice(1);
    if (row >= plan.rotatedRows) return { fixed };
    if (row < next) [rotated, next] = [rotate(), 0];
    for (; next < row; next++) rotated.next();
    next++;
    return Object.assign(rotated.next().value, { fixed });
  };
}
