/** Windows resets a GPU that spends 2 s on one submission. Two lanes of this length keep it busy. */
const TARGET_MILLISECONDS = 100;

/** In scan steps: a few milliseconds even on a software adapter. */
const FIRST_BUDGET = 2 ** 19;
const MAX_GROWTH = 4;

/** Sizes dispatches from measured time. Work is counted in scan steps. */
export class Pacer {
  #budget = FIRST_BUDGET;
  #queued = 0;
  #started = 0;

  /** The most work for one dispatch. */
  get budget(): number {
    return this.#budget;
  }

  /** Notes a dispatch. True when enough is queued that the caller should wait for it. */
  add(work: number, now: number): boolean {
    if (this.#queued === 0) this.#started = now;
    this.#queued += work;
    return this.#queued >= this.#budget / 2;
  }

  /** All queued work has ended. */
  drained(now: number): void {
    if (this.#queued === 0) return;
    const affordable = (this.#queued * TARGET_MILLISECONDS) / Math.max(now - this.#started, 1e-3);
    // A short remainder is mostly latency, and says little about speed.
    if (this.#queued >= this.#budget / 2 || affordable > this.#budget) {
      this.#budget = Math.min(affordable, MAX_GROWTH * this.#budget);
    }
    this.#queued = 0;
  }
}
