import { type Remote, wrap } from "comlink";
import { Interrupter } from "../interrupter.ts";
import type { Platform, WorkerHandle } from "../platform.ts";
import type { workerApi } from "./worker.ts";

/**
 * The more counts a thread holds, the sooner it ends, since only that is sure to free them. One with none was started
 * ahead, and may have to outwait a probe. One with few is kept for a job that follows at once.
 */
function idleMilliseconds(heldCounts: number): number {
  if (heldCounts === 0) return 5000;
  return heldCounts <= 2 ** 19 ? 100 : 0;
}

export interface Thread {
  handle: WorkerHandle;
  remote: Remote<typeof workerApi>;
  /** Fails once the thread has ended. */
  interrupter: Interrupter;
}

const pools = new WeakMap<Platform, ThreadPool>();

/** A platform's worker threads. Idle ones do not keep the process alive. */
export class ThreadPool {
  readonly #platform: Platform;
  /** Each with the way to call off its end. */
  readonly #idle = new Map<Thread, () => void>();

  static of(platform: Platform): ThreadPool {
    const pool = pools.get(platform) ?? new ThreadPool(platform);
    pools.set(platform, pool);
    return pool;
  }

  private constructor(platform: Platform) {
    this.#platform = platform;
  }

  /** Has this many threads start now, while the caller does something else. */
  prepare(count: number): void {
    try {
      for (const [thread, reprieve] of [...this.#idle]) {
        reprieve();
        this.#keep(thread, idleMilliseconds(0));
      }
      while (this.#idle.size < count) this.#keep(this.#start(), idleMilliseconds(0));
      this.#platform.compileKernels().catch(() => {});
    } catch {
      // The fault comes again, and is reported, when a thread is needed.
    }
  }

  take(): Thread {
    for (const [thread, reprieve] of this.#idle) {
      reprieve();
      this.#idle.delete(thread);
      if (thread.interrupter.failed) continue;
      thread.handle.keepAlive?.(true);
      return thread;
    }
    return this.#start();
  }

  /** The thread must have no work under way. */
  async give(thread: Thread, heldCounts: number): Promise<void> {
    const milliseconds = idleMilliseconds(heldCounts);
    if (milliseconds === 0) await thread.handle.stop();
    else this.#keep(thread, milliseconds);
  }

  #keep(thread: Thread, milliseconds: number): void {
    const end = (): void => {
      this.#idle.delete(thread);
      void thread.handle.stop();
    };
    this.#idle.set(thread, this.#platform.later(end, milliseconds));
    thread.handle.keepAlive?.(false);
  }

  #start(): Thread {
    const handle = this.#platform.startWorker();
    const interrupter = new Interrupter();
    handle.ended.then((reason) => interrupter.fail(new Error(`a worker thread ended: ${reason}`)));
    return { handle, remote: wrap(handle.endpoint), interrupter };
  }
}
