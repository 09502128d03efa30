// Adds each finished path to the histograms. Twin: `shaders/finish.wgsl`.
import { binList, binsOf, countBins } from "./histogram";
import { allFinished, GAMMAS, parameters, paths, stateOf, stateWords } from "./host";
import { coefficient, greater, LANES, mul, VECTOR, vectorAt } from "./lanes";
import {
  CUSUM,
  FAMILIES,
  FLOOR_BINS,
  PAGE,
  RECORDS,
  risingSide,
  SIGMA_RATIO,
  sideAt,
  sidesOf,
} from "./records";

export let PAGE_ONE_SIDED = false;
export let CUSUM_ONE_SIDED = false;

/** Counts the larger of two sides' records. */
function countRecords(histogram: i32, gamma: i32, firstSide: i32, secondSide: i32): void {
  const first = sideAt(0, firstSide) + <usize>(RECORDS + gamma) * VECTOR;
  const second = sideAt(0, secondSide) + <usize>(RECORDS + gamma) * VECTOR;
  const floor = i32x4.trunc_sat_f32x4_s(coefficient(parameters, FLOOR_BINS + histogram));
  // Paths under the floor take turns in four bins, since additions to one would wait for each other.
  const under = i32x4.min_s(i32x4(0, 1, 2, 3), floor);
  const stateBytes = <usize>stateWords * VECTOR;
  for (let path = 0, end = paths, state = stateOf(0); path < end; path += LANES, state += stateBytes) {
    const record = greater(v128.load(state + first), v128.load(state + second));
    const bins = binsOf(mul(record, vectorAt(state, SIGMA_RATIO)));
    v128.store(binList + 4 * path, v128.bitselect(bins, under, i32x4.gt_s(bins, floor)));
  }
  countBins(histogram);
}

export function countIfFinished(): void {
  if (!allFinished()) return;
  let histogram = 0;
  for (let gamma = 0; gamma < GAMMAS; gamma++) {
    for (let family = 0; family < FAMILIES; family++) {
      const rise = risingSide(family);
      if (family === PAGE ? PAGE_ONE_SIDED : family === CUSUM && CUSUM_ONE_SIDED) {
        countRecords(histogram++, gamma, rise, rise);
      }
      if (sidesOf(family) === 2) countRecords(histogram++, gamma, rise, rise + 1);
    }
  }
}
