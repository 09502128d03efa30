// What a detector must say of itself. The monitor, thresholds, help and page know nothing else about it.
import type { Boundary } from "./boundary.ts";
import type { CumulativeSum, Extreme } from "./cumulative-sum.ts";
import type { Functional } from "./functionals.ts";

export type Direction = "up" | "down";

/** What a detector keeps beside the sum. It is saved with the monitor, so it holds only finite numbers. */
export type Memory = number[];

/** In each method, `q` is the sum after `train` training rows and `k` monitored ones. */
export interface DetectorDefinition {
  /** The distribution of its statistic while nothing changes, which gives its thresholds and p-values. */
  functional: Functional;
  /** The changes that it looks for. */
  directions: readonly Direction[];
  /** Its own boundary, if it does not take the one that the settings choose. */
  boundary?: Boundary;
  /** For a detector that needs more than the sum and its extremes. */
  memory?: {
    start(): Memory;
    /** Takes in row k, which `q` already holds. */
    update(q: CumulativeSum, train: number, k: number, memory: Memory): void;
    /** How many numbers it holds after k rows. A saved monitor is checked against this. */
    length(k: number): number;
  };
  /** What is compared with critical value × scale × boundary. */
  value(q: CumulativeSum, train: number, k: number, memory: Memory): number;
  /** The movement of the sum that gives it that value: which way, and from which extreme. */
  movement(
    q: CumulativeSum,
    train: number,
    k: number,
    memory: Memory,
  ): { direction: Direction; since: Extreme };
}
