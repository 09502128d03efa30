// Adds each finished path to the histograms. Twin: `shaders/finish.wgsl`.

import { binList, binsOf, countBin, countBins, weightedBins } from "./histogram";
import { allFinished, GAMMAS, parameters, paths, stateOf, stateWords } from "./host";
import { coefficient, greater, LANES, mul, VECTOR, vectorAt } from "./lanes";
import { PathParameters, PathState, Side } from "./layouts.generated";
import { CUSUM, FAMILIES, PAGE, risingSide, sideAt, sidesOf } from "./records";
import { TILTED } from "./tilt";

export let PAGE_ONE_SIDED = false;
export let CUSUM_ONE_SIDED = false;

/** For each set of lanes, as four bits, the shuffle of bytes that moves those lanes to the front. */
const packings = memory.data(16 * 16, 16);

function fillPackings(): void {
  for (let set = 0; set < 16; set++) {
    let place = packings + <usize>set * VECTOR;
    for (let lanes = set; lanes !== 0; lanes &= lanes - 1, place += 4) {
      store<u32>(place, 0x03020100 + 0x04040404 * ctz(lanes));
    }
  }
}

/** Counts the larger of two sides' records. */
function countRecords(histogram: i32, gamma: i32, firstSide: i32, secondSide: i32): void {
  const first = sideAt(0, firstSide) + <usize>(Side.records + gamma) * VECTOR;
  const second = sideAt(0, secondSide) + <usize>(Side.records + gamma) * VECTOR;
  const floor = i32x4.trunc_sat_f32x4_s(coefficient(parameters, PathParameters.floorBins + histogram));
  const stateBytes = <usize>stateWords * VECTOR;
  // Most paths end under the floor. Only the others are listed, with no branch, which could not be predicted.
  let listed = 0;
  for (let left = paths, state = stateOf(0); left > 0; left -= LANES, state += stateBytes) {
    const record = greater(v128.load(state + first), v128.load(state + second));
    let bins = binsOf(mul(record, vectorAt(state, PathState.sigmaRatio)));
    if (TILTED) bins = weightedBins(bins, vectorAt(state, PathState.likelihood));
    const above = i32x4.bitmask(i32x4.gt_s(bins, floor)) & ((1 << min(left, LANES)) - 1);
    v128.store(binList + 4 * listed, i8x16.swizzle(bins, vectorAt(packings, above)));
    listed += popcnt(above);
  }
  countBins(histogram, listed);
  countBin(histogram, i32x4.extract_lane(floor, 0), paths - listed);
}

export function countIfFinished(): void {
  if (!allFinished()) return;
  fillPackings();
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
