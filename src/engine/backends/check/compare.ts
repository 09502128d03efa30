// Two back ends draw the same paths but round differently, and give only histograms. So their values are put
// in order and paired off. Rounding leaves nearly all with a close partner, as often above as below.

import { upperEdge } from "../../jobs/histogram.ts";
import type { Job } from "../../jobs/job.ts";
import { histogramsOf, stepsPerPath } from "../../jobs/layout.ts";

/** The bin of every path, in order, for each histogram. */
export type SortedBins = number[][];

/** In paths, each for the histogram where it is largest. */
export interface Disagreement {
  /** Paths with no close partner. */
  unpaired: number;
  /** How many more pairs differ one way than the other. This shows a bias far smaller than a bin. */
  lean: number;
}

/** The relative error of one operation on 32-bit floats. */
const ROUNDING = 2 ** -24;

/** For a few paths, a larger count is garbage, and must not exhaust the memory. */
const MAX_COUNT = 2 ** 16;

export function sortedBins(job: Job, counts: Uint32Array | Float64Array): SortedBins {
  return histogramsOf(job, counts).map((histogram) => {
    const bins: number[] = [];
    for (let bin = 0; bin < histogram.length; bin++) {
      if (histogram[bin] > MAX_COUNT) return [];
      for (let path = 0; path < histogram[bin]; path++) bins.push(bin);
    }
    return bins;
  });
}

export function compare(job: Job, ours: SortedBins, theirs: SortedBins): Disagreement {
  const areClose = closeness(job);
  const worst = { unpaired: 0, lean: 0 };
  for (const [histogram, a] of ours.entries()) {
    const b = theirs[histogram];
    let [pairs, lean] = [0, 0];
    // Passing over the smaller of two values that are not close gives the most pairs that there can be.
    for (let [i, j] = [0, 0]; i < a.length && j < b.length; ) {
      if (areClose(a[i], b[j])) {
        pairs++;
        lean += Math.sign(a[i++] - b[j++]);
      } else if (a[i] < b[j]) i++;
      else j++;
    }
    worst.unpaired = Math.max(worst.unpaired, a.length - pairs);
    worst.lean = Math.max(worst.lean, Math.abs(lean));
  }
  return worst;
}

function closeness(job: Job): (a: number, b: number) => boolean {
  if (job.kind === "study") return (a, b) => a === b;
  // The errors of a sum's n steps add up like a random walk.
  const tolerance = 2e-5 + 4 * ROUNDING * Math.sqrt(stepsPerPath(job));
  return (a, b) =>
    Math.abs(a - b) <= 1 || Math.abs(upperEdge(a) - upperEdge(b)) <= tolerance * Math.max(upperEdge(a), 1);
}

/** The most that rounding explains among this many paths, unless the job is ill-conditioned. */
export function roundingAllowance(job: Job, paths: number): Disagreement {
  if (job.kind !== "study") {
    // Even if every pair differed at random, their lean would have a standard deviation of only √paths.
    return {
      unpaired: 1 + paths / 500,
      lean: 5 * Math.sqrt(paths),
    };
  }
  // An alarm moves if the detector comes within its error of the boundary. After n rows that error is about
  // √n roundings of its value, and a row moves it by 1/√n of its value.
  const rows = Math.max(...job.experiments.map(({ train, horizon }) => train + horizon));
  return { unpaired: 2 + paths * (0.002 + Math.min(4 * ROUNDING * rows, 0.25)), lean: 0 };
}
