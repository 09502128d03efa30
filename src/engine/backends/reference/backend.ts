import type { Job } from "../../jobs/job.ts";
import type { Backend, Lane } from "../backend.ts";
import { pathCounter } from "./counter.ts";
import { functionalBinner } from "./functionals.ts";
import { studyBinner } from "./study.ts";

/** Plain f64 TypeScript on the calling thread: slow, and written for reading. */
export function referenceBackend(): Backend {
  return { name: "reference", adapter: null, lanes: 1, minBatch: () => 1, openLane };
}

async function openLane(job: Job): Promise<Lane> {
  if (job.kind === "calibration") throw new Error("thresholds are calibrated on the cpu back end");
  const counter = pathCounter(job, job.kind === "study" ? studyBinner(job) : functionalBinner(job));
  return {
    async run(batch, signal) {
      // Gives signals and progress displays their turn.
      await new Promise((resolve) => setTimeout(resolve));
      signal.throwIfAborted();
      return counter.run(batch);
    },
    close: async () => {},
  };
}
