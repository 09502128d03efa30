// Twin: `src/engine/jobs/histogram.ts`, which explains the bins.

@group(0) @binding(2) var<storage, read_write> counts: array<atomic<u32>>;

const OFFSET = 0x1p-6f;

fn countBin(histogram: u32, bin: u32) {
  atomicAdd(&counts[dispatch.firstCount + histogram * dispatch.bins + bin], 1u);
}

fn countValue(histogram: u32, value: f32) {
  let above = bitcast<u32>(value + OFFSET) - bitcast<u32>(OFFSET);
  countBin(histogram, min((above + 1023u) >> 10u, dispatch.bins - 1u));
}
