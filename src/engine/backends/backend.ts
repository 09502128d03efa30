import type { Batch, Job } from "../jobs/job.ts";

export const BACKEND_CHOICES = ["auto", "gpu", "cpu", "reference"] as const;

/** Where paths are simulated. `auto` takes a hardware GPU if there is one, else the CPU. */
export type BackendChoice = (typeof BACKEND_CHOICES)[number];
export type BackendName = Exclude<BackendChoice, "auto">;

/** Runs batches of one job, one at a time: a worker thread, or a set of buffers on a GPU. */
export interface Lane {
  /** The counts of the batch alone, valid until the next call. `onAdvance` may be told the share done. */
  run(batch: Batch, signal: AbortSignal, onAdvance?: (share: number) => void): Promise<Uint32Array>;
  /** After a fault, nothing that the lane has used may be used again. */
  close(afterFault: boolean): Promise<void>;
}

export interface Backend {
  name: BackendName;
  adapter: string | null;
  /** How many lanes keep it busy. */
  lanes: number;
  /** The fewest paths that keep a lane busy. Batches are multiples of it. */
  minBatch(stepsPerPath: number): number;
  openLane(job: Job): Promise<Lane>;
  close(): Promise<void>;
}
