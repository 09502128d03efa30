// Draws a path at the ends of segments, and samples its extremes between them; `docs/bridge.md` has
// the derivation. Twins: `src/engine/backends/reference/bridge.ts` and `src/engine/backends/cpu/assembly/bridge.ts`;
// `src/engine/programs/bridge.ts` works out the coefficients.

// 1/(2g) at both ends, for the line g that stands in for t^γ. Zeros where the segment cannot matter.
struct Weights {
  start: f32,
  end: f32,
  variance: f32,
}

// In units of √t at the segment's end.
struct Segment {
  // The unit before, in this one.
  decay: f32,
  spread: f32,
  variance: f32,
  // The factor by which 1 − t shrinks.
  pull: f32,
  // The continuity correction, for a setting of single points.
  startShortfall: f32,
  endShortfall: f32,
  weights: array<Weights, GAMMAS>,
}

@group(0) @binding(3) var<storage> segments: array<Segment>;

// A bridge from p to r has the extremes ½(p + r ± reach).
fn reach(p: f32, r: f32, spread: f32) -> f32 {
  return sqrt(fma(p - r, p - r, spread));
}

// `ends` is the side's own W; `draws` are the exponentials for its maxima and its minima.
fn crossSide(family: u32, side: u32, ends: vec2f, draws: vec2f, segment: u32) {
  let shortfall = vec2f(segments[segment].startShortfall, segments[segment].endShortfall);
  let pull = select(1.0, segments[segment].pull, family == PAGE);
  let lowest = state.sides[side].lowest * segments[segment].decay * vec2f(1.0, pull);

  let rise = ends - shortfall - lowest;
  for (var gamma = 0u; gamma < GAMMAS; gamma++) {
    let weights = segments[segment].weights[gamma];
    let p = rise.x * weights.start;
    let r = rise.y * weights.end;
    state.sides[side].records[gamma] = max(state.sides[side].records[gamma], p + r + reach(p, r, weights.variance * draws.x));
  }

  if (family != CUSUM) {
    let p = (ends.x + shortfall.x) * pull;
    let r = ends.y + shortfall.y;
    state.sides[side].lowest = min(lowest.y, 0.5 * (p + r - reach(p, r, segments[segment].variance * pull * draws.y)));
  }
}

fn crossFamily(family: u32, ends: vec2f, draws: vec2f, segment: u32) {
  if (sidesOf(family) >= 1u) { crossSide(family, risingSide(family), ends, draws, segment); }
  if (sidesOf(family) == 2u) { crossSide(family, risingSide(family) + 1u, -ends, draws.yx, segment); }
}

@compute @workgroup_size(WORKGROUP)
fn bridge(@builtin(global_invocation_id) id: vec3u) {
  if (!takePath(id.x)) { return; }
  if (dispatch.firstStep == 0u) {
    for (var side = 0u; side < SIDES; side++) {
      if (side < PAGE_SIDES) { state.sides[side].lowest *= parameters.handover; }
    }
  }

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
    let draws = exponentialPair(extremeWords.x);
    let start = state.wiener * segments[segment].decay;
    state.wiener = fma(normals.x, segments[segment].spread, start);
    extremeWords = extremeWords.yzwx;
    normals = normals.yx;

    crossFamily(PAGE, vec2f(start, state.wiener), draws, segment);
    crossFamily(CUSUM, vec2f(start, state.wiener), draws, segment);
    crossFamily(RANGE, vec2f(start, state.wiener), draws, segment);
    state.stepsDone++;
  }
  states[id.x] = state;
}
