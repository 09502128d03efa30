import type { Endpoint } from "comlink";

/** What the core needs from Node or from a browser. */
export interface Platform {
  /** The default number of CPU threads. */
  threads: number;
  compileKernels(): Promise<WebAssembly.Module>;
  /** Starts a thread that exposes `workerApi`. */
  startWorker(): WorkerHandle;
  /** The text of `shaders/<name>.wgsl`. */
  loadShader(name: string): Promise<string>;
  /** Looks for an adapter, without harm to this process if the driver is broken. */
  probeGpu(): Promise<GpuProbe>;
  openGpu(): Promise<GpuAccess>;
}

export interface WorkerHandle {
  endpoint: Endpoint;
  /** Resolves with the reason once the thread has ended. */
  ended: Promise<string>;
  stop(): Promise<void>;
}

export type GpuProbe = { adapter: string; software: boolean } | { adapter: null; reason: string };

export interface GpuAccess {
  gpu: GPU;
  /** Awaits work on the device, without keeping a core busy meanwhile. */
  wait<T>(work: Promise<T>): Promise<T>;
}
