// What a detector must say of itself. The monitor, thresholds, help and page know nothing else about it.
import type { Boundary } from "./boundary.ts";
import type { CumulativeSum, Direction, Extreme } from "./cumulative-sum.ts";
import type { Functional } from "./functionals.ts";
import type { MultiscaleFunctional } from "./multiscale.ts";
import type { ResidualKind } from "./residuals.ts";

/** What a detector keeps beside the sum. It is saved with the monitor, so it holds only finite numbers. */
export type Memory = number[];

/** In each method, `q` is the sum after `train` training rows and `k` monitored ones. */
export interface DetectorDefinition {
  /** The distribution of its statistic while nothing changes, which gives its thresholds and p-values. */
  functional: Functional | MultiscaleFunctional;
  /** The changes that it looks for. */
  directions: readonly Direction[];
  /** Whether it holds its false-alarm rate only under `robust`, which is then the default. */
  needsRobust?: boolean;
  /** Its own boundary, if it does not take the one that the settings choose. */
  boundary?: Boundary;
  /** For a detector that needs more than the sum and its extremes. */
  memory?: {
    start(kind: ResidualKind): Memory;
    /** Takes in row k, which `q` already holds. */
    update(q: CumulativeSum, train: number, k: number, memory: Memory): void;
    /** How many numbers it holds after k rows. A saved monitor is checked against this. */
    length(k: number): number;
  };
  /** What is compared with critical value × scale × boundary. */
  value(q: CumulativeSum, train: number, k: number, memory: Memory): number;
  /** The direction that gives it that value. */
  direction(q: CumulativeSum, train: number, k: number, memory: Memory): Direction;
  /** Its onset, if that is not the sum's last extreme. */
  since?(q: CumulativeSum, direction: Direction): Extreme;
  /** Its value after `rows` more rows, which add `gain` to the sum without noise. This gives its sensitivity. */
  foresee?(q: CumulativeSum, train: number, k: number, memory: Memory, rows: number, gain: number): number;
}
