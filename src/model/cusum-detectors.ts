// The detectors that read only the cumulative sum and its running extremes.
import type { CumulativeSum, Direction } from "./cumulative-sum.ts";
import type { DetectorDefinition } from "./detector.ts";
import type { Functional } from "./functionals.ts";

/** A detector that looks one way. A two-sided detector is the larger of two of these. */
interface OneWay {
  direction: Direction;
  /** Its value where the sum is `sum` after `rows` = m + k rows, and the extremes are those of `q`. */
  value(sum: number, rows: number, q: CumulativeSum): number;
}

// Fremdt, eq. (9): the rise above the lowest sum so far, and the fall below the highest.
const PAGE_UP: OneWay = { direction: "up", value: (sum, _, q) => sum - q.lowest.value };
const PAGE_DOWN: OneWay = { direction: "down", value: (sum, _, q) => q.highest.value - sum };

// Horváth, Hušková, Kokoszka and Steinebach (2004): the sum itself.
const CUSUM_UP: OneWay = { direction: "up", value: (sum) => sum };
const CUSUM_DOWN: OneWay = { direction: "down", value: (sum) => -sum };

// Gösmann, Kley and Dette (2021): (m + k) times the move of the running mean Q(k)/(m + k) from its extreme.
const RANGE_UP: OneWay = { direction: "up", value: (sum, rows, q) => sum - rows * q.lowestMean.value };
const RANGE_DOWN: OneWay = { direction: "down", value: (sum, rows, q) => rows * q.highestMean.value - sum };

function largerOf(functional: Functional, first: OneWay, second?: OneWay): DetectorDefinition {
  const value: OneWay["value"] = second
    ? (sum, rows, q) => Math.max(first.value(sum, rows, q), second.value(sum, rows, q))
    : first.value;
  return {
    functional,
    directions: second ? [first.direction, second.direction] : [first.direction],
    value: (q, train, k) => value(q.sum, train + k, q),
    direction: (q, train, k) =>
      second && second.value(q.sum, train + k, q) > first.value(q.sum, train + k, q)
        ? second.direction
        : first.direction,
    foresee: (q, train, k, _, rows, gain) => value(q.sum + gain, train + k + rows, q),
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
  range: {
    ...largerOf("range", RANGE_UP, RANGE_DOWN),
    since: (q, direction) => (direction === "up" ? q.lowestMean : q.highestMean),
  },
} satisfies Record<string, DetectorDefinition>;
