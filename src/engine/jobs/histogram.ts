// A value is binned by the leading bits of the 32-bit float (value + OFFSET), so a kernel needs no
// logarithm and the relative width of a bin is bounded. Bin 0 holds exactly 0, which one-sided
// functionals take with positive probability, and the last bin holds whatever is too large.
// Twins: `shaders/histogram.wgsl` and `engine/backends/cpu/assembly/histogram.ts`.

const OFFSET_EXPONENT = -6;
const OFFSET = 2 ** OFFSET_EXPONENT;
const BINS_PER_OCTAVE = 8192;

/** The number of bins that cover the values below about 2^topExponent. */
export function binsUpTo(topExponent: number): number {
  return (topExponent - OFFSET_EXPONENT) * BINS_PER_OCTAVE + 2;
}

export function binOf(value: number, bins: number): number {
  const octave = Math.floor(Math.log2(value / OFFSET + 1));
  const within = (value / OFFSET + 1) / 2 ** octave - 1;
  return Math.min(Math.ceil((octave + within) * BINS_PER_OCTAVE), bins - 1);
}

/** The largest value in a bin. */
export function upperEdge(bin: number): number {
  const octave = Math.floor(bin / BINS_PER_OCTAVE);
  return OFFSET * (2 ** octave * (1 + bin / BINS_PER_OCTAVE - octave) - 1);
}

// Under importance sampling, 64 bins side by side give up telling their values apart, and tell the path's weight
// instead: rounded at random to a power of 2, so that its mean stays. A path thus still adds 1 to one bin.

export const WEIGHT_CLASSES = 64;

/** The class of the weight 1. Class 0 has those so small that they count as 0. */
const UNIT_CLASS = 60;

/** The bins that take the place of so many plain ones. */
export function weightedBinsFor(bins: number): number {
  return (Math.ceil((bins - 1) / WEIGHT_CLASSES) + 1) * WEIGHT_CLASSES;
}

export function weightedBin(plain: number, weightClass: number, bins: number): number {
  return Math.min(Math.ceil(plain / WEIGHT_CLASSES) * WEIGHT_CLASSES, bins - WEIGHT_CLASSES) + weightClass;
}

/** `uniform` is a random number from 0 to 1. */
export function classOfWeight(weight: number, uniform: number): number {
  const below = Math.floor(Math.log2(weight));
  const exponent = weight / 2 ** below + uniform >= 2 ? below + 1 : below;
  return Math.min(Math.max(exponent + UNIT_CLASS, 0), WEIGHT_CLASSES - 1);
}

export function weightOfClass(weightClass: number): number {
  return weightClass === 0 ? 0 : 2 ** (weightClass - UNIT_CLASS);
}

/** The count in the bins before `end`. A run adds up a million bins for each batch, so four sums go side by side. */
export function countBefore(histogram: Uint32Array | Float64Array, end: number): number {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let bin = 0;
  for (; bin + 4 <= end; bin += 4) {
    a += histogram[bin];
    b += histogram[bin + 1];
    c += histogram[bin + 2];
    d += histogram[bin + 3];
  }
  for (; bin < end; bin++) a += histogram[bin];
  return a + b + c + d;
}
