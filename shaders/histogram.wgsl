// Twin: `src/engine/jobs/histogram.ts`, which explains the bins.

@group(0) @binding(2) var<storage, read_write> counts: array<atomic<u32>>;

const OFFSET = 0x1p-6f;

// `place` runs over the bins of the program's histograms, one histogram after another.
fn count(place: u32) {
  atomicAdd(&counts[dispatch.firstCount + place], 1u);
}

// Positive floats are ordered as their bits are, and dropping 10 of the 23 leaves 8,192 bins an octave.
fn binOf(value: f32) -> u32 {
  let above = bitcast<u32>(value + OFFSET) - bitcast<u32>(OFFSET);
  return min((above + 1023u) >> 10u, dispatch.bins - 1u);
}

// 23 random bits added to a float's fraction carry into its exponent as often as keeps the mean.
fn classOfWeight(weight: f32, roundingBits: u32) -> u32 {
  return clamp((bitcast<u32>(weight) + roundingBits) >> 23u, 67u, 130u) - 67u;
}

fn weightedBin(plain: u32, weightClass: u32) -> u32 {
  return min((plain + 63u) & ~63u, dispatch.bins - 64u) + weightClass;
}
