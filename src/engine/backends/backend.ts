import type { Batch, Job } from "../jobs/job.ts";

export const BACKEND_CHOICES = ["auto", "gpu", "cpu", "reference"] as const;

/** Where paths are simulated. `auto` takes a hardware GPU if there is one and the job is long, else the CPU. */
export type BackendChoice = (typeof BACKEND_CHOICES)[number];
export type BackendName = Exclude<BackendChoice, "auto">;

/** As the option `adapter`: the fastest adapter, provided that it is no software renderer. */
export const HARDWARE = "hardware";

/** What the user has said about where to simulate. */
export interface MachineChoice {
  choice: BackendChoice;
  threads: number;
  adapter?: string;
}

/** Runs batches of one job, one at a time: a worker thread, or a set of buffers on a GPU. */
export interface Lane {
  /** The counts of the batch alone, valid until the next call. `onAdvance` may be told the fraction done. */
  run(batch: Batch, signal: AbortSignal, onAdvance?: (fraction: number) => void): Promise<Uint32Array>;
  /** After a fault, nothing that the lane has used may be used again. */
  close(afterFault: boolean): Promise<void>;
}

/** Threads, devices and compiled kernels outlive it, for the next run. They never keep a process alive. */
export interface Backend {
  name: BackendName;
  adapter: string | null;
  /** How many lanes keep it busy. */
  lanes: number;
  /** Chosen only because the job was short. If the job grows, choose again. */
  provisional?: boolean;
  /** The fewest paths that keep a lane busy. Batches are multiples of it. */
  minBatch(stepsPerPath: number): number;
  openLane(job: Job, signal?: AbortSignal): Promise<Lane>;
}

/** The back end cannot be used any further, so there is no point in trying again. The message says why. */
export class BackendFailure extends Error {}
