import { windowWeight } from "../../../model/multiscale.ts";
import { normals, STREAMS, words } from "../../../random/streams.ts";
import { normalPair } from "../../../random/variates.ts";
import { binOf, classOfWeight, weightedBin } from "../../jobs/histogram.ts";
import type { MultiscaleJob } from "../../jobs/job.ts";
import { multiscaleBins } from "../../jobs/layout.ts";
import { blocksOf, multiscaleSchedule, windowsAt } from "../../jobs/multiscale-schedule.ts";
import { planMultiscaleTilt, pushPerRow } from "../../jobs/multiscale-tilt.ts";
import { omittedPeak } from "../../jobs/omitted-windows.ts";
import { likelihoodTerms, SLOT_BITS } from "../../jobs/tilt.ts";

/** For a path, its bin among the one-sided peaks and among the two-sided ones. */
export function multiscaleBinner(job: MultiscaleJob): (path: number) => number[] {
  const { seed, setting, tilt: spread = 0 } = job;
  const { train } = setting;
  const schedule = multiscaleSchedule(job);
  const omitted = omittedPeak(schedule, train);
  const tilt = job.tilt === undefined ? undefined : planMultiscaleTilt(schedule, train);
  const { factor, exponent } = likelihoodTerms({ spread });
  const bins = multiscaleBins(job);

  return (path) => {
    const [sizeWord, slotWord, roundingWord] = words({ seed, path, stream: STREAMS.TILT_STREAM });
    const pushed = tilt?.slots[slotWord >>> (32 - SLOT_BITS)];
    /** The mean of the error in monitored row k, or with k = 0 in a training row. */
    function meanAt(k: number): number {
      if (!pushed || k > pushed.end) return 0;
      return (
        spread * normalPair(sizeWord)[0] * pushPerRow(pushed, train)[k > pushed.end - pushed.length ? 1 : 0]
      );
    }

    const [upScore, downScore, meanScore] = normals({ seed, path, stream: STREAMS.EXTREME_STREAM });
    const trainingMean = meanAt(0) + meanScore / Math.sqrt(train);
    const draws = normals({ seed, path, stream: STREAMS.POINT_STREAM });
    // Q(k), where a block ends.
    const sums = new Map([[0, 0]]);
    const sumAt = (k: number): number => sums.get(k) as number;
    let [rise, fall, likelihood] = [omitted(upScore), omitted(downScore), 0];

    for (const { end: k, block } of blocksOf(schedule)) {
      sums.set(
        k,
        sumAt(k - block) + Math.sqrt(block) * draws.next().value + block * (meanAt(k) - trainingMean),
      );
      for (const length of windowsAt(k, block)) {
        const contrast = sumAt(k) * (1 - length / (train + k)) - sumAt(k - length);
        const value = contrast / windowWeight(length, train + k, train);
        [rise, fall] = [Math.max(rise, value), Math.max(fall, -value)];
        const window = tilt?.find(k, length);
        if (window)
          likelihood += factor * window.chance * Math.exp(exponent * (contrast / window.spread) ** 2);
      }
    }
    const plain = [rise, Math.max(rise, fall)].map((peak) => binOf(peak, bins));
    if (!tilt) return plain;
    return plain.map((bin) => weightedBin(bin, classOfWeight(1 / likelihood, roundingWord / 2 ** 32), bins));
  };
}
