// The peak of the multiscale detector on standard normal errors. Twins: `src/engine/backends/reference/multiscale.ts`
// and `src/engine/backends/cpu/assembly/multiscale.ts`; `src/engine/programs/multiscale.ts` works out the steps.
//
// A step draws the sum of one block of rows. Level j has blocks 2ʲ times as long, and keeps the monitored
// errors' sum at the ends of its last seven. Q(k)(1 − l/n) − Q(k − l) is the sum of the last l errors less
// l times the mean of all n, and in that form no large numbers cancel.

alias State = MultiscalePath;

@group(0) @binding(3) var<storage> steps: array<MultiscaleStep>;
@group(0) @binding(4) var<storage> parameters: MultiscaleParameters;

// Under importance sampling, the path's entry of `pushes` times ξ/τ, and the bits that round its weight.
// `src/engine/jobs/multiscale-tilt.ts` explains it. Each dispatch draws them again, which costs no state.
var<private> push: vec4f;
var<private> roundingBits: u32;

fn drawPush() {
  let words = drawWords(TILT_STREAM, 0u);
  let entry = parameters.pushes[words.y >> 20u];
  push = vec4f(entry.xy, entry.zw * normalPair(words.x).x);
  roundingBits = words.z >> 9u;
}

// The mean of the error in a monitored row.
fn meanAt(row: f32) -> f32 {
  return select(select(0.0, push.w, row <= push.y), push.z, row <= push.x);
}

fn startPath() {
  let words = drawWords(EXTREME_STREAM, 0u);
  let scores = normalPair(words.x);
  state.rise = transformScore(scores.x);
  state.fall = transformScore(scores.y);
  state.trainingSum = parameters.trainingSpread * (normalPair(words.y).x + parameters.trainingSpread * push.z);
}

// `terms` numbers the windows' entry among the step's.
fn record(values: vec4f, step: u32, terms: u32) {
  state.rise = max(state.rise, max(max(values.x, values.y), max(values.z, values.w)));
  state.fall = max(state.fall, -min(min(values.x, values.y), min(values.z, values.w)));
  if (!TILTED) { return; }
  let own = steps[step].terms[terms];
  // The cap keeps the sum finite, and only touches paths whose weight counts as 0.
  state.likelihood += dot(exp2(min(own.gains * values * values + own.logChances, vec4f(100.0))), vec4f(1.0));
}

fn countPeak(histogram: u32, peak: f32) {
  var bin = binOf(peak);
  if (TILTED) { bin = weightedBin(bin, classOfWeight(1.0 / state.likelihood, roundingBits)); }
  count(histogram * dispatch.bins + bin);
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
  record((state.sum - sums.far - blocks * expected) * steps[step].factors[level], step, level + 1u);
  state.levels[level] = EarlierSums(vec3f(state.sum, sums.near.xy), vec4f(sums.near.z, sums.far.xyz));
}

fn takeStep(step: u32, normal: f32) {
  if (steps[step].doubles != 0.0) {
    for (var level = 0u; level < DRAWN_LEVELS; level++) { moveDown(level); } // unrolled
  }
  let spread = steps[step].spread;
  state.sum += spread * select(normal, normal + spread * meanAt(steps[step].end), TILTED);
  let expected = (state.trainingSum + state.sum) * steps[step].share;
  if (steps[step].short.x != 0.0) {
    record(((state.sum - state.levels[0].near - vec3f(1.0, 2.0, 3.0) * expected) * steps[step].short).xyzz, step, 0u);
  }
  for (var level = 0u; level < DRAWN_LEVELS; level++) { endBlock(level, step, expected); } // unrolled
}

@compute @workgroup_size(WORKGROUP)
fn multiscale(@builtin(global_invocation_id) id: vec3u) {
  if (!takePath(id.x)) { return; }
  if (TILTED) { drawPush(); }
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
  countPeak(0u, state.rise);
  countPeak(1u, max(state.rise, state.fall));
}
