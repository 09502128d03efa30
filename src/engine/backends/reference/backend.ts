import type { Job } from "../../jobs/job.ts";
import type { Backend, Lane } from "../backend.ts";
import { pathCounter } from "./counter.ts";
import { functionalBinner } from "./functionals.ts";
import { multiscaleBinner } from "./multiscale.ts";
import { studyBinner } from "./study.ts";

/** Plain f64 TypeScript on the calling thread: slow, and written for reading. */
export function referenceBackend(): Backend {
  return { name: "reference", adapter: null, lanes: 1, minBatch: () => 1, openLane };
}

function binnerOf(job: Job): (path: number) => number[] {
  switch (job.kind) {
    case "functionals":
      return functionalBinner(job);
    case "multiscale":
      return multiscaleBinner(job);
    case "study":
      return studyBinner(job);
    case "calibration":
      throw new Error("thresholds are calibrated on the cpu back end");
  }
}

async function openLane(job: Job): Promise<Lane> {
  const counter = pathCounter(job, binnerOf(job));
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
