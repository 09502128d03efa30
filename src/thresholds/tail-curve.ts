// Where paths have weights or σ is estimated, a path does not simply pass a level or stay under it. It adds its
// weight, times the chance that σ̂ is small enough for its peak to pass. `docs/bridge.md` has the formulas.
import { binOf, upperEdge, WEIGHT_CLASSES, weightOfClass } from "../engine/jobs/histogram.ts";
import { varianceRatioBelow } from "../random/chi-squared.ts";
import {
  type Distribution,
  type Estimate,
  MIN_TAIL_PATHS,
  type PValueEstimate,
  Z_95,
} from "./distribution.ts";

/** The least α and p-value. The weights reach a thousand times lower. */
export const MIN_CHANCE = 1e-15;

/** Levels are 128 to the octave. With one degree of freedom, the least chance lies below this one. */
const LAST_LEVEL = 2 ** 13;

function heightOf(level: number): number {
  return upperEdge(level * WEIGHT_CLASSES);
}

/** A histogram in brief. Entry i is for the peaks between the levels i − 1 and i. */
export interface Peaks {
  paths: number;
  /** The sums of their weights and of their squared weights, divided by all paths. */
  weights: Float64Array;
  squares: Float64Array;
  /** The variance of a path's weight. */
  variance: number;
}

/** Most bins are empty, and a loop this small is compiled at once. */
function filledBins(counts: Float64Array): number[] {
  const filled: number[] = [];
  for (let bin = 0; bin < counts.length; bin++) if (counts[bin] !== 0) filled.push(bin);
  return filled;
}

export function peaksOf({ counts, paths, weighted }: Omit<Distribution, "unit">): Peaks {
  const levels = weighted
    ? counts.length / WEIGHT_CLASSES
    : Math.ceil((counts.length - 1) / WEIGHT_CLASSES) + 1;
  const [weights, squares] = [new Float64Array(levels), new Float64Array(levels)];
  const filled = filledBins(counts);
  if (!weighted) {
    for (const bin of filled) weights[Math.ceil(bin / WEIGHT_CLASSES)] += counts[bin] / paths;
    return { paths, weights, squares: weights, variance: 0 };
  }

  const shares = new Float64Array(WEIGHT_CLASSES);
  for (const bin of filled) shares[bin % WEIGHT_CLASSES] += counts[bin] / paths;
  const raw = shares.map((_, index) => weightOfClass(index));
  const mean = shares.reduce((total, share, index) => total + share * raw[index], 0);
  const variance = shares.reduce((total, share, index) => total + share * (raw[index] - mean) ** 2, 0);
  // The weights' true mean is 1, which makes them a control variate: the regression estimate of Hesterberg (1995).
  const slope = variance > 1e-9 ? (1 - mean) / variance : 0;
  const adjusted = raw.map((weight) => weight * Math.max(1 + slope * (weight - mean), 0));
  for (const bin of filled) {
    const level = Math.floor(bin / WEIGHT_CLASSES);
    const weight = adjusted[bin % WEIGHT_CLASSES];
    weights[level] += (counts[bin] / paths) * weight;
    squares[level] += (counts[bin] / paths) * weight * weight;
  }
  return { paths, weights, squares, variance: slope === 0 ? 0 : squares.reduce((a, b) => a + b) - 1 };
}

/** The chance of passing a level, and the variance of that estimate. */
interface Tail {
  chance: number;
  variance: number;
}

function tailAt(peaks: Peaks, level: number, below: ((ratio: number) => number) | null): Tail {
  const { weights, squares } = peaks;
  const height = heightOf(level);
  let [chance, square, product] = [0, 0, 0];
  for (let index = below ? 1 : level + 1; index < weights.length; index++) {
    if (weights[index] === 0) continue;
    const passes =
      below && level > 0 ? below(((heightOf(index - 1) + heightOf(index)) / (2 * height)) ** 2) : 1;
    chance += weights[index] * passes;
    square += squares[index] * passes * passes;
    product += squares[index] * passes;
  }
  const explained = peaks.variance > 1e-9 ? (product - chance) ** 2 / peaks.variance : 0;
  return {
    chance: Math.min(chance, 1),
    variance: Math.max(square - chance * chance - explained, 0) / peaks.paths,
  };
}

/** The last level for which `holds` is true, given that it is true up to there. −1 if there is none. */
function lastLevel(holds: (level: number) => boolean): number {
  let [low, high] = [-1, LAST_LEVEL];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (holds(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** Between two levels, the logarithm of a tail is all but straight. */
function between(first: number, second: number, fraction: number): number {
  return second > 0 && first > 0 ? first * (second / first) ** fraction : first + (second - first) * fraction;
}

/** The upper tail of a statistic, in units. A level is worked out when it is first needed, and then kept. */
export class TailCurve {
  readonly #find: (level: number) => Tail;
  readonly #known = new Map<number, Tail>();
  #lastShown: number | undefined;

  static of(peaks: Peaks, degreesOfFreedom: number | null = null): TailCurve {
    const below = degreesOfFreedom === null ? null : varianceRatioBelow(degreesOfFreedom);
    return new TailCurve((level) => tailAt(peaks, level, below));
  }

  /** The curves must rest on independent paths, and their shares add up to 1. */
  static mixture(parts: { curve: TailCurve; share: number }[]): TailCurve {
    return new TailCurve((level) => ({
      chance: parts.reduce((total, { curve, share }) => total + share * curve.#at(level).chance, 0),
      variance: parts.reduce((total, { curve, share }) => total + share ** 2 * curve.#at(level).variance, 0),
    }));
  }

  private constructor(find: (level: number) => Tail) {
    this.#find = find;
  }

  /** The (1 − α) quantile. Its interval holds the values whose tails lie within 1.96 standard errors of α. */
  quantile(alpha: number, unit: number): Estimate {
    const height = this.#heightWith(alpha);
    const reach = Z_95 * Math.sqrt(this.#tailBeyond(height).variance);
    const [low, high] = [alpha + reach, Math.max(alpha - reach, alpha / 100)].map(
      (chance) => unit * this.#heightWith(chance),
    );
    return { value: unit * height, standardError: (high - low) / (2 * Z_95), interval: [low, high] };
  }

  pValue(statistic: number, unit: number): PValueEstimate {
    if (statistic <= 0) return { value: 1, standardError: 0, interval: [1, 1], bound: null };
    // Beyond this level, too few paths carry the estimate for its standard error to be trusted.
    this.#lastShown ??= lastLevel((level) => {
      const { chance, variance } = this.#at(level);
      return chance > MIN_CHANCE / 2 && chance ** 2 >= MIN_TAIL_PATHS * variance;
    });
    const last = heightOf(Math.max(this.#lastShown, 0));
    const { chance, variance } = this.#tailBeyond(Math.min(statistic / unit, last));
    const standardError = Math.sqrt(variance);
    const upper = Math.min(chance + Z_95 * standardError, 1);
    if (statistic / unit <= last && chance >= MIN_CHANCE) {
      return {
        value: chance,
        standardError,
        interval: [Math.max(chance - Z_95 * standardError, 0), upper],
        bound: null,
      };
    }
    const bound = this.#lastShown < 0 ? 1 : chance < MIN_CHANCE ? MIN_CHANCE : upper;
    return { value: bound, standardError, interval: [0, bound], bound: "below" };
  }

  #at(level: number): Tail {
    const tail = this.#known.get(level) ?? this.#find(level);
    this.#known.set(level, tail);
    return tail;
  }

  #tailBeyond(height: number): Tail {
    const level = Math.max(Math.ceil(binOf(height, Infinity) / WEIGHT_CLASSES) - 1, 0);
    const fraction = (height - heightOf(level)) / (heightOf(level + 1) - heightOf(level));
    const [first, second] = [this.#at(level), this.#at(level + 1)];
    return {
      chance: between(first.chance, second.chance, fraction),
      variance: between(first.variance, second.variance, fraction),
    };
  }

  #heightWith(chance: number): number {
    const level = lastLevel((each) => this.#at(each).chance > chance);
    if (level < 0) return 0;
    const [first, second] = [this.#at(level).chance, this.#at(level + 1).chance];
    const fraction = second > 0 ? Math.log(chance / first) / Math.log(second / first) : 1 - chance / first;
    return heightOf(level) + fraction * (heightOf(level + 1) - heightOf(level));
  }
}
