import type { Notify } from "../../data/index.ts";

/** What a run tells its user: each thing once, and what recurs with a count. */
export class Notices {
  readonly #said = new Set<string>();
  readonly #recurring = new Map<string, { first: string; times: number }>();
  readonly #onNotice: Notify | undefined;

  /** @param onNotice hears each notice as it arises, for a stream whose end may never come. */
  constructor(onNotice?: Notify) {
    this.#onNotice = onNotice;
  }

  readonly say: Notify = (message) => {
    if (this.#said.has(message)) return;
    this.#said.add(message);
    this.#onNotice?.(message);
  };

  /** Counts one more of a kind. Only the first is described, so `describe` may be slow. */
  count(kind: string, describe: () => string): void {
    const known = this.#recurring.get(kind);
    if (known) {
      known.times++;
      return;
    }
    const first = describe();
    this.#recurring.set(kind, { first, times: 1 });
    this.say(first);
  }

  /** Every notice, once the counts are final. */
  close(): string[] {
    for (const [kind, { first, times }] of this.#recurring) {
      if (times === 1) continue;
      this.#said.delete(first);
      this.say(`${first} (the first of ${times} ${kind})`);
    }
    return [...this.#said];
  }
}
