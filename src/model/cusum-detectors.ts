// The detectors that read only the cumulative sum and its running extremes.
import type { CumulativeSum, Extreme } from "./cumulative-sum.ts";
import type { DetectorDefinition, Direction } from "./detector.ts";
import type { Functional } from "./functionals.ts";

/** A detector that looks one way. A two-sided detector is the larger of two of these. */
interface OneWay {
  direction: Direction;
  value(q: CumulativeSum, train: number, k: number): number;
  /** Where the movement that it measures began. */
  since(q: CumulativeSum): Extreme;
}

// Fremdt, eq. (9): the rise above the lowest sum so far, and the fall below the highest.
const PAGE_UP: OneWay = { direction: "up", value: (q) => q.sum - q.lowest.value, since: (q) => q.lowest };
const PAGE_DOWN: OneWay = {
  direction: "down",
  value: (q) => q.highest.value - q.sum,
  since: (q) => q.highest,
};

// Horváth, Hušková, Kokoszka and Steinebach (2004): the sum itself. Its onset is Page's.
const CUSUM_UP: OneWay = { ...PAGE_UP, value: (q) => q.sum };
const CUSUM_DOWN: OneWay = { ...PAGE_DOWN, value: (q) => -q.sum };

// Gösmann, Kley and Dette (2021): (m + k) times the move of the running mean Q(k)/(m + k) from its extreme.
const RANGE_UP: OneWay = {
  direction: "up",
  value: (q, train, k) => q.sum - (train + k) * q.lowestMean.value,
  since: (q) => q.lowestMean,
};
const RANGE_DOWN: OneWay = {
  direction: "down",
  value: (q, train, k) => (train + k) * q.highestMean.value - q.sum,
  since: (q) => q.highestMean,
};

function largerOf(functional: Functional, first: OneWay, second?: OneWay): DetectorDefinition {
  return {
    functional,
    directions: second ? [first.direction, second.direction] : [first.direction],
    value: second
      ? (q, train, k) => Math.max(first.value(q, train, k), second.value(q, train, k))
      : first.value,
    movement(q, train, k) {
      const leader = second && second.value(q, train, k) > first.value(q, train, k) ? second : first;
      return { direction: leader.direction, since: leader.since(q) };
    },
  };
}

/** The functionals are those of Fremdt's Theorems 1, 2 and 4. */
export const CUSUM_DEFINITIONS = {
  page: largerOf("page", PAGE_UP, PAGE_DOWN),
  "page-up": largerOf("page-one-sided", PAGE_UP),
  "page-down": largerOf("page-one-sided", PAGE_DOWN),
  cusum: largerOf("cusum", CUSUM_UP, CUSUM_DOWN),
  "cusum-up": largerOf("cusum-one-sided", CUSUM_UP),
  "cusum-down": largerOf("cusum-one-sided", CUSUM_DOWN),
  range: largerOf("range", RANGE_UP, RANGE_DOWN),
};
