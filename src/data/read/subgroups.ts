/** The monitor takes every row to be as precise as the others, and a mean of n rows has 1/n of their variance. */
const MAX_VARIATION = 0.1;

/** Follows how many rows each of a group's means is made from. */
export class SubgroupSizes {
  smallest = Number.POSITIVE_INFINITY;
  largest = 0;
  times = 0;
  #sum = 0;
  #squares = 0;

  /** @param earlier the `typical` size of the earlier runs, which counts as one more time. */
  constructor(earlier?: number) {
    if (earlier) this.add(earlier);
  }

  add(size: number): void {
    this.smallest = Math.min(this.smallest, size);
    this.largest = Math.max(this.largest, size);
    this.times++;
    this.#sum += 1 / size;
    this.#squares += 1 / size ** 2;
  }

  /** Whether the variances of the means have a coefficient of variation that matters. */
  get areUnequal(): boolean {
    return (this.times * this.#squares) / this.#sum ** 2 - 1 > MAX_VARIATION ** 2;
  }

  /** The harmonic mean. */
  get typical(): number {
    return Math.round(this.times / this.#sum);
  }
}
