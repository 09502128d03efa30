import type { Backend, Lane } from "../backends/backend.ts";
import { messageOf } from "../errors.ts";
import type { Job } from "../simulation/job.ts";
import { histogramsOf } from "../simulation/layout.ts";
import { gapsIn, type Range, totalLength, withRange } from "./ranges.ts";
import { addCounts, credit, type Run, shareOf } from "./run.ts";

/** Long enough to hide the cost of adding counts up, short enough for progress and checkpoints. */
const BATCH_MILLISECONDS = 250;
const MOST_GROWTH = 64;

/** Keeps a batch's 32-bit counters from overflowing. */
const MOST_BATCH = 2 ** 31;

/** Faults in a row, on one lane, after which the back end is given up. */
const MOST_FAULTS = 3;

export interface LoopEvents {
  signal: AbortSignal | undefined;
  onBatch(): void;
  onNotice(message: string): void;
}

/** The back end failed again and again. What it had finished is in the run. */
export class BackendFailure extends Error {}

/**
 * Simulates the paths that `run` still lacks. Each lane takes the next batch as it falls free, and a
 * batch enters the run in one step, only once it has proved its work: the run is always consistent.
 */
export async function fillRun(run: Run, backend: Backend, events: LoopEvents): Promise<void> {
  const { job } = run.task;
  const waiting = gapsIn(run.finished, shareOf(run));
  const lanes = Math.min(backend.lanes, Math.ceil(totalLength(waiting) / backend.leastBatch));
  const stops = Array.from({ length: lanes }, () => new AbortController());
  const stopAll = (reason: unknown): void => {
    for (const stop of stops) stop.abort(reason);
  };
  // Adding up happens on one thread, so with many lanes each must report less often.
  const target = BATCH_MILLISECONDS * Math.min(Math.max(lanes / 8, 1), 6);

  function claim(wanted: number): Range {
    // Batches shrink toward the end, so that all lanes finish together, but each has a fixed cost.
    const fair = Math.min(wanted, Math.max(totalLength(waiting) / lanes, wanted / 6));
    const size = Math.max(Math.floor(fair / backend.leastBatch), 1) * backend.leastBatch;
    const [start, end] = waiting[0];
    if (start + size >= end) return waiting.shift() as Range;
    waiting[0] = [start + size, end];
    return [start, start + size];
  }

  async function work(signal: AbortSignal): Promise<void> {
    let lane: Lane | undefined;
    let wanted = backend.leastBatch;

    async function attempt([start, end]: Range): Promise<Uint32Array> {
      lane ??= await backend.openLane(job);
      const { index, count } = run.shard;
      const began = performance.now();
      const counts = await lane.run(
        { first: index - 1 + start * count, stride: count, paths: end - start },
        signal,
      );
      checkWork(job, counts, end - start);
      const growth = Math.min(target / (performance.now() - began), MOST_GROWTH);
      wanted = Math.min(Math.ceil((end - start) * growth), MOST_BATCH);
      return counts;
    }

    async function persist(range: Range): Promise<Uint32Array> {
      for (let faults = 1; ; faults++) {
        try {
          return await attempt(range);
        } catch (fault) {
          signal.throwIfAborted();
          await lane?.close(true);
          lane = undefined;
          if (faults === MOST_FAULTS) throw new BackendFailure(messageOf(fault));
          events.onNotice(`${messageOf(fault)}; redoing that batch`);
        }
      }
    }

    try {
      while (waiting.length > 0 && !signal.aborted) {
        const range = claim(wanted);
        const counts = await persist(range);
        run.finished = withRange(run.finished, range);
        addCounts(run, counts);
        credit(run, { backend: backend.name, adapter: backend.adapter, paths: range[1] - range[0] });
        events.onBatch();
      }
    } catch (error) {
      stopAll(error);
    } finally {
      await lane?.close(false);
    }
  }

  const onAbort = (): void => stopAll(events.signal?.reason);
  events.signal?.throwIfAborted();
  events.signal?.addEventListener("abort", onAbort);
  await Promise.all(stops.map((stop) => work(stop.signal)));
  events.signal?.removeEventListener("abort", onAbort);
  stops[0]?.signal.throwIfAborted();
}

/** Kernels count a path only if it took every step, and then once in each histogram. */
function checkWork(job: Job, counts: Uint32Array, paths: number): void {
  for (const histogram of histogramsOf(job, counts)) {
    let total = 0;
    for (let bin = 0; bin < histogram.length; bin++) total += histogram[bin];
    if (total !== paths) throw new Error(`a batch failed its work check (${total} of ${paths} paths)`);
  }
}
