// The data of one replication, made as it is needed and never stored: any row can be drawn again
// from its counter. Twins: `src/backends/reference/study.ts` and
// `src/backends/cpu/assembly/replication.ts`; `src/kernels/study.ts` works out the parameters.

const SERIES = countOneBits(PLAIN_DETECTORS) + countOneBits(SQUARED_DETECTORS);

struct Parameters {
  train: f32,
  lags: f32,
  // What a sum of squares is divided by to give scale².
  divisor: f32,
  // The GARCH recursion.
  shock: f32,
  memory: f32,
  // The errors' AR(1) recursion.
  persistence: f32,
  innovation: f32,
  // What the change adds to the response.
  shift: f32,
  slope: f32,
  thresholds: array<f32, GAMMAS * SERIES * ALPHAS>,
  // Student's t as a function of a normal score.
  scores: array<f32>,
}

@group(0) @binding(4) var<storage> parameters: Parameters;

// The words of a replication's state.
const STEPS_DONE = 0u;
const LEAD = 1u;
const SUMS = 3u;
const REPLAY = 8u;
const TRAIL = 10u;
const WINDOWS = 12u;
const SQUARES = 14u;
const CORRECTION = 16u;
const RUNNING_SUMS = 17u;
const WATCHES = 19u;

// A place in the data.
struct Cursor {
  words: vec4u,
  // σ² less its mean, in units of that mean, so that it starts at 0.
  excess: f32,
  error: f32,
}

// Both have mean 0 and variance 1.
struct Observation {
  regressor: f32,
  error: f32,
}

fn loadPair(word: u32) -> vec2f {
  return vec2f(loadFloat(word), loadFloat(word + 1u));
}

fn storePair(word: u32, pair: vec2f) {
  storeFloat(word, pair.x);
  storeFloat(word + 1u, pair.y);
}

fn loadCursor(word: u32, row: u32) -> Cursor {
  return Cursor(drawWords(DATA_STREAM, row / 4u), loadFloat(word), loadFloat(word + 1u));
}

fn storeCursor(word: u32, cursor: Cursor) {
  storePair(word, vec2f(cursor.excess, cursor.error));
}

// Rows, numbered from 0, must be asked for in order.
fn observe(cursor: ptr<function, Cursor>, row: u32) -> Observation {
  if (row % 4u == 0u) { cursor.words = drawWords(DATA_STREAM, row / 4u); }
  let pair = select(cursor.words.xy, cursor.words.zw, (row & 2u) != 0u);
  var z = normalPair(select(pair.x, pair.y, (row & 1u) != 0u));
  if (STUDENT) { z.y = transformScore(z.y); }

  let regressor = sqrt(max(1.0 + cursor.excess, 0.0)) * z.x;
  cursor.excess = parameters.shock * (z.x * z.x - 1.0) + parameters.memory * cursor.excess;
  cursor.error = parameters.persistence * cursor.error + select(parameters.innovation, 1.0, row == 0u) * z.y;
  return Observation(regressor, cursor.error);
}
