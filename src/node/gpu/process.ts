// The child process that holds Dawn. Dawn writes to standard output and error, polls on every turn of the
// event loop, aborts when a worker thread that loaded it ends, and crashes with its driver. Here none of
// that reaches the caller. `client.ts` is the other end.

import { expose, wrap } from "comlink";
import type { Lane } from "../../engine/backends/backend.ts";
import { localDriver } from "../../engine/backends/gpu/driver.ts";
import type { Batch, Job } from "../../engine/jobs/job.ts";
import { type CallerApi, endpointOf, occupiedBins } from "./channel.ts";
import { openDawn } from "./dawn.ts";

/** Dawn's polls come after this fraction of the wait so far, up to a limit, so a short wait stays short. */
const POLL = { fraction: 1 / 8, maxMilliseconds: 8 };
let waitBegan = 0;

// Dawn schedules each poll with the global `setImmediate`, which would take a whole core.
const immediately = setImmediate;
globalThis.setImmediate = ((poll: () => void) => {
  const pause = Math.min(POLL.fraction * (performance.now() - waitBegan), POLL.maxMilliseconds);
  // No timer is shorter than a millisecond.
  return pause < POLL.fraction ? immediately(poll) : setTimeout(poll, pause);
}) as typeof setImmediate;

function wait<T>(work: Promise<T>): Promise<T> {
  waitBegan = performance.now();
  return work;
}

/** Each batch leaves a dead copy of its counts, but too few objects to set off a collection. One takes about 20 ms. */
const MAX_DEAD_BYTES = 2 ** 24;
let deadBytes = 0;

function noteDead(bytes: number): void {
  deadBytes += bytes;
  if (deadBytes < MAX_DEAD_BYTES) return;
  deadBytes = 0;
  globalThis.gc?.();
}

const endpoint = endpointOf(process);
const caller = wrap<CallerApi>(endpoint);
const driver = localDriver({ loadShader: (name) => caller.loadShader(name) }, () => openDawn(wait));
const lanes = new Map<number, { lane: Lane; stop: AbortController; batch?: Promise<unknown> }>();

const api = {
  probeGpu: driver.probeGpu,
  listAdapters: driver.listAdapters,

  async openGpu(wanted?: string): Promise<void> {
    await driver.openGpu(wanted);
  },

  async openLane(id: number, wanted: string | undefined, job: Job): Promise<void> {
    lanes.set(id, { lane: await (await driver.openGpu(wanted)).openLane(job), stop: new AbortController() });
  },

  async run(id: number, batch: Batch): Promise<Uint32Array> {
    const open = lanes.get(id);
    if (!open) throw new Error("the lane is closed");
    const counts = open.lane.run(batch, open.stop.signal, (fraction) => void caller.advance(id, fraction));
    open.batch = counts.catch(() => {});
    const pairs = occupiedBins(await counts);
    noteDead((await counts).byteLength);
    return pairs;
  },

  async closeLane(id: number, afterFault: boolean): Promise<void> {
    const open = lanes.get(id);
    lanes.delete(id);
    open?.stop.abort();
    // Buffers destroyed under a batch would be an error for every lane of the device.
    await open?.batch;
    await open?.lane.close(afterFault);
  },
};

export type GpuProcessApi = typeof api;

expose(api, endpoint);

// Ctrl-C and Slurm signal the whole process group, and the caller decides what follows.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
// An orderly exit can hang or crash in a driver, and there is nothing to save.
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
