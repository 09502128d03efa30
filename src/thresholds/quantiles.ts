import { binOf, upperEdge } from "../engine/jobs/histogram.ts";
import {
  type Distribution,
  type Estimate,
  MIN_TAIL_PATHS,
  type PValueEstimate,
  Z_95,
} from "./distribution.ts";
import { peaksOf, TailCurve } from "./tail-curve.ts";

export type { Distribution, Estimate, PValueEstimate };

/** Keeps a product that is whole in decimals, such as 300 × 0.1, from being rounded up. */
const ROUNDING = 1e-6;

const curves = new WeakMap<Distribution, TailCurve>();

/** Null where each path simply passes a level or does not, so that order statistics apply. */
function curveOf(distribution: Distribution): TailCurve | null {
  const { weighted, degreesOfFreedom = null } = distribution;
  if (!weighted && degreesOfFreedom === null) return null;
  const curve = curves.get(distribution) ?? TailCurve.of(peaksOf(distribution), degreesOfFreedom);
  curves.set(distribution, curve);
  return curve;
}

export function minPathsFor(alpha: number): number {
  return Math.ceil(MIN_TAIL_PATHS / Math.min(alpha, 1 - alpha) - ROUNDING);
}

/**
 * The ranks of the two order statistics that enclose the (1 − α) quantile with probability at least
 * 0.95, whatever the distribution: binomial quantiles by Cornish–Fisher, rounded outward.
 */
export function intervalRanks(paths: number, alpha: number): [number, number] {
  // The count below the quantile is binomial. The ½ is the continuity correction, and the last term is
  // Cornish–Fisher's skewness × (z² − 1)/6, in ranks: it moves both ends the same way.
  const centre = paths * (1 - alpha) + 0.5 + ((2 * alpha - 1) * (Z_95 ** 2 - 1)) / 6;
  const reach = Z_95 * Math.sqrt(paths * alpha * (1 - alpha));
  return [Math.max(Math.floor(centre - reach), 1), Math.min(Math.ceil(centre + reach), paths)];
}

/** The (1 − α) quantile. Its standard error is the rank's, times the slope across the interval. */
export function upperQuantile(distribution: Distribution, alpha: number): Estimate {
  const curve = curveOf(distribution);
  if (curve) return curve.quantile(alpha, distribution.unit);
  const { paths } = distribution;
  const [lowRank, highRank] = intervalRanks(paths, alpha);
  // The estimate is the ⌈α · paths⌉-th largest value.
  const [low, value, high] = orderStatistics(distribution, [
    lowRank,
    paths + 1 - Math.ceil(paths * alpha - ROUNDING),
    highRank,
  ]);
  // The sample quantile has the standard error √(α(1 − α)/paths) / density. The interval spans a known
  // number of ranks, so its width estimates the density, with no bandwidth to choose.
  const rankError = Math.sqrt(paths * alpha * (1 - alpha));
  return { value, standardError: (rankError * (high - low)) / (highRank - lowRank), interval: [low, high] };
}

function checkAboveFloor(bin: number, floor: number): void {
  if (floor > 0 && bin <= floor)
    throw new Error("the simulation kept only the upper tail, and this lies below it");
}

/** The values at ascending ranks, taking those in a bin to be evenly spread. */
function orderStatistics({ counts, unit, floor = 0 }: Distribution, ranks: number[]): number[] {
  let bin = floor;
  let below = 0;
  const values: number[] = [];
  for (const rank of ranks) {
    while (below + counts[bin] < rank) below += counts[bin++];
    checkAboveFloor(bin, floor);
    if (bin >= counts.length - 1)
      throw new Error("the quantile lies beyond the histogram; use a larger 'alpha'");
    const [low, high] = [upperEdge(bin - 1), upperEdge(bin)];
    values.push(bin === 0 ? 0 : unit * (low + ((high - low) * (rank - below - 0.5)) / counts[bin]));
  }
  return values;
}

/** A panel asks for thousands of p-values from one histogram, so its tail is summed once, in blocks of this many bins. */
const TAIL_BLOCK = 256;
const tailSums = new WeakMap<Float64Array, { paths: number; fromBlock: Float64Array }>();

function countAbove(counts: Float64Array, paths: number, bin: number): number {
  let sums = tailSums.get(counts);
  // The counts of a run that is under way still grow.
  if (sums?.paths !== paths) {
    const fromBlock = new Float64Array(Math.ceil(counts.length / TAIL_BLOCK) + 1);
    for (let each = counts.length - 1, total = 0; each >= 0; each--) {
      total += counts[each];
      if (each % TAIL_BLOCK === 0) fromBlock[each / TAIL_BLOCK] = total;
    }
    sums = { paths, fromBlock };
    tailSums.set(counts, sums);
  }
  const nextBlock = Math.floor(bin / TAIL_BLOCK) + 1;
  const inBlock = counts.subarray(bin + 1, nextBlock * TAIL_BLOCK);
  return inBlock.reduce((total, count) => total + count, sums.fromBlock[nextBlock]);
}

/** P(statistic or more). Never 0: where no path got that far, the 95 % upper bound 3/paths. */
export function upperTail(distribution: Distribution, statistic: number): PValueEstimate {
  const { counts, paths, unit, floor = 0 } = distribution;
  const curve = curveOf(distribution);
  if (curve) return curve.pValue(statistic, unit);
  if (statistic <= 0) return { value: 1, standardError: 0, interval: [1, 1], bound: null };
  const value = statistic / unit;
  const overflow = counts.length - 1;
  const bin = Math.max(binOf(Math.min(value, upperEdge(overflow)), counts.length), 1);
  checkAboveFloor(bin, floor);
  const [low, high] = [upperEdge(bin - 1), upperEdge(bin)];
  // The statistic's own bin counts by the part of it that lies above; the last bin has no upper edge.
  let beyond = bin === overflow ? counts[bin] : Math.round((counts[bin] * (high - value)) / (high - low));
  beyond += countAbove(counts, paths, bin);

  if (beyond > 0 && bin < overflow) return { ...proportion(beyond, paths), bound: null };
  const bound = beyond > 0 ? proportion(beyond, paths).interval[1] : Math.min(3 / paths, 1);
  return { value: bound, standardError: 1 / paths, interval: [0, bound], bound: "below" };
}

/** A fraction of trials, with Wilson's interval: the rates p for which |value − p| ≤ z √(p(1 − p)/trials). */
export function proportion(hits: number, trials: number): Estimate {
  const value = hits / trials;
  const variance = (value * (1 - value)) / trials;
  // The two roots of that quadratic. Their centre is the estimate with z² more trials, half of them hits.
  const pull = Z_95 ** 2 / trials;
  const centre = (value + pull / 2) / (1 + pull);
  const reach = (Z_95 * Math.sqrt(variance + pull / (4 * trials))) / (1 + pull);
  const interval: [number, number] = [hits === 0 ? 0 : centre - reach, hits === trials ? 1 : centre + reach];
  return { value, standardError: Math.sqrt(variance), interval };
}
