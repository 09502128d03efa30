import { intervalRanks } from "../thresholds/quantiles.ts";

/**
 * The delay τ − k* + 1 among the runs with no false alarm. A censored run counts as longer than any
 * other, so a quartile is null if it falls among those. `min` and `max` are of the detected runs.
 */
export interface DelaySummary {
  min: number | null;
  q1: number | null;
  median: number | null;
  q3: number | null;
  max: number | null;
  standardErrors: { q1: number | null; median: number | null; q3: number | null };
}

export function sumOf(counts: Float64Array): number {
  return counts.reduce((total, count) => total + count, 0);
}

/** `delays[d − 1]` counts the runs detected with delay d. */
export function summariseDelays(delays: Float64Array, censored: number): DelaySummary {
  const detected = sumOf(delays);
  const runs = detected + censored;

  /** Spreads the runs of delay d evenly over (d − 1, d], so that an error is not rounded to 0. */
  function smoothAt(rank: number): number | null {
    if (rank < 1 || rank > detected) return null;
    let [delay, below] = [0, 0];
    while (below + delays[delay] < rank) below += delays[delay++];
    return delay + (rank - below) / delays[delay];
  }

  function at(rank: number): number | null {
    const smooth = smoothAt(rank);
    return smooth === null ? null : Math.ceil(smooth);
  }

  /** As for a critical value: the rank's binomial standard error, times the slope across its interval. */
  function standardError(level: number): number | null {
    const [lowRank, highRank] = intervalRanks(runs, 1 - level);
    const [low, high] = [smoothAt(lowRank), smoothAt(highRank)];
    if (low === null || high === null || highRank === lowRank) return null;
    return (Math.sqrt(runs * level * (1 - level)) * (high - low)) / (highRank - lowRank);
  }

  const [q1, median, q3] = [0.25, 0.5, 0.75].map((level) => at(Math.ceil(runs * level)));
  const standardErrors = { q1: standardError(0.25), median: standardError(0.5), q3: standardError(0.75) };
  return { min: at(1), q1, median, q3, max: at(detected), standardErrors };
}
