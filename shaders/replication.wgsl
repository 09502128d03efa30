// The data of one replication, made as they are needed and never stored: any row can be drawn again
// from its counter. Twins: `src/model/replication.ts` and `src/engine/backends/cpu/assembly/replication.ts`.
// `src/engine/programs/replication.ts` works out the constants, by which a design pays only for what it has.

alias State = ReplicationState;

@group(0) @binding(4) var<storage> parameters: ReplicationParameters;

// The thread's design, the place of its state, and a copy of its model, so that no loop goes back to the buffer.
var<private> design: u32;
var<private> slot: u32;
var<private> model: Model;

// A kernel loads only the parts of the state that it needs, which keeps the rest out of registers.
var<private> stepsDone: u32;
var<private> cursor: Cursor;

// The row in hand: the own regressors, and then the response, less its mean without a change.
var<private> carried: array<f32, CARRIED>;

// Each row of workgroups has one design, which keeps its parameters in scalar registers.
fn takeReplication(thread: u32, workgroupRow: u32) -> bool {
  if (!takePath(thread)) { return false; }
  design = min(workgroupRow, DESIGNS - 1u);
  slot = design * dispatch.paths + thread;
  model = parameters.designs[design].model;
  stepsDone = states[slot].stepsDone;
  return true;
}

// The steps of this dispatch that fall within a stage of `length` steps, which differs between designs.
fn stepsWithin(length: u32) -> u32 {
  return min(max(length, dispatch.firstStep) - dispatch.firstStep, dispatch.steps);
}

fn has(mask: u32, index: u32) -> bool {
  return ((mask >> index) & 1u) != 0u;
}

// For each stream in use, the generator call that holds its next draw. The random regressors' come last.
const PAIRED = 0u;
const ERRORS = 1u;
const OUTLYING = 2u;
const NOISE = 3u;
const REGRESSORS = 4u;
var<private> calls: array<vec4u, REGRESSORS + RANDOM>;
var<private> hasCalls = false;

fn wordAt(reader: u32, stream: u32, index: u32, startsCall: bool) -> u32 {
  if (startsCall || !hasCalls) { calls[reader] = drawWords(stream, index / 4u); }
  let pair = select(calls[reader].xy, calls[reader].zw, (index & 2u) != 0u);
  return select(pair.x, pair.y, (index & 1u) != 0u);
}

fn normalAt(reader: u32, stream: u32, index: u32) -> f32 {
  let pair = normalPair(wordAt(reader, stream, index / 2u, index % 8u == 0u));
  return select(pair.x, pair.y, (index & 1u) != 0u);
}

// The filters of `src/model/error-processes.ts`. `index` counts from the start of the burn-in.
fn nextError(normal: f32, index: u32) -> f32 {
  var innovation = normal;
  if (TRANSFORMED) { innovation = transformScore(normal); }
  if (RESAMPLED > 0u) {
    innovation = parameters.scores[wordAt(ERRORS, RESAMPLING_STREAM, index, index % 4u == 0u) % max(RESAMPLED, 1u)];
  }
  if (GARCH_ERRORS) {
    // With σ² = 1 + excess, and σ² ← 1 − α − β + (α z² + β) σ².
    let square = model.errorShock * innovation * innovation;
    innovation *= sqrt(max(1.0 + cursor.errorExcess, 0.0));
    cursor.errorExcess = square - model.errorShock + (square + model.errorMemory) * cursor.errorExcess;
  }
  if (OUTLIERS && normalAt(OUTLYING, OUTLIER_STREAM, index) > model.outlierScore) { innovation *= model.outlierSize; }
  if (OUTLIERS || NOISY || AR_TERMS + MA_TERMS > 0u) {
    innovation *= select(model.innovation, model.firstInnovation, index == 0u);
  }

  // Each loop also moves its earlier values one place on.
  var error = innovation;
  for (var i = 0u; i < MA_TERMS; i++) { // unrolled
    let lag = MA_TERMS - 1u - i;
    error += model.ma[lag] * cursor.innovations[lag];
    cursor.innovations[lag] = select(cursor.innovations[max(lag, 1u) - 1u], innovation, lag == 0u);
  }
  for (var i = 0u; i < AR_TERMS; i++) { // unrolled
    let lag = AR_TERMS - 1u - i;
    error += model.ar[lag] * cursor.errors[lag];
    cursor.errors[lag] = select(cursor.errors[max(lag, 1u) - 1u], error, lag == 0u);
  }
  if (NOISY) { error += model.noise * normalAt(NOISE, NOISE_STREAM, index); }
  return error;
}

fn nextRegressor(regressor: u32, normal: f32) -> f32 {
  let before = cursor.regressors[regressor];
  if (has(GARCH, regressor)) {
    cursor.regressors[regressor] = model.shock * (normal * normal - 1.0) + model.memory * before;
    return sqrt(max(1.0 + before, 0.0)) * normal;
  }
  if (!has(WALK, regressor)) { return normal; }
  cursor.regressors[regressor] += normal;
  return before + normal;
}

// Fills `carried`. Rows must be asked for in order, and `drawn` also counts those that start the lags.
// `moved` is as in `MonitoredRow`.
fn observe(drawn: u32, isChanged: bool, moved: f32) {
  var normals: vec2f;
  if (FIRST_IS_RANDOM || RESAMPLED == 0u) { normals = normalPair(wordAt(PAIRED, DATA_STREAM, drawn, drawn % 4u == 0u)); }
  for (var i = 0u; i < RANDOM; i++) { // unrolled
    var normal = normals.x;
    if (i > 0u || !FIRST_IS_RANDOM) { normal = normalAt(REGRESSORS + i, u32(model.regressors[i].stream), drawn); }
    carried[i] = nextRegressor(i, normal);
  }
  var response = nextError(normals.y, BURN_IN + drawn);
  let change = model.shift + select(moved, model.slope * carried[0], FIRST_IS_RANDOM) + model.spread * response;
  response = select(response, response + change, isChanged);
  carried[OWN] = response;

  // Taking a multiple of another regressor off a lag changes no fit. So the lags leave out what the
  // shared regressors add, and the present height of a walk, which would cost them digits.
  var height = 0.0;
  for (var i = 0u; i < RANDOM; i++) { // unrolled
    response += model.regressors[i].loading * carried[i];
    if (has(WALK, i)) { height = model.regressors[i].loading * carried[i]; }
  }
  for (var i = 0u; i < RESPONSE_LAGS; i++) { // unrolled
    let lag = RESPONSE_LAGS - 1u - i;
    carried[RANDOM + lag] = cursor.responses[lag] - height;
    cursor.responses[lag] = select(cursor.responses[max(lag, 1u) - 1u], response, lag == 0u);
  }
  hasCalls = true;
}
