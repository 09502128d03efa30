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
