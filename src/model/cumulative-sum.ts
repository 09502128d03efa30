/** What the caller calls a row: a date, say. The monitor only hands it back. */
export type Label = string | number;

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
export interface Term {
  /** The row's number, counting monitored rows from 1. */
  k: number;
  label: Label | null;
  score: number;
  weight: number;
  /** The score, clipped and centred. */
  z: number;
}

export function emptySum(): CumulativeSum {
  const start = (): Extreme => ({ value: 0, onset: 1, onsetLabel: null });
  return { sum: 0, lowest: start(), highest: start(), lowestMean: start(), highestMean: start() };
}

export function addToSum(q: CumulativeSum, term: Term, train: number): void {
  q.sum += term.z;
  const mean = q.sum / (train + term.k);
  follow(q.lowest, q.sum <= q.lowest.value, q.sum, term);
  follow(q.highest, q.sum >= q.highest.value, q.sum, term);
  follow(q.lowestMean, mean <= q.lowestMean.value, mean, term);
  follow(q.highestMean, mean >= q.highestMean.value, mean, term);
}

function follow(extreme: Extreme, isRecord: boolean, value: number, term: Term): void {
  if (isRecord) {
    extreme.value = value;
    extreme.onset = term.k + 1;
  } else if (extreme.onset === term.k) {
    extreme.onsetLabel = term.label;
  }
}
