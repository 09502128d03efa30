// The draws of one group of paths. Twin: `random/streams.ts`.
import { firstPath, seedHigh, seedLow, stride, WINDOW } from "./host";
import { setVector } from "./lanes";
import { counter, fillWords, setKey } from "./threefry";
import { fillExponentials, fillNormals } from "./variates";

export let POINT_STREAM: u32 = 0;
export let SEGMENT_STREAM: u32 = 0;
export let EXTREME_STREAM: u32 = 0;
export let SCALE_STREAM: u32 = 0;
export let TILT_STREAM: u32 = 0;
export let STUDY_STREAM: u32 = 0;
export let CALIBRATION_STREAM: u32 = 0;

const words = memory.data((WINDOW + 16) * 16, 16);

export function useSeed(): void {
  setKey(seedLow, seedHigh, 0, 0);
}

/** Later draws are for the four paths that start at this place in the batch. */
export function usePaths(path: i32): void {
  const step = <i64>stride;
  const a = <i64>firstPath + <i64>path * step;
  const b = a + step;
  const c = b + step;
  const d = c + step;
  // Stored as whole vectors: loading one that was stored lane by lane would stall.
  setVector(counter, 0, i32x4(<i32>a, <i32>b, <i32>c, <i32>d));
  setVector(counter, 1, i32x4(<i32>(a >> 32), <i32>(b >> 32), <i32>(c >> 32), <i32>(d >> 32)));
}

/** Writes the words behind `count` variates, from variate number `first`, and gives their address. */
export function drawWords(stream: u32, first: i32, count: i32): usize {
  setVector(counter, 2, i32x4.splat(stream));
  const skipped = first & 7;
  fillWords(words, first >> 3, (skipped + count + 7) >> 3);
  return words + 8 * skipped;
}

/** `first` must be even. */
export function drawNormals(into: usize, stream: u32, first: i32, count: i32): void {
  fillNormals(into, drawWords(stream, first, count), (count + 1) >> 1);
}

export function drawExponentials(into: usize, stream: u32, first: i32, count: i32): void {
  fillExponentials(into, drawWords(stream, first, count), count >> 1);
}
