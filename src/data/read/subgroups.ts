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

/** So many sums of the same number of rows show that each is meant to have them. */
const TELLING_SUMS = 10;

/** How many rows the latest sum had, and how many sums in a row had as many. */
export type Streak = [rows: number, sums: number];

/** Takes the size of the next sum. Gives the usual size if this one departs from it, and otherwise 0. */
export function extendStreak(streak: Streak, size: number): number {
  const [usual, sums] = streak;
  streak[0] = size;
  streak[1] = size === usual ? Math.min(sums + 1, TELLING_SUMS) : 1;
  return size !== usual && usual > 1 && sums === TELLING_SUMS ? usual : 0;
}
