// Draws every step of a path, eight to a generator call. Twins: `src/engine/backends/reference/scan.ts`
// and `src/engine/backends/cpu/assembly/scan.ts`; `src/engine/programs/scan.ts` works out the coefficients.
//
// A block of eight usually costs only its highest and lowest level, which bound every rise in it.
// Only when that bound passes the side's limit are the points weighed against the records. The
// limit, the least record · t^γ, can only grow, so a stale one is safe and the result is exact.
// Records start at their floors, so a path that stays low is hardly ever weighed.

@group(0) @binding(3) var<storage> blocks: array<Block>;

fn times(a: Eight, b: Eight) -> Eight {
  return Eight(a.early * b.early, a.late * b.late);
}

fn largest(values: Eight) -> f32 {
  let four = max(values.early, values.late);
  return max(max(four.x, four.y), max(four.z, four.w));
}

fn smallest(values: Eight) -> f32 {
  let four = min(values.early, values.late);
  return min(min(four.x, four.y), min(four.z, four.w));
}

fn runningSum(start: f32, steps: vec4f) -> vec4f {
  let first = start + steps.x;
  let second = first + steps.y;
  let third = second + steps.z;
  return vec4f(first, second, third, third + steps.w);
}

fn runningMinimum(start: f32, levels: vec4f) -> vec4f {
  let first = min(start, levels.x);
  let second = min(first, levels.y);
  let third = min(second, levels.z);
  return vec4f(first, second, third, min(third, levels.w));
}

fn weighBlock(family: u32, side: u32, levels: Eight, block: u32) {
  var rises = levels;
  if (family != CUSUM) {
    let early = runningMinimum(state.sides[side].lowest, levels.early);
    rises = Eight(levels.early - early, levels.late - runningMinimum(early.w, levels.late));
  }
  if (family == PAGE) { rises = times(rises, blocks[block].remaining); }

  var limit = 3e38;
  for (var gamma = 0u; gamma < GAMMAS; gamma++) {
    let record = max(state.sides[side].records[gamma], largest(times(rises, blocks[block].weights[gamma])));
    state.sides[side].records[gamma] = record;
    // A fall matters only if it beats the rises too.
    let toBeat = max(record, state.sides[risingSide(family)].records[gamma]);
    limit = min(limit, toBeat * blocks[block].limitFactors[gamma]);
  }
  state.sides[side].limit = limit;
}

fn scanSide(family: u32, side: u32, levels: Eight, low: f32, high: f32, block: u32) {
  let lowest = select(min(state.sides[side].lowest, low), 0.0, family == CUSUM);
  var bound = high - lowest;
  if (family == PAGE) { bound *= blocks[block].remaining.early.x; }
  if (bound > state.sides[side].limit) { weighBlock(family, side, levels, block); }
  state.sides[side].lowest = lowest;
}

fn scanFamily(family: u32, walk: Eight, block: u32) {
  if (sidesOf(family) == 0u) { return; }
  var levels = walk;
  if (family == PAGE) { levels = times(walk, blocks[block].inverse); }
  let low = smallest(levels);
  let high = largest(levels);
  scanSide(family, risingSide(family), levels, low, high, block);
  if (sidesOf(family) == 2u) {
    scanSide(family, risingSide(family) + 1u, Eight(-levels.early, -levels.late), -high, -low, block);
  }
}

// For four points from `first` on.
fn drifts(first: u32) -> vec4f {
  let steps = &parameters.tiltedPoints;
  return vec4f(drift((*steps)[first]), drift((*steps)[first + 1u]), drift((*steps)[first + 2u]), drift((*steps)[first + 3u]));
}

fn addLikelihoods(first: u32, walk: vec4f) {
  addLikelihood(parameters.tiltedPoints[first], walk.x);
  addLikelihood(parameters.tiltedPoints[first + 1u], walk.y);
  addLikelihood(parameters.tiltedPoints[first + 2u], walk.z);
  addLikelihood(parameters.tiltedPoints[first + 3u], walk.w);
}

// A generator call is one long chain of instructions. Made a block ahead, where there are registers
// for its words, it overlaps with the work on this block.
const AHEAD = SIDES <= 2u && SIDES * GAMMAS <= 12u;

@compute @workgroup_size(WORKGROUP)
fn scan(@builtin(global_invocation_id) id: vec3u) {
  if (!takePath(id.x)) { return; }
  if (dispatch.firstStep == 0u) { startPath(); } else { state = states[id.x]; }
  drawTilt();
  var nextWords = drawWords(POINT_STREAM, dispatch.firstStep / 8u);
  for (var block = 0u; block < dispatch.steps / 8u; block++) {
    let call = dispatch.firstStep / 8u + block;
    var words = nextWords;
    if (AHEAD) { nextWords = drawWords(POINT_STREAM, call + 1u); } else { words = drawWords(POINT_STREAM, call); }
    var steps = Eight(
      vec4f(normalPair(words.x), normalPair(words.y)),
      vec4f(normalPair(words.z), normalPair(words.w)),
    );
    if (!EVEN_STEPS) { steps = times(steps, blocks[block].spread); }
    if (TILTED) { steps = Eight(steps.early + drifts(8u * call), steps.late + drifts(8u * call + 4u)); }
    let early = runningSum(state.wiener, steps.early);
    let walk = Eight(early, runningSum(early.w, steps.late));
    state.wiener = walk.late.w;
    if (TILTED) {
      addLikelihoods(8u * call, walk.early);
      addLikelihoods(8u * call + 4u, walk.late);
    }

    scanFamily(PAGE, walk, block);
    scanFamily(CUSUM, walk, block);
    scanFamily(RANGE, walk, block);
    state.stepsDone += 8u;
  }
  countOrStore(id.x);
}
