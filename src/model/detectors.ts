import type { CumulativeSum, Extreme } from "./cumulative-sum.ts";
import type { Functional } from "./functionals.ts";

/** A detector that looks one way. A two-sided detector is the larger of two of these. */
export interface Side {
  direction: "up" | "down";
  /** Its value after `rows` = m + k rows. */
  value(q: CumulativeSum, rows: number): number;
  /** Where the movement that it measures began. */
  since(q: CumulativeSum): Extreme;
}

// Fremdt, eq. (9): the rise above the lowest sum so far, and the fall below the highest.
const PAGE_UP: Side = { direction: "up", value: (q) => q.sum - q.lowest.value, since: (q) => q.lowest };
const PAGE_DOWN: Side = { direction: "down", value: (q) => q.highest.value - q.sum, since: (q) => q.highest };

// Horváth, Hušková, Kokoszka and Steinebach (2004): the sum itself. Its onset is Page's.
const CUSUM_UP: Side = { ...PAGE_UP, value: (q) => q.sum };
const CUSUM_DOWN: Side = { ...PAGE_DOWN, value: (q) => -q.sum };

// Gösmann, Kley and Dette (2021): (m + k) times the move of the running mean Q(k)/(m + k) from its extreme.
const RANGE_UP: Side = {
  direction: "up",
  value: (q, rows) => q.sum - rows * q.lowestMean.value,
  since: (q) => q.lowestMean,
};
const RANGE_DOWN: Side = {
  direction: "down",
  value: (q, rows) => rows * q.highestMean.value - q.sum,
  since: (q) => q.highestMean,
};

/**
 * Each detector's sides, and the functional whose distribution it follows while nothing changes
 * (Fremdt, Theorems 1, 2 and 4). Stored counts are in this order, so a new entry goes last.
 */
export const DETECTOR_DEFINITIONS = {
  page: { functional: "page", sides: [PAGE_UP, PAGE_DOWN] },
  "page-up": { functional: "page-one-sided", sides: [PAGE_UP] },
  "page-down": { functional: "page-one-sided", sides: [PAGE_DOWN] },
  cusum: { functional: "cusum", sides: [CUSUM_UP, CUSUM_DOWN] },
  "cusum-up": { functional: "cusum-one-sided", sides: [CUSUM_UP] },
  "cusum-down": { functional: "cusum-one-sided", sides: [CUSUM_DOWN] },
  range: { functional: "range", sides: [RANGE_UP, RANGE_DOWN] },
} satisfies Record<string, { functional: Functional; sides: Side[] }>;

/** What is compared with the boundary at each monitored row. */
export type Detector = keyof typeof DETECTOR_DEFINITIONS;

export const DETECTORS = Object.keys(DETECTOR_DEFINITIONS) as readonly Detector[];

/** The side that gives a detector its value. */
export function leadingSide(detector: Detector, q: CumulativeSum, rows: number): Side {
  const { sides } = DETECTOR_DEFINITIONS[detector];
  return sides.length > 1 && sides[1].value(q, rows) > sides[0].value(q, rows) ? sides[1] : sides[0];
}

/** The detector's value after `rows` = m + k rows. */
export function detectorValue(detector: Detector, q: CumulativeSum, rows: number): number {
  const { sides } = DETECTOR_DEFINITIONS[detector];
  const first = sides[0].value(q, rows);
  return sides.length > 1 ? Math.max(first, sides[1].value(q, rows)) : first;
}

/** g(m, k) of Fremdt, eq. (7): an alarm is raised when a detector exceeds critical value × scale × g. */
export function boundary(train: number, monitored: number, gamma: number): number {
  return Math.sqrt(train) * (1 + monitored / train) * (monitored / (train + monitored)) ** gamma;
}
