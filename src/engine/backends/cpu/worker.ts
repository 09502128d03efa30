import { transfer } from "comlink";
import { type Batch, type Job, needsMonitor, type StudyJob } from "../../jobs/job.ts";
import { addDiagnostics } from "../diagnosed.ts";
import { Executor } from "./executor.ts";

let current: Job;
let executor: Pick<Executor, "run">;

async function monitorExecutor(job: StudyJob): Promise<typeof executor> {
  const [{ pathCounter }, { studyBinner }] = await Promise.all([
    import("../reference/counter.ts"),
    import("../reference/study.ts"),
  ]);
  return pathCounter(job, studyBinner(job));
}

/** What a worker thread offers. Each serves one job. */
export const workerApi = {
  async open(module: WebAssembly.Module, job: Job): Promise<void> {
    current = job;
    executor = await (needsMonitor(job) ? monitorExecutor(job) : Executor.create(module, job));
  },

  /** `counts` travels there and back, so that a long run allocates nothing. */
  async run(batch: Batch, counts: Uint32Array): Promise<Uint32Array> {
    counts.set(executor.run(batch));
    await addDiagnostics(current, batch, counts);
    return transfer(counts, [counts.buffer]);
  },
};
