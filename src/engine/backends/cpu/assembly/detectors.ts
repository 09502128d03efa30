// The detectors' values over a window. Twin: `updateDetector` in `shaders/study.wgsl`.

import { rows, steps, WINDOW } from "./host";
import { add, coefficient, greater, lesser, mul, setVector, sub, VECTOR, vectorAt } from "./lanes";
import { MonitoredRow, PairState, ReplicationState } from "./layouts.generated";
import { data } from "./training";

// Each has a bit for each pair of detector and kind of residual; see `engine/programs/detectors.ts`.
export let SQUARED: u32 = 0;
export let RISES: u32 = 0;
export let FALLS: u32 = 0;
export let FROM_EXTREME: u32 = 0;
export let FROM_MEAN: u32 = 0;

export const values = memory.data(WINDOW * 16, 16);

function has(mask: u32, pair: i32): bool {
  return ((mask >> pair) & 1) === 1;
}

export function kindOf(pair: i32): i32 {
  return <i32>has(SQUARED, pair);
}

export function detectorStateAt(state: usize, pair: i32): usize {
  return state + <usize>(ReplicationState.detectors + pair * PairState.words) * VECTOR;
}

/** Replaces the centred values in `data` by their running sums, Q. */
export function sumUp(state: usize): void {
  let plain = vectorAt(state, ReplicationState.cumulative);
  let squared = vectorAt(state, ReplicationState.cumulative + 1);
  for (let index = 0; index < 2 * steps; index += 2) {
    plain = add(plain, vectorAt(data, index));
    squared = add(squared, vectorAt(data, index + 1));
    setVector(data, index, plain);
    setVector(data, index + 1, squared);
  }
  setVector(state, ReplicationState.cumulative, plain);
  setVector(state, ReplicationState.cumulative + 1, squared);
}

/** Fills `values` for one pair, whose state is at `detectorState`. */
export function fillValues(pair: i32, detectorState: usize, rowBytes: usize): void {
  const ofMean = has(FROM_MEAN, pair);
  const followsExtremes = has(FROM_EXTREME | FROM_MEAN, pair);
  const rises = has(RISES, pair);
  const falls = has(FALLS, pair);
  const sums = data + 16 * kindOf(pair);
  let lowest = vectorAt(detectorState, PairState.lowest);
  let highest = vectorAt(detectorState, PairState.highest);
  for (let step = 0, row = rows; step < steps; step++, row += rowBytes) {
    let level = vectorAt(sums, 2 * step);
    if (ofMean) level = mul(level, coefficient(row, MonitoredRow.inverseLength));
    if (followsExtremes) {
      lowest = lesser(level, lowest);
      highest = greater(level, highest);
    }
    const rise = sub(level, lowest);
    const fall = sub(highest, level);
    const value = !falls ? rise : !rises ? fall : greater(rise, fall);
    setVector(values, step, ofMean ? mul(value, coefficient(row, MonitoredRow.length)) : value);
  }
  setVector(detectorState, PairState.lowest, lowest);
  setVector(detectorState, PairState.highest, highest);
}
