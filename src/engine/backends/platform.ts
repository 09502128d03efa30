import type { Endpoint } from "comlink";
import type { Backend } from "./backend.ts";

/** What the core needs from Node or from a browser. */
export interface Platform extends ShaderFiles, GpuDriver {
  /** The default number of CPU threads. */
  threads: number;
  /** Compiles only once. */
  compileKernels(): Promise<WebAssembly.Module>;
  /** Starts a thread that exposes `workerApi`. */
  startWorker(): WorkerHandle;
  /** As `setTimeout`, but the process may exit first. Gives the way to cancel it. */
  later(action: () => void, milliseconds: number): () => void;
}

export interface WorkerHandle {
  endpoint: Endpoint;
  /** Resolves with the reason once the thread has ended. */
  ended: Promise<string>;
  stop(): Promise<void>;
  /** Whether the process must wait for this thread before it exits, as it does at first. */
  keepAlive?(on: boolean): void;
}

export interface ShaderFiles {
  /** The text of `shaders/<name>.wgsl`. */
  loadShader(name: string): Promise<string>;
}

/** A WebGPU implementation. `wanted` is the option `adapter`. Each answer is worked out once in a process. */
export interface GpuDriver {
  /** Looks for an adapter. It never rejects. */
  probeGpu(wanted?: string): Promise<GpuProbe>;
  /** The fastest first. Empty if WebGPU does not work at all. */
  listAdapters(): Promise<AdapterInfo[]>;
  /** The WGSL kernels on that adapter, not yet checked against the CPU's. */
  openGpu(wanted?: string): Promise<Backend>;
}

export interface AdapterInfo {
  adapter: string;
  software: boolean;
}

export type GpuProbe = AdapterInfo | { adapter: null; reason: string; advice?: string };

/** WebGPU on the calling thread. */
export interface GpuAccess {
  /** Each adapter afresh, the fastest first. One may come twice. */
  adapters(): AsyncIterable<GPUAdapter | null>;
  /** Awaits work on the device. */
  wait<T>(work: Promise<T>): Promise<T>;
}

/** Why there is no adapter, and the way out if it is something else than a better driver. */
export class NoGpu extends Error {
  readonly advice: string | undefined;

  constructor(reason: string, advice?: string) {
    super(reason);
    this.advice = advice;
  }
}
