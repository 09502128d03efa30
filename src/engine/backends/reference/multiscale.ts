import { MAX_BLOCKS, MIN_BLOCKS, windowWeight } from "../../../model/multiscale.ts";
import { normals, STREAMS } from "../../../random/streams.ts";
import { binOf } from "../../jobs/histogram.ts";
import type { MultiscaleJob } from "../../jobs/job.ts";
import { MULTISCALE_BINS } from "../../jobs/layout.ts";
import { multiscaleSchedule } from "../../jobs/multiscale-schedule.ts";
import { omittedPeak } from "../../jobs/omitted-windows.ts";

/** For a path, its bin among the one-sided peaks and among the two-sided ones. */
export function multiscaleBinner(job: MultiscaleJob): (path: number) => number[] {
  const { seed, setting } = job;
  const { train } = setting;
  const schedule = multiscaleSchedule(job);
  const omitted = omittedPeak(schedule, train);

  return (path) => {
    const [upScore, downScore, meanScore] = normals({ seed, path, stream: STREAMS.EXTREME_STREAM });
    let [rise, fall] = [omitted(upScore), omitted(downScore)];
    const trainingMean = meanScore / Math.sqrt(train);
    const draws = normals({ seed, path, stream: STREAMS.POINT_STREAM });
    // Q(k), where a block ends.
    const sums = new Map([[0, 0]]);
    const sumAt = (k: number): number => sums.get(k) as number;

    for (const { from, to, block } of schedule.drawn) {
      for (let k = from + block; k <= to; k += block) {
        sums.set(k, sumAt(k - block) + Math.sqrt(block) * draws.next().value - block * trainingMean);
        for (let size = block; k % size === 0; size *= 2) {
          const longest = Math.min(MAX_BLOCKS * size, k);
          for (let length = size === 1 ? 1 : MIN_BLOCKS * size; length <= longest; length += size) {
            const rows = train + k;
            const value =
              (sumAt(k) * (1 - length / rows) - sumAt(k - length)) / windowWeight(length, rows, train);
            [rise, fall] = [Math.max(rise, value), Math.max(fall, -value)];
          }
        }
      }
    }
    return [rise, Math.max(rise, fall)].map((peak) => binOf(peak, MULTISCALE_BINS));
  };
}
