import type { Notice } from "../contract/notices.ts";

/** Puts a notice into words. `times` is how often its kind arose, where only the first is told. */
export type Wording = (notice: Notice, times: number) => string;

/** What a run tells its user: each thing once, and what recurs with a count. */
export class Notices {
  readonly #said = new Set<string>();
  readonly #recurring = new Map<Notice["kind"], { first: Notice; times: number }>();
  readonly #word: Wording;
  readonly #onNotice: ((message: string) => void) | undefined;

  /** @param onNotice hears each notice as it arises, for a stream whose end may never come. */
  constructor(word: Wording, onNotice?: (message: string) => void) {
    this.#word = word;
    this.#onNotice = onNotice;
  }

  readonly add = (notice: Notice): void => this.#say(this.#word(notice, 1));

  /** For the reader. */
  readonly notify = (message: string): void => this.add({ kind: "reading", message });

  /** Counts one more of a kind. Only the first is described, so `describe` may be slow. */
  count(kind: Notice["kind"], describe: () => Notice): void {
    const known = this.#recurring.get(kind);
    if (known) {
      known.times++;
      return;
    }
    const first = describe();
    this.#recurring.set(kind, { first, times: 1 });
    this.add(first);
  }

  /** Every notice, once the counts are final. */
  close(): string[] {
    for (const { first, times } of this.#recurring.values()) {
      if (times === 1) continue;
      this.#said.delete(this.#word(first, 1));
      this.#say(this.#word(first, times));
    }
    return [...this.#said];
  }

  #say(message: string): void {
    if (this.#said.has(message)) return;
    this.#said.add(message);
    this.#onNotice?.(message);
  }
}
