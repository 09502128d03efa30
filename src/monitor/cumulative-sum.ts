import type { Detector } from "../model/detectors.ts";

/** What the caller calls a row: a date, say. The monitor only hands it back. */
export type Label = string | number;

/** A running extreme. The row after it is the first of the rise or fall since, and estimates the onset. */
export interface Extreme {
  value: number;
  onset: number;
  onsetLabel: Label | null;
}

/** Q(k) and the four running extremes that give every detector in constant time. */
export interface CumulativeSum {
  sum: number;
  lowest: Extreme;
  highest: Extreme;
  /** Of Q(j)/(m + j), for `range`. */
  lowestMean: Extreme;
  highestMean: Extreme;
}

export function emptySum(): CumulativeSum {
  const start = (): Extreme => ({ value: 0, onset: 1, onsetLabel: null });
  return { sum: 0, lowest: start(), highest: start(), lowestMean: start(), highestMean: start() };
}

/** Adds z, the value of monitored row k. */
export function addToSum(q: CumulativeSum, z: number, train: number, k: number, label: Label | null): void {
  q.sum += z;
  const mean = q.sum / (train + k);
  follow(q.lowest, q.sum <= q.lowest.value, q.sum, k, label);
  follow(q.highest, q.sum >= q.highest.value, q.sum, k, label);
  follow(q.lowestMean, mean <= q.lowestMean.value, mean, k, label);
  follow(q.highestMean, mean >= q.highestMean.value, mean, k, label);
}

function follow(extreme: Extreme, isRecord: boolean, value: number, k: number, label: Label | null): void {
  if (isRecord) {
    extreme.value = value;
    extreme.onset = k + 1;
  } else if (extreme.onset === k) {
    extreme.onsetLabel = label;
  }
}

/** The detector's value after `rows` = m + k rows. */
export function detectorValue(detector: Detector, q: CumulativeSum, rows: number): number {
  switch (detector) {
    case "page":
      return Math.max(q.sum - q.lowest.value, q.highest.value - q.sum);
    case "page-up":
      return q.sum - q.lowest.value;
    case "page-down":
      return q.highest.value - q.sum;
    case "cusum":
      return Math.abs(q.sum);
    case "cusum-up":
      return q.sum;
    case "cusum-down":
      return -q.sum;
    case "range":
      return Math.max(q.sum - rows * q.lowestMean.value, rows * q.highestMean.value - q.sum);
  }
}

/** Which way a detector that has just crossed its boundary was moving, and since when. */
export function movement(
  detector: Detector,
  q: CumulativeSum,
  rows: number,
): { up: boolean; since: Extreme } {
  if (detector === "range") {
    const up = 2 * q.sum >= rows * (q.lowestMean.value + q.highestMean.value);
    return { up, since: up ? q.lowestMean : q.highestMean };
  }
  const up =
    detector === "page"
      ? 2 * q.sum >= q.lowest.value + q.highest.value
      : detector === "page-up" || (detector !== "page-down" && q.sum > 0);
  return { up, since: up ? q.lowest : q.highest };
}
