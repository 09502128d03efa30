// The state of a group of Wiener paths. Twin: `shaders/records.wgsl`, which explains the sides.

import { drawNormals, SCALE_STREAM } from "./draws";
import { GAMMAS, parameters, SIDES } from "./host";
import { all, coefficient, FLOAT, setVector, VECTOR, vectorAt } from "./lanes";
import { PathParameters, PathState, Side } from "./layouts.generated";
import { transformScore } from "./variates";

export let PAGE_SIDES: i32 = 0;
export let CUSUM_SIDES: i32 = 0;
export let RANGE_SIDES: i32 = 0;
export let ESTIMATED_SIGMA = false;

export const PAGE = 0;
export const CUSUM = 1;
export const RANGE = 2;
export const FAMILIES = 3;

export function sidesOf(family: i32): i32 {
  return family === PAGE ? PAGE_SIDES : family === CUSUM ? CUSUM_SIDES : RANGE_SIDES;
}

/** The number of a family's rising side. The falling side, if there is one, comes next. */
export function risingSide(family: i32): i32 {
  return (family > PAGE ? PAGE_SIDES : 0) + (family > CUSUM ? CUSUM_SIDES : 0);
}

export function sideAt(state: usize, side: i32): usize {
  return state + <usize>(PathState.sides + side * Side.words()) * VECTOR;
}

/** Draws σ/σ̂ for the paths in use, and starts their records at the floors. */
export function startPaths(state: usize): void {
  let floors = parameters + <usize>PathParameters.floors() * FLOAT;
  setVector(state, PathState.sigmaRatio, all(1));
  if (ESTIMATED_SIGMA) {
    const score = memory.data(2 * 16, 16);
    drawNormals(score, SCALE_STREAM, 0, 2);
    setVector(
      state,
      PathState.sigmaRatio,
      transformScore(parameters + <usize>PathParameters.scores() * FLOAT, v128.load(score)),
    );
  }
  const scale = floorScale(state);
  for (let side = 0; side < SIDES; side++) {
    const records = sideAt(state, side) + Side.records * VECTOR;
    for (let gamma = 0; gamma < GAMMAS; gamma++, floors += FLOAT) {
      setVector(records, gamma, f32x4.mul(coefficient(floors, 0), scale));
    }
  }
}

/** Floors apply to record × σ/σ̂, so on a path's own records they are scaled by σ̂/σ. */
export function floorScale(state: usize): v128 {
  return f32x4.div(all(1), vectorAt(state, PathState.sigmaRatio));
}
