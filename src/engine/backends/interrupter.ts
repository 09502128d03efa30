/**
 * Ends waits on a worker or device that may never answer. `Promise.race` with a long-lived promise
 * would do the same, but would hold on to every result of a long run.
 */
export class Interrupter {
  readonly #failure = new AbortController();

  get failed(): boolean {
    return this.#failure.signal.aborted;
  }

  fail(error: Error): void {
    this.#failure.abort(error);
  }

  /** Settles as `work` does, unless there is a failure or `signal` aborts first. */
  race<T>(work: Promise<T>, signal?: AbortSignal): Promise<T> {
    const signals = signal ? [this.#failure.signal, signal] : [this.#failure.signal];
    return new Promise((resolve, reject) => {
      const interrupt = (): void => reject(signals.find((each) => each.aborted)?.reason);
      for (const each of signals) each.addEventListener("abort", interrupt);
      if (signals.some((each) => each.aborted)) interrupt();
      work.then(resolve, reject).finally(() => {
        for (const each of signals) each.removeEventListener("abort", interrupt);
      });
    });
  }
}
