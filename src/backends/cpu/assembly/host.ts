// What the host sets before it calls a stage. Twin: `shaders/dispatch.wgsl`.
import { VECTOR } from "./lanes";

export const seedLow: u32 = 0;
export const seedHigh: u32 = 0;
export const firstPath: f64 = 0;
export const stride: f64 = 1;
export const paths: i32 = 0;
export const firstStep: i32 = 0;
export const steps: i32 = 0;
export const bins: i32 = 0;
export const totalSteps: i32 = 0;
export const stateWords: i32 = 0;

export const rows: usize = 0;
export const parameters: usize = 0;
export const states: usize = 0;
export const counts: usize = 0;

export const GAMMAS: i32 = 0;
export const EVEN_STEPS = false;

/** The most steps in one call. Their draws then fit the first-level cache. */
export const WINDOW = 480;

/** The most paths in one call: enough to spread a window's set-up, few enough to stay in cache. */
export const WAVE = 1024;

export function stateOf(path: i32): usize {
  return states + <usize>((path >> 2) * stateWords) * VECTOR;
}
