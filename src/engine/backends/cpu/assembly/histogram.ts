// Twin: `simulation/histogram.ts`.
import { bins, counts, paths, WAVE } from "./host";
import { add, all } from "./lanes";

const OFFSET_BITS = 0x3c800000;

export function countBin(histogram: i32, bin: i32): void {
  const address = counts + 4 * (histogram * bins + bin);
  store<u32>(address, load<u32>(address) + 1);
}

export function binsOf(values: v128): v128 {
  const above = i32x4.sub(add(values, all(1.0 / 64)), i32x4.splat(OFFSET_BITS - 1023));
  return i32x4.min_u(i32x4.shr_u(above, 10), i32x4.splat(bins - 1));
}

/** The bin of each path in the wave, for `countBins`. */
export const binList = memory.data(WAVE * 4, 16);

/** A tight loop, so that the processor can overlap the cache misses. */
export function countBins(histogram: i32): void {
  const base = counts + 4 * histogram * bins;
  for (let list = binList, end = binList + 4 * paths; list < end; list += 4) {
    const address = base + 4 * load<u32>(list);
    store<u32>(address, load<u32>(address) + 1);
  }
}
