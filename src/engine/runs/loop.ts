import { InputError, messageOf } from "../../base/errors.ts";
import { type Backend, BackendFailure, type Lane } from "../backends/backend.ts";
import { countBefore } from "../jobs/histogram.ts";
import type { Job } from "../jobs/job.ts";
import { histogramsOf, stepsPerPath } from "../jobs/layout.ts";
import { gapsIn, type Range, totalLength, withRange } from "./ranges.ts";
import { addCounts, credit, type Run, shardPaths } from "./run.ts";

/** Short enough for progress and checkpoints. A run that has gone on a while can report less often. */
const BATCH_MILLISECONDS = { first: 250, max: 1000 };
const MAX_GROWTH = 64;

/** Counts are added up on one thread. Batches lengthen if that would take more than this fraction of its time. */
const MAX_BOOKKEEPING = 0.15;

/** Each lane holds two copies of the counts. This many in all take 2 GB. */
const MAX_LANE_COUNTS = 2 ** 28;

/** Keeps a batch's 32-bit counters from overflowing. */
const MAX_BATCH = 2 ** 31;

/** Faults in a row, on one lane, after which the back end is given up. */
const MAX_FAULTS = 3;

export interface LoopEvents {
  signal: AbortSignal | undefined;
  /** A batch has entered the run. */
  onBatch(): void;
  /** Work has advanced; that on unfinished batches is worth this many paths. */
  onAdvance(underWay: number): void;
  onNotice(message: string): void;
}

/**
 * Simulates the paths that `run` still lacks. Each lane takes the next batch as it falls free, and a
 * batch enters the run in one step, only once it has proved its work: the run is always consistent.
 */
export async function fillRun(run: Run, backend: Backend, events: LoopEvents): Promise<void> {
  const job = jobWithFloors(run);
  const waiting = gapsIn(run.finished, shardPaths(run));
  const minBatch = backend.minBatch(stepsPerPath(job));
  const useful = Math.min(backend.lanes, Math.ceil(totalLength(waiting) / minBatch));
  const lanes = Math.min(useful, Math.floor(MAX_LANE_COUNTS / run.counts.length));
  if (lanes < useful)
    events.onNotice(`using ${lanes} threads, since each needs its own copy of so many counts`);
  const started = performance.now();
  const underWay: number[] = Array(lanes).fill(0);
  const report = (): void => events.onAdvance(underWay.reduce((total, paths) => total + paths));
  const stops = Array.from({ length: lanes }, () => new AbortController());
  const stopAll = (reason: unknown): void => {
    for (const stop of stops) stop.abort(reason);
  };

  function claim(wanted: number): Range {
    // Batches shrink toward the end, so that all lanes finish together, but each has a fixed cost.
    const fair = Math.min(wanted, Math.max(totalLength(waiting) / lanes, wanted / 6));
    const size = Math.max(Math.floor(fair / minBatch), 1) * minBatch;
    const [start, end] = waiting[0];
    if (start + size >= end) return waiting.shift() as Range;
    waiting[0] = [start + size, end];
    return [start, start + size];
  }

  async function work(signal: AbortSignal, laneIndex: number): Promise<void> {
    let lane: Lane | undefined;
    let wanted = minBatch;

    async function attempt([start, end]: Range): Promise<Uint32Array> {
      lane ??= await backend.openLane(job, signal);
      const { index, count } = run.shard;
      const batch = { first: index - 1 + start * count, stride: count, paths: end - start };
      const began = performance.now();
      const counts = await lane.run(batch, signal, (fraction) => {
        underWay[laneIndex] = Math.floor(fraction * batch.paths);
        report();
      });
      const ran = performance.now();
      checkWork(job, counts, batch.paths);
      // Adding the counts will take about as long as checking them did.
      const target = batchLength(ran - started, 2 * (performance.now() - ran) * lanes);
      const growth = Math.min(target / (ran - began), MAX_GROWTH);
      wanted = Math.min(Math.ceil(batch.paths * growth), MAX_BATCH);
      return counts;
    }

    async function persist(range: Range): Promise<Uint32Array> {
      for (let faults = 1; ; faults++) {
        try {
          return await attempt(range);
        } catch (fault) {
          signal.throwIfAborted();
          if (fault instanceof BackendFailure) throw fault;
          // A monitor that refuses a study's data will do so again. From a thread, only an error's name comes over.
          if ((fault as Error).name === "InputError") throw new InputError(messageOf(fault));
          await lane?.close(true);
          lane = undefined;
          if (faults === MAX_FAULTS)
            throw new BackendFailure(`the ${backend.name} back end keeps failing (${messageOf(fault)})`);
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
        underWay[laneIndex] = 0;
        events.onBatch();
        report();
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
  await Promise.all(stops.map((stop, index) => work(stop.signal, index)));
  events.signal?.removeEventListener("abort", onAbort);
  stops[0]?.signal.throwIfAborted();
}

function jobWithFloors({ task: { job }, floors }: Run): Job {
  return floors && job.kind === "functionals" ? { ...job, floors } : job;
}

function batchLength(age: number, bookkeeping: number): number {
  const { first, max } = BATCH_MILLISECONDS;
  return Math.max(first, Math.min(age / 20, max), bookkeeping / MAX_BOOKKEEPING);
}

/** Kernels count a path only if it took every step, and then once in each histogram. */
function checkWork(job: Job, counts: Uint32Array, paths: number): void {
  for (const histogram of histogramsOf(job, counts)) {
    const total = countBefore(histogram, histogram.length);
    if (total !== paths) throw new Error(`a batch failed its work check (${total} of ${paths} paths)`);
  }
}
