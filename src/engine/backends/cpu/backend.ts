import { transfer } from "comlink";
import type { Job } from "../../jobs/job.ts";
import { countsLength } from "../../jobs/layout.ts";
import type { Backend, Lane } from "../backend.ts";
import type { Platform } from "../platform.ts";
import { ThreadPool } from "./pool.ts";

export const MIN_CPU_BATCH = 64;

/** WebAssembly SIMD, one worker thread to a lane. */
export function cpuBackend(platform: Platform, threads: number): Backend {
  const pool = ThreadPool.of(platform);

  async function openLane(job: Job, signal?: AbortSignal): Promise<Lane> {
    const thread = pool.take();
    const { handle, remote, interrupter } = thread;
    try {
      await interrupter.race(remote.open(await platform.compileKernels(), job), signal);
    } catch (error) {
      await handle.stop();
      throw error;
    }

    let counts: Uint32Array = new Uint32Array(countsLength(job));
    let busy = false;
    return {
      async run(batch, signal) {
        busy = true;
        counts = await interrupter.race(remote.run(batch, transfer(counts, [counts.buffer])), signal);
        busy = false;
        return counts;
      },
      // Ending the thread is the only way to stop a batch.
      close: async (afterFault) => (afterFault || busy ? handle.stop() : pool.give(thread, counts.length)),
    };
  }

  return { name: "cpu", adapter: null, lanes: threads, minBatch: () => MIN_CPU_BATCH, openLane };
}
