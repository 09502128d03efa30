// The state of a group of Wiener paths. Twin: `shaders/records.wgsl`, which explains the sides.
import { GAMMAS } from "./host";
import { VECTOR } from "./lanes";

export let PAGE_SIDES: i32 = 0;
export let CUSUM_SIDES: i32 = 0;
export let RANGE_SIDES: i32 = 0;

export const PAGE = 0;
export const CUSUM = 1;
export const RANGE = 2;
export const FAMILIES = 3;

// The words of a path's state, and of each of the sides that follow them.
export const WIENER = 1;
export const LOWEST = 0;
export const LIMIT = 1;
export const RECORDS = 2;

export function sidesOf(family: i32): i32 {
  return family === PAGE ? PAGE_SIDES : family === CUSUM ? CUSUM_SIDES : RANGE_SIDES;
}

/** The address of a family's rising (0) or falling (1) side. */
export function sideOf(state: usize, family: i32, direction: i32): usize {
  const earlier = (family > PAGE ? PAGE_SIDES : 0) + (family > CUSUM ? CUSUM_SIDES : 0) + direction;
  return state + <usize>(2 + earlier * (RECORDS + GAMMAS)) * VECTOR;
}
