// Twin: `engine/jobs/histogram.ts`.
import { bins, counts, WAVE } from "./host";
import { add, all } from "./lanes";

const OFFSET_BITS = 0x3c800000;

function addAt(address: usize, paths: i32 = 1): void {
  store<u32>(address, load<u32>(address) + paths);
}

export function countBin(histogram: i32, bin: i32, paths: i32 = 1): void {
  addAt(counts + 4 * (histogram * bins + bin), paths);
}

export function binsOf(values: v128): v128 {
  const above = i32x4.sub(add(values, all(1.0 / 64)), i32x4.splat(OFFSET_BITS - 1023));
  return i32x4.min_u(i32x4.shr_u(above, 10), i32x4.splat(bins - 1));
}

export function classesOfWeights(weights: v128, roundingBits: v128): v128 {
  const exponent = i32x4.shr_u(i32x4.add(weights, roundingBits), 23);
  return i32x4.sub(i32x4.min_u(i32x4.max_u(exponent, i32x4.splat(67)), i32x4.splat(130)), i32x4.splat(67));
}

export function weightedBins(plain: v128, weightClasses: v128): v128 {
  const level = v128.and(i32x4.add(plain, i32x4.splat(63)), i32x4.splat(~63));
  return i32x4.add(i32x4.min_u(level, i32x4.splat(bins - 64)), weightClasses);
}

/** The bins of paths in the wave, for `countBins`. */
export const binList = memory.data(WAVE * 4, 16);

/** A tight loop that knows four addresses before it writes to any, so that their cache misses overlap. */
export function countBins(histogram: i32, listed: i32): void {
  const base = counts + 4 * histogram * bins;
  const end = binList + 4 * listed;
  let list = binList;
  for (; list + 16 <= end; list += 16) {
    const a = base + 4 * load<u32>(list);
    const b = base + 4 * load<u32>(list, 4);
    const c = base + 4 * load<u32>(list, 8);
    const d = base + 4 * load<u32>(list, 12);
    addAt(a);
    addAt(b);
    addAt(c);
    addAt(d);
  }
  for (; list < end; list += 4) addAt(base + 4 * load<u32>(list));
}
