import type { ChildProcess } from "node:child_process";
import { expose, type Remote, wrap } from "comlink";
import { messageOf } from "../../base/errors.ts";
import type { Lane } from "../../engine/backends/backend.ts";
import { gpuCapacity } from "../../engine/backends/gpu/capacity.ts";
import { Interrupter } from "../../engine/backends/interrupter.ts";
import { Memo, once } from "../../engine/backends/memo.ts";
import type { GpuDriver, GpuProbe, ShaderFiles } from "../../engine/backends/platform.ts";
import type { Job } from "../../engine/jobs/job.ts";
import { countsLength } from "../../engine/jobs/layout.ts";
import { type CallerApi, endpointOf } from "./channel.ts";
import type { GpuProcessApi } from "./process.ts";
import { running } from "./running.ts";

const PROBE_MILLISECONDS = 30_000;

/** An idle process holds over 100 MB. One that has compiled kernels is worth keeping; one that only probed is not. */
const IDLE_MILLISECONDS = { probed: 100, used: 600_000 };

/** A child that runs `process.ts`. It keeps this process alive only while it is being waited for. */
class GpuProcess {
  readonly #child: ChildProcess;
  readonly #remote: Remote<GpuProcessApi>;
  readonly #interrupter = new Interrupter();
  readonly #exited: Promise<unknown>;
  /** The open lanes, with whom to tell of their progress. */
  readonly #lanes = new Map<number, ((fraction: number) => void) | undefined>();
  #lanesOpened = 0;
  #calls = 0;
  #idle: NodeJS.Timeout | undefined;

  constructor(child: ChildProcess, { loadShader }: ShaderFiles) {
    this.#child = child;
    this.#exited = new Promise<string>((resolve) => {
      child.on("error", (error) => resolve(`the GPU's process could not start (${error.message})`));
      child.on("exit", (code, signal) =>
        resolve(`the GPU driver crashed (${signal ?? `exit code ${code}`})`),
      );
    }).then((reason) => {
      running.delete(this);
      this.#interrupter.fail(new Error(reason));
    });
    running.add(this);
    const endpoint = endpointOf(child);
    const api: CallerApi = { loadShader, advance: (lane, fraction) => this.#lanes.get(lane)?.(fraction) };
    expose(api, endpoint);
    this.#remote = wrap(endpoint);
  }

  get ended(): boolean {
    return this.#interrupter.failed;
  }

  async call<T>(work: (remote: Remote<GpuProcessApi>) => Promise<T>, signal?: AbortSignal): Promise<T> {
    this.#count(+1);
    try {
      return await this.#interrupter.race(work(this.#remote), signal);
    } finally {
      this.#count(-1);
    }
  }

  /** As `call`, for what a broken driver may never answer. */
  async ask<T>(work: (remote: Remote<GpuProcessApi>) => Promise<T>): Promise<T> {
    const timer = setTimeout(() => this.stop("the GPU driver did not answer"), PROBE_MILLISECONDS);
    return this.call(work).finally(() => clearTimeout(timer));
  }

  async openLane(wanted: string | undefined, job: Job, signal?: AbortSignal): Promise<Lane> {
    const id = this.#lanesOpened++;
    const close = (afterFault: boolean): Promise<void> => {
      this.#lanes.delete(id);
      return this.call((remote) => remote.closeLane(id, afterFault)).catch(() => {});
    };
    this.#lanes.set(id, undefined);
    const opening = this.#remote.openLane(id, wanted, job);
    await this.call(() => opening, signal).catch((error) => {
      // After an abort the child goes on opening the lane.
      void opening.catch(() => {}).then(() => close(false));
      throw error;
    });

    const counts = new Uint32Array(countsLength(job));
    let pairs: Uint32Array = new Uint32Array(0);
    return {
      run: async (batch, signal, onAdvance) => {
        this.#lanes.set(id, onAdvance);
        // Bin by bin, since memory that is never written is never paged in.
        for (let at = 0; at < pairs.length; at += 2) counts[pairs[at]] = 0;
        pairs = await this.call((remote) => remote.run(id, batch), signal);
        for (let at = 0; at < pairs.length; at += 2) counts[pairs[at]] = pairs[at + 1];
        return counts;
      },
      close,
    };
  }

  async stop(reason = "the GPU's process was stopped"): Promise<void> {
    this.#interrupter.fail(new Error(reason));
    this.#child.kill("SIGKILL");
    await this.#exited;
  }

  /** Stops it, and has this process wait for that. */
  collect(): Promise<void> {
    this.#child.ref();
    return this.stop();
  }

  #count(change: number): void {
    this.#calls += change;
    clearTimeout(this.#idle);
    // Bun's channel has neither method, and follows its process.
    for (const handle of [this.#child, this.#child.channel]) handle?.[this.#calls > 0 ? "ref" : "unref"]?.();
    if (this.#calls > 0 || this.#lanes.size > 0 || this.ended) return;
    this.#idle = setTimeout(
      () => this.stop(),
      IDLE_MILLISECONDS[this.#lanesOpened > 0 ? "used" : "probed"],
    ).unref();
  }
}

/** Drives Dawn in a child process, which `start` makes when one is needed, and again after a crash. */
export function childDriver(files: ShaderFiles, start: () => ChildProcess): GpuDriver {
  let current: GpuProcess | undefined;
  const child = (): GpuProcess => {
    if (!current || current.ended) current = new GpuProcess(start(), files);
    return current;
  };
  const probes = new Memo<GpuProbe>();
  const listAdapters = once(async () => child().ask((remote) => remote.listAdapters()));
  const probeGpu = (wanted?: string): Promise<GpuProbe> =>
    probes
      .get(wanted, async () => child().ask(async (remote) => remote.probeGpu(wanted)))
      .catch((error) => ({ adapter: null, reason: messageOf(error) }));

  return {
    probeGpu,
    listAdapters: () => listAdapters().catch(() => []),
    async openGpu(wanted) {
      const probe = await probeGpu(wanted);
      if (probe.adapter === null) throw new Error(probe.reason);
      // By name, so that a child started after a crash cannot take another adapter, such as a software one.
      const name = probe.adapter;
      await child().ask((remote) => remote.openGpu(name));
      return { ...gpuCapacity(probe), openLane: (job, signal) => child().openLane(name, job, signal) };
    },
  };
}
