import type { Batch, Job } from "../../jobs/job.ts";
import { countsLength, histogramsOf } from "../../jobs/layout.ts";

/** Counts a batch path by path, from each path's bin in every histogram. The next batch overwrites the counts. */
export function pathCounter(
  job: Job,
  binsOf: (path: number) => number[],
): { run(batch: Batch): Uint32Array } {
  const counts = new Uint32Array(countsLength(job));
  const histograms = histogramsOf(job, counts);
  return {
    run({ first, stride, paths }) {
      counts.fill(0);
      for (let index = 0; index < paths; index++) {
        for (const [histogram, bin] of binsOf(first + index * stride).entries()) histograms[histogram][bin]++;
      }
      return counts;
    },
  };
}
