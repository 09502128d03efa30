/** What the caller calls a row: a date, say. The monitor only hands it back. */
export type Label = string | number;

export type Direction = "up" | "down";

export const SIGNS = { up: 1, down: -1 } as const;

/** A running extreme. The row after it is the first of the rise or fall since, and estimates the onset. */
export interface Extreme {
  value: number;
  onset: number;
  onsetLabel: Label | null;
}

/** Q(m, k) of Fremdt's section 3, and the four running extremes that give every detector in constant time. */
export interface CumulativeSum {
  sum: number;
  lowest: Extreme;
  highest: Extreme;
  /** Of Q(j)/(m + j), for `range`. */
  lowestMean: Extreme;
  highestMean: Extreme;
}

/** One monitored row, as a cumulative sum takes it. */
export interface Summand {
  /** The row's number, counting monitored rows from 1. */
  k: number;
  label: Label | null;
  /** What the size of a change is estimated from, and what the row counts for in that. */
  score: number;
  weight: number;
  /** The score, clipped and centred. */
  z: number;
}

export function emptySum(): CumulativeSum {
  const start = (): Extreme => ({ value: 0, onset: 1, onsetLabel: null });
  return { sum: 0, lowest: start(), highest: start(), lowestMean: start(), highestMean: start() };
}

/** Where the sum last turned before it moved this way. */
export function extremeBefore(q: CumulativeSum, direction: Direction): Extreme {
  return direction === "up" ? q.lowest : q.highest;
}

export function addToSum(q: CumulativeSum, summand: Summand, train: number): void {
  q.sum += summand.z;
  const mean = q.sum / (train + summand.k);
  follow(q.lowest, q.sum <= q.lowest.value, q.sum, summand);
  follow(q.highest, q.sum >= q.highest.value, q.sum, summand);
  follow(q.lowestMean, mean <= q.lowestMean.value, mean, summand);
  follow(q.highestMean, mean >= q.highestMean.value, mean, summand);
}

function follow(extreme: Extreme, isRecord: boolean, value: number, summand: Summand): void {
  if (isRecord) {
    extreme.value = value;
    extreme.onset = summand.k + 1;
  } else if (extreme.onset === summand.k) {
    extreme.onsetLabel = summand.label;
  }
}
