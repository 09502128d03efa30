/** Enough for every adapter and job that a program goes back to; a server must not grow without end. */
const MAX_ENTRIES = 64;

/** Remembers answers by key. A failure is forgotten, so that the next call tries again. */
export class Memo<T> {
  readonly #answers = new Map<string | undefined, Promise<T>>();
  readonly #capacity: number;

  constructor(capacity = MAX_ENTRIES) {
    this.#capacity = capacity;
  }

  get(key: string | undefined, find: () => Promise<T>): Promise<T> {
    const known = this.#answers.get(key);
    if (known) return known;
    if (this.#answers.size >= this.#capacity) this.#answers.delete(this.#answers.keys().next().value);
    const answer = find();
    this.#answers.set(key, answer);
    answer.catch(() => this.#answers.delete(key));
    return answer;
  }
}

export function once<T>(find: () => Promise<T>): () => Promise<T> {
  const memo = new Memo<T>();
  return () => memo.get(undefined, find);
}
