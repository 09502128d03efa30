// What the host sets before it calls a stage. Twin: `shaders/dispatch.wgsl`.
import { LANES, VECTOR } from "./lanes";

export * from "./lengths.generated";

export let seedLow: u32 = 0;
export let seedHigh: u32 = 0;
export let firstPath: f64 = 0;
export let stride: f64 = 1;
export let paths: i32 = 0;
export let firstStep: i32 = 0;
export let steps: i32 = 0;
export let bins: i32 = 0;
export let totalSteps: i32 = 0;
export let stateWords: i32 = 0;

export let rows: usize = 0;
export let parameters: usize = 0;
export let states: usize = 0;
export let counts: usize = 0;
export let scratch: usize = 0;

export let EVEN_STEPS = false;

/** The most steps in one call. Their draws then fit the first-level cache. */
export const WINDOW = 480;

/** The most paths in one call: enough to spread a window's set-up, few enough to stay in cache. */
export const WAVE = 1024;

export function stateOf(path: i32): usize {
  return states + <usize>((path >> 2) * stateWords) * VECTOR;
}

/** The first word of every state counts the steps taken. */
export function stepsDone(state: usize): i32 {
  return load<i32>(state);
}

export function addSteps(state: usize): void {
  store<i32>(state, stepsDone(state) + steps);
}

export function allFinished(): bool {
  for (let path = 0; path < paths; path += LANES) {
    if (stepsDone(stateOf(path)) !== totalSteps) return false;
  }
  return true;
}
