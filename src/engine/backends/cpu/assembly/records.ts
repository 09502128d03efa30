// The state of a group of Wiener paths. Twin: `shaders/records.wgsl`, which explains the sides.
import { drawNormals, SCALE_STREAM } from "./draws";
import { GAMMAS, parameters } from "./host";
import { all, coefficient, FLOAT, setVector, VECTOR, vectorAt } from "./lanes";
import { transformScore } from "./variates";

export let PAGE_SIDES: i32 = 0;
export let CUSUM_SIDES: i32 = 0;
export let RANGE_SIDES: i32 = 0;
export let HISTOGRAMS: i32 = 0;
export let ESTIMATED_SIGMA = false;

export const PAGE = 0;
export const CUSUM = 1;
export const RANGE = 2;
export const FAMILIES = 3;

// The words of a path's state, and of each of the sides that follow them.
export const WIENER = 1;
export const SIGMA_RATIO = 2;
const SIDES = 3;
export const LOWEST = 0;
export const LIMIT = 1;
export const RECORDS = 2;

// The parameters. The sides' floors follow the histograms' floors, and the scores follow those.
export const HANDOVER = 0;
export const FLOOR_BINS = 1;

export function sidesOf(family: i32): i32 {
  return family === PAGE ? PAGE_SIDES : family === CUSUM ? CUSUM_SIDES : RANGE_SIDES;
}

/** The number of a family's rising side. The falling side, if there is one, comes next. */
export function risingSide(family: i32): i32 {
  return (family > PAGE ? PAGE_SIDES : 0) + (family > CUSUM ? CUSUM_SIDES : 0);
}

export function sideCount(): i32 {
  return PAGE_SIDES + CUSUM_SIDES + RANGE_SIDES;
}

export function sideAt(state: usize, side: i32): usize {
  return state + <usize>(SIDES + side * (RECORDS + GAMMAS)) * VECTOR;
}

/** Draws σ/σ̂ for the paths in use, and starts their records at the floors. */
export function startPaths(state: usize): void {
  const sides = sideCount();
  let floors = parameters + <usize>(FLOOR_BINS + HISTOGRAMS) * FLOAT;
  setVector(state, SIGMA_RATIO, all(1));
  if (ESTIMATED_SIGMA) {
    const score = memory.data(2 * 16, 16);
    drawNormals(score, SCALE_STREAM, 0, 2);
    setVector(state, SIGMA_RATIO, transformScore(floors + <usize>(sides * GAMMAS) * FLOAT, v128.load(score)));
  }
  const scale = floorScale(state);
  for (let side = 0; side < sides; side++) {
    const records = sideAt(state, side) + RECORDS * VECTOR;
    for (let gamma = 0; gamma < GAMMAS; gamma++, floors += FLOAT) {
      setVector(records, gamma, f32x4.mul(coefficient(floors, 0), scale));
    }
  }
}

/** Floors apply to record × σ/σ̂, so on a path's own records they are scaled by σ̂/σ. */
export function floorScale(state: usize): v128 {
  return f32x4.div(all(1), vectorAt(state, SIGMA_RATIO));
}
