/**
 * The work queued between two waits for the device. Firefox ends a wait only at a tick of its 100 ms timer,
 * so a round must last several ticks for its time to say anything of the device.
 */
const ROUND_MILLISECONDS = 300;

/** A dispatch then takes 100 ms. Windows resets a GPU that spends 2 s on one, and a desktop stalls meanwhile. */
const DISPATCHES_PER_ROUND = 3;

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

  /** A pacer that starts from what this one has learnt, and teaches it nothing. */
  fork(): Pacer {
    const fork = new Pacer();
    fork.#budget = this.#budget;
    return fork;
  }

  /** Notes a dispatch. True when enough is queued that the caller should wait for it. */
  add(work: number, now: number): boolean {
    if (this.#queued === 0) this.#started = now;
    this.#queued += work;
    return this.#isFull();
  }

  /** All queued work has ended. */
  drained(now: number): void {
    if (this.#queued === 0) return;
    const speed = this.#queued / Math.max(now - this.#started, 1e-3);
    const affordable = (speed * ROUND_MILLISECONDS) / DISPATCHES_PER_ROUND;
    // A short remainder is mostly latency, and says little about speed, unless it took longer than a round.
    if (this.#isFull() || affordable > this.#budget || now - this.#started > ROUND_MILLISECONDS) {
      this.#budget = Math.min(affordable, MAX_GROWTH * this.#budget);
    }
    this.#queued = 0;
  }

  /** To the nearest dispatch. */
  #isFull(): boolean {
    return this.#queued >= (DISPATCHES_PER_ROUND - 0.5) * this.#budget;
  }
}
