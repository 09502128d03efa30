import { transfer, wrap } from "comlink";
import type { Job } from "../../jobs/job.ts";
import { countsLength } from "../../jobs/layout.ts";
import type { Backend, Lane } from "../backend.ts";
import { Interrupter } from "../interrupter.ts";
import type { Platform } from "../platform.ts";
import type { workerApi } from "./worker.ts";

/** WebAssembly SIMD, one worker thread to a lane. */
export function cpuBackend(platform: Platform, threads: number): Backend {
  let module: Promise<WebAssembly.Module> | undefined;

  async function openLane(job: Job): Promise<Lane> {
    const worker = platform.startWorker();
    const remote = wrap<typeof workerApi>(worker.endpoint);
    const interrupter = new Interrupter();
    worker.ended.then((reason) => interrupter.fail(new Error(`a worker thread ended: ${reason}`)));
    try {
      module ??= platform.compileKernels();
      await interrupter.race(remote.open(await module, job));
    } catch (error) {
      await worker.stop();
      throw error;
    }

    let counts: Uint32Array = new Uint32Array(countsLength(job));
    return {
      async run(batch, signal) {
        counts = await interrupter.race(remote.run(batch, transfer(counts, [counts.buffer])), signal);
        return counts;
      },
      close: () => worker.stop(),
    };
  }

  return {
    name: "cpu",
    adapter: null,
    lanes: threads,
    minBatch: () => 64,
    openLane,
    close: async () => {},
  };
}
