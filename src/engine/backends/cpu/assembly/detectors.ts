// The detectors' values over a window. Twin: `updateDetector` in `shaders/study.wgsl`.
import { rows, steps, WINDOW } from "./host";
import { add, coefficient, greater, lesser, mul, setVector, sub, vectorAt } from "./lanes";
import { PLAIN_DETECTORS, RUNNING_SUMS, SQUARED_DETECTORS } from "./replication";
import { data } from "./training";

/** A pair is one detector on one kind of residual. Pairs are numbered by kind, then by detector; this many are possible. */
export const POSSIBLE_PAIRS = 14;
const DETECTORS = 7;
const RANGE = 6;

// The first two coefficients of every row, and the first two words of every pair.
const LENGTH = 0;
const INVERSE_LENGTH = 1;
const LOWEST = 0;
const HIGHEST = 1;

export const values = memory.data(WINDOW * 16, 16);

export function isWanted(possible: i32): bool {
  return (((PLAIN_DETECTORS | (SQUARED_DETECTORS << DETECTORS)) >> possible) & 1) === 1;
}

export function kindOf(possible: i32): i32 {
  return possible / DETECTORS;
}

/** Replaces the centred values in `data` by their running sums, Q. */
export function sumUp(state: usize): void {
  let plain = vectorAt(state, RUNNING_SUMS);
  let squared = vectorAt(state, RUNNING_SUMS + 1);
  for (let index = 0; index < 2 * steps; index += 2) {
    plain = add(plain, vectorAt(data, index));
    squared = add(squared, vectorAt(data, index + 1));
    setVector(data, index, plain);
    setVector(data, index + 1, squared);
  }
  setVector(state, RUNNING_SUMS, plain);
  setVector(state, RUNNING_SUMS + 1, squared);
}

/** Fills `values` for one pair, whose state is at `detectorState`. */
export function fillValues(possible: i32, detectorState: usize, rowBytes: usize): void {
  // Detectors come in threes, two-sided, up and down: Page's, then the ordinary ones, then `range`.
  const detector = possible % DETECTORS;
  const followsExtremes = detector / 3 !== 1;
  const direction = detector % 3;
  const sums = data + 16 * kindOf(possible);
  let lowest = vectorAt(detectorState, LOWEST);
  let highest = vectorAt(detectorState, HIGHEST);
  for (let step = 0, row = rows; step < steps; step++, row += rowBytes) {
    let level = vectorAt(sums, 2 * step);
    if (detector === RANGE) level = mul(level, coefficient(row, INVERSE_LENGTH));
    if (followsExtremes) {
      lowest = lesser(level, lowest);
      highest = greater(level, highest);
    }
    const rise = sub(level, lowest);
    const fall = sub(highest, level);
    const value = direction === 1 ? rise : direction === 2 ? fall : greater(rise, fall);
    setVector(values, step, detector === RANGE ? mul(value, coefficient(row, LENGTH)) : value);
  }
  setVector(detectorState, LOWEST, lowest);
  setVector(detectorState, HIGHEST, highest);
}
