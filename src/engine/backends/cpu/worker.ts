import { transfer } from "comlink";
import type { Batch, Job } from "../../jobs/job.ts";
import { Executor } from "./executor.ts";

let executor: Executor;

/** What a worker thread offers. Each serves one job. */
export const workerApi = {
  async open(module: WebAssembly.Module, job: Job): Promise<void> {
    executor = await Executor.create(module, job);
  },

  /** `counts` travels there and back, so that a long run allocates nothing. */
  run(batch: Batch, counts: Uint32Array): Uint32Array {
    counts.set(executor.run(batch));
    return transfer(counts, [counts.buffer]);
  },
};
