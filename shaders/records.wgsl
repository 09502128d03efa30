// The state of a Wiener path, which `scan` and `bridge` advance and `finish.wgsl` counts.
//
// The functionals of Fremdt's Theorems 1 and 2, the ordinary CUSUM's and the range are all built from
// the rise of W above a running minimum, in one of three families:
//   page   the minimum of W/(1 − s), times 1 − t
//   cusum  0
//   range  the minimum of W
// A fall of W is a rise of −W. A family follows rises only (one side) or both (two sides), and its
// two-sided functional is the larger of its sides' records.

const PAGE = 0u;
const CUSUM = 1u;
const RANGE = 2u;

alias State = PathState;

@group(0) @binding(4) var<storage> parameters: PathParameters;

fn sidesOf(family: u32) -> u32 {
  return vec3u(PAGE_SIDES, CUSUM_SIDES, RANGE_SIDES)[family];
}

// The falling side, if there is one, comes next.
fn risingSide(family: u32) -> u32 {
  return vec3u(0u, PAGE_SIDES, PAGE_SIDES + CUSUM_SIDES)[family];
}

// Draws σ/σ̂ and starts the records at the floors, which apply to record × σ/σ̂.
fn startPath() {
  state.sigmaRatio = 1.0;
  if (ESTIMATED_SIGMA) { state.sigmaRatio = transformScore(normalPair(drawWords(SCALE_STREAM, 0u).x).x); }
  for (var side = 0u; side < SIDES; side++) {
    for (var gamma = 0u; gamma < GAMMAS; gamma++) {
      state.sides[side].records[gamma] = parameters.floors[side][gamma] / sigmaRatio();
    }
  }
}

// With σ known this is a constant, and takes no register.
fn sigmaRatio() -> f32 {
  return select(1.0, state.sigmaRatio, ESTIMATED_SIGMA);
}
