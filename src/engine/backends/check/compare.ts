// Two back ends draw the same paths but round differently, and give only histograms. So each of the CPU's paths
// gives a range in which rounding could leave it, and the GPU's paths, in order, are paired off with those ranges.

import { upperEdge } from "../../jobs/histogram.ts";
import type { Job } from "../../jobs/job.ts";
import { histogramsOf } from "../../jobs/layout.ts";

/** The bin of every path, in order, for each histogram. */
export type SortedBins = number[][];

/** For a few paths, a larger count is garbage, and must not exhaust the memory. */
const MAX_COUNT = 2 ** 16;

export function sortedBins(job: Job, counts: Uint32Array | Float64Array): SortedBins {
  return histogramsOf(job, counts).map((histogram) => {
    const bins: number[] = [];
    for (let bin = 0; bin < histogram.length; bin++) {
      const count = histogram[bin];
      if (count === 0) continue;
      if (count > MAX_COUNT) return [];
      for (let path = 0; path < count; path++) bins.push(bin);
    }
    return bins;
  });
}

/** As many pairs [i, j] as there can be with low[j] ≤ values[i] ≤ high[j]. All three lists rise. */
function pairOff(values: number[], low: number[], high: number[]): [number, number][] {
  const pairs: [number, number][] = [];
  for (let [i, j] = [0, 0]; i < values.length && j < low.length; ) {
    if (values[i] < low[j]) i++;
    else if (values[i] > high[j]) j++;
    else pairs.push([i++, j++]);
  }
  return pairs;
}

/** Each figure is that of the histogram where it is largest. */
export interface Disagreement {
  /** Paths with no partner. */
  unpaired: number;
  /** The mean relative difference within the pairs, less what chance explains. This shows far less than a bin. */
  bias: number;
}

/** For histograms of a statistic. Partners are in neighbouring bins, or differ by at most `tolerance` × max(value, 1). */
export function compareValues(ours: SortedBins, theirs: SortedBins, tolerance: number): Disagreement {
  const worst = { unpaired: 0, bias: 0 };
  for (const [histogram, bins] of theirs.entries()) {
    const [a, b] = [ours[histogram].map(upperEdge), bins.map(upperEdge)];
    const size = b.map((value) => Math.max(value, 1));
    const low = bins.map((bin, j) => Math.min(upperEdge(bin - 1), b[j] - tolerance * size[j]));
    const high = bins.map((bin, j) => Math.max(upperEdge(bin + 1), b[j] + tolerance * size[j]));
    const differences = pairOff(a, low, high).map(([i, j]) => (a[i] - b[j]) / size[j]);
    worst.unpaired = Math.max(worst.unpaired, a.length - differences.length);
    worst.bias = Math.max(worst.bias, evidentMean(differences));
  }
  return worst;
}

/** The size of the mean, less four standard errors. */
function evidentMean(values: number[]): number {
  if (values.length === 0) return 0;
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return Math.abs(mean) - (4 * Math.sqrt(squares)) / values.length;
}

/**
 * For histograms of stopping times: the most paths, in any of them, that do not stop between an `early` and a `late`
 * one. A small error in a detector can move its alarm by any number of rows, but no further than a small change of
 * the threshold does.
 */
export function stopsOutside(ours: SortedBins, early: SortedBins, late = early): number {
  // Bin 0 is "never", which comes after every row.
  const rows = (bins: number[]): number[] => [
    ...bins.filter((bin) => bin > 0),
    ...bins.filter((bin) => bin === 0).map(() => Infinity),
  ];
  return ours.reduce((worst, bins, histogram) => {
    const pairs = pairOff(rows(bins), rows(early[histogram]), rows(late[histogram]));
    return Math.max(worst, bins.length - pairs.length);
  }, 0);
}
