// Draws a path at the ends of segments, and samples its extremes between them; `docs/bridge.md` has
// the derivation. Twins: `src/engine/backends/reference/bridge.ts` and `src/engine/backends/cpu/assembly/bridge.ts`;
// `src/engine/programs/bridge.ts` works out the coefficients.

@group(0) @binding(3) var<storage> segments: array<Segment>;

// What all sides need of the segment in hand.
struct Crossing {
  // √(t at the start / t at the end), which turns a value held in the last segment's unit into this one's.
  decay: f32,
  // The standard deviation and the variance of W's increment.
  spread: f32,
  variance: f32,
  // The factor by which 1 − t shrinks.
  pull: f32,
  shortfall: vec2f,
  segment: u32,
}

// A bridge from p to r has the extremes ½(p + r ± reach).
fn reach(p: f32, r: f32, spread: f32) -> f32 {
  return sqrt(fma(p - r, p - r, spread));
}

// Moves the side's running minimum on, and gives the rise above the old one at both ends of the segment.
// `ends` is the side's own W, and `draw` the exponential for its minimum.
fn followLowest(family: u32, side: u32, ends: vec2f, draw: f32, crossing: Crossing) -> vec2f {
  let pull = select(1.0, crossing.pull, family == PAGE);
  let lowest = state.sides[side].lowest * crossing.decay * vec2f(1.0, pull);
  if (family != CUSUM) {
    let p = (ends.x + crossing.shortfall.x) * pull;
    let r = ends.y + crossing.shortfall.y;
    state.sides[side].lowest = min(lowest.y, 0.5 * (p + r - reach(p, r, crossing.variance * pull * draw)));
  }
  return ends - crossing.shortfall - lowest;
}

// A bridge passes a line if an end is above it, or if the gaps at its ends multiply to less than a
// quarter of variance × draw: the formula for its maximum, squared out. So most segments need no root.
fn passesFloor(side: u32, rise: vec2f, draw: f32, crossing: Crossing) -> bool {
  let gaps = segments[crossing.segment].floorLines[side] / sigmaRatio() - rise;
  return max(gaps.x, 0.0) * gaps.y <= 0.25 * crossing.variance * draw;
}

fn weigh(side: u32, gamma: u32, rise: vec2f, draw: f32, weights: vec3f) {
  let p = rise.x * weights.x;
  let r = rise.y * weights.y;
  state.sides[side].records[gamma] = max(state.sides[side].records[gamma], p + r + reach(p, r, weights.z * draw));
}

// `draws` are the exponentials for the maxima and the minima of W.
fn crossFamily(family: u32, ends: vec2f, draws: vec2f, crossing: Crossing) {
  if (sidesOf(family) == 0u) { return; }
  let side = risingSide(family);
  let twoSided = sidesOf(family) == 2u;
  let rise = followLowest(family, side, ends, draws.y, crossing);
  var fall: vec2f;
  if (twoSided) { fall = followLowest(family, side + 1u, -ends, draws.x, crossing); }

  // With one γ, weighing a segment takes no longer than testing it.
  var passes = GAMMAS == 1u || passesFloor(side, rise, draws.x, crossing);
  if (twoSided) { passes |= passesFloor(side + 1u, fall, draws.y, crossing); }
  if (!passes) { return; }
  for (var gamma = 0u; gamma < GAMMAS; gamma++) {
    let weights = segments[crossing.segment].weights[gamma];
    weigh(side, gamma, rise, draws.x, weights);
    if (twoSided) { weigh(side + 1u, gamma, fall, draws.y, weights); }
  }
}

@compute @workgroup_size(WORKGROUP)
fn bridge(@builtin(global_invocation_id) id: vec3u) {
  if (!takePath(id.x)) { return; }
  if (dispatch.firstStep == 0u && !SCANNED) { startPath(); } else { state = states[id.x]; }
  if (dispatch.firstStep == 0u) {
    for (var side = 0u; side < SIDES; side++) {
      if (side < PAGE_SIDES) { state.sides[side].lowest *= parameters.handover; }
    }
  }

  drawTilt();

  // Each is used from the front, and refilled when it runs out.
  var normalWords: vec4u;
  var extremeWords: vec4u;
  var normals: vec2f;
  for (var segment = 0u; segment < dispatch.steps; segment++) {
    let step = dispatch.firstStep + segment;
    if (step % 8u == 0u) { normalWords = drawWords(SEGMENT_STREAM, step / 8u); }
    if (step % 4u == 0u) { extremeWords = drawWords(EXTREME_STREAM, step / 4u); }
    if (step % 2u == 0u) {
      normals = normalPair(normalWords.x);
      normalWords = normalWords.yzwx;
    }
    let motion = segments[segment].motion;
    let crossing = Crossing(motion.x, motion.y, motion.z, motion.w, segments[segment].shortfall, segment);
    let draws = exponentialPair(extremeWords.x);
    let start = state.wiener * crossing.decay;
    if (TILTED) { normals.x += drift(parameters.tiltedSegments[step]); }
    state.wiener = fma(normals.x, crossing.spread, start);
    if (TILTED) { addLikelihood(parameters.tiltedSegments[step], state.wiener); }
    extremeWords = extremeWords.yzwx;
    normals = normals.yx;

    crossFamily(PAGE, vec2f(start, state.wiener), draws, crossing);
    crossFamily(CUSUM, vec2f(start, state.wiener), draws, crossing);
    crossFamily(RANGE, vec2f(start, state.wiener), draws, crossing);
    state.stepsDone++;
  }
  countOrStore(id.x);
}
