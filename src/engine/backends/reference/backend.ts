import type { Job } from "../../jobs/job.ts";
import { countsLength, histogramsOf } from "../../jobs/layout.ts";
import type { Backend, Lane } from "../backend.ts";
import { functionalBinner } from "./functionals.ts";
import { studyStops } from "./study.ts";

/** Plain f64 TypeScript on the calling thread: slow, and written for reading. */
export function referenceBackend(): Backend {
  return { name: "reference", adapter: null, lanes: 1, minBatch: () => 1, openLane };
}

async function openLane(job: Job): Promise<Lane> {
  if (job.kind === "calibration") throw new Error("thresholds are calibrated on the cpu back end");
  const binsOf = job.kind === "study" ? (path: number) => studyStops(job, path) : functionalBinner(job);
  const counts = new Uint32Array(countsLength(job));
  const histograms = histogramsOf(job, counts);
  return {
    async run({ first, stride, paths }, signal) {
      // Gives signals and progress displays their turn.
      await new Promise((resolve) => setTimeout(resolve));
      signal.throwIfAborted();
      counts.fill(0);
      for (let index = 0; index < paths; index++) {
        for (const [histogram, bin] of binsOf(first + index * stride).entries()) histograms[histogram][bin]++;
      }
      return counts;
    },
    close: async () => {},
  };
}
