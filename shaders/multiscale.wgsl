// The peak of the multiscale detector on standard normal errors. Twins: `src/engine/backends/reference/multiscale.ts`
// and `src/engine/backends/cpu/assembly/multiscale.ts`; `src/engine/programs/multiscale.ts` works out the steps.
//
// A step draws the sum of one block of rows. Level j has blocks 2ʲ times as long, and keeps the monitored
// errors' sum at the ends of its last seven. Q(k)(1 − l/n) − Q(k − l) is the sum of the last l errors less
// l times the mean of all n, and in that form no large numbers cancel.

alias State = MultiscalePath;

@group(0) @binding(3) var<storage> steps: array<MultiscaleStep>;
@group(0) @binding(4) var<storage> parameters: MultiscaleParameters;

fn startPath() {
  let words = drawWords(EXTREME_STREAM, 0u);
  let scores = normalPair(words.x);
  state.rise = transformScore(scores.x);
  state.fall = transformScore(scores.y);
  state.trainingSum = parameters.trainingSpread * normalPair(words.y).x;
}

fn record(values: vec4f) {
  state.rise = max(state.rise, max(max(values.x, values.y), max(values.z, values.w)));
  state.fall = max(state.fall, -min(min(values.x, values.y), min(values.z, values.w)));
}

// Each level takes the place of the one below.
fn moveDown(level: u32) {
  if (level > 0u) { state.levels[max(level, 1u) - 1u] = state.levels[level]; }
  state.levels[level] = EarlierSums();
}

// `expected` is what the mean of all rows gives the shortest block.
fn endBlock(level: u32, step: u32, expected: f32) {
  if (f32(level) >= steps[step].ending) { return; }
  let sums = state.levels[level];
  let blocks = vec4f(4.0, 5.0, 6.0, 7.0) * f32(1u << level);
  record((state.sum - sums.far - blocks * expected) * steps[step].factors[level]);
  state.levels[level] = EarlierSums(vec3f(state.sum, sums.near.xy), vec4f(sums.near.z, sums.far.xyz));
}

fn takeStep(step: u32, normal: f32) {
  if (steps[step].doubles != 0.0) {
    for (var level = 0u; level < DRAWN_LEVELS; level++) { moveDown(level); } // unrolled
  }
  state.sum += steps[step].spread * normal;
  let expected = (state.trainingSum + state.sum) * steps[step].share;
  if (steps[step].short.x != 0.0) {
    record(((state.sum - state.levels[0].near - vec3f(1.0, 2.0, 3.0) * expected) * steps[step].short).xyzz);
  }
  for (var level = 0u; level < DRAWN_LEVELS; level++) { endBlock(level, step, expected); } // unrolled
}

@compute @workgroup_size(WORKGROUP)
fn multiscale(@builtin(global_invocation_id) id: vec3u) {
  if (!takePath(id.x)) { return; }
  if (dispatch.firstStep == 0u) { startPath(); } else { state = states[id.x]; }
  var words: vec4u;
  var normals: vec2f;
  for (var step = 0u; step < dispatch.steps; step++) {
    // A generator call gives four words, and a word two normals.
    if (step % 8u == 0u) { words = drawWords(POINT_STREAM, (dispatch.firstStep + step) / 8u); }
    if (step % 2u == 0u) {
      normals = normalPair(words.x);
      words = words.yzwx;
    }
    takeStep(step, normals[step % 2u]);
    state.stepsDone++;
  }
  if (state.stepsDone != dispatch.totalSteps) {
    states[id.x] = state;
    return;
  }
  count(binOf(state.rise));
  count(dispatch.bins + binOf(max(state.rise, state.fall)));
}
