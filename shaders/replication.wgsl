// The data of one replication, made as it is needed and never stored: any row can be drawn again
// from its counter. Twins: `src/engine/backends/reference/study.ts` and
// `src/engine/backends/cpu/assembly/replication.ts`; `src/engine/programs/study.ts` works out the parameters.

const SERIES = countOneBits(PLAIN_DETECTORS) + countOneBits(SQUARED_DETECTORS);

struct Model {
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
}

struct Parameters {
  model: Model,
  thresholds: array<f32, GAMMAS * SERIES * ALPHAS>,
  // Student's t as a function of a normal score.
  scores: array<f32>,
}

@group(0) @binding(4) var<storage> parameters: Parameters;

// A copy made by each entry point, so that its loop need not go back to the buffer.
var<private> model: Model;

// The recursions' memory at a place in the data.
struct Cursor {
  // σ² less its mean, in units of that mean, so that it starts at 0.
  excess: f32,
  error: f32,
}

// One detector on one kind of residual.
struct DetectorState {
  // The running extremes of Q, or of Q/(m + k) for `range`.
  lowest: f32,
  highest: f32,
  // The lowest open boundary, when last looked at.
  limit: f32,
  // A bit for each γ and α.
  stopped: u32,
}

// From `windows` on, a pair holds a value for the plain residuals in x and for their squares in y.
struct State {
  stepsDone: u32,
  // What rounding left in the mean square, which the monitor would add up row after row.
  correction: f32,
  // For training and then monitoring; for the second pass over training; and L + 1 rows behind that.
  lead: Cursor,
  replay: Cursor,
  trail: Cursor,
  // Over the training rows: Σu, Σε; Σu², Σε²; Σuε.
  sums: vec2f,
  sumsOfSquares: vec2f,
  sumOfProducts: f32,
  windows: vec2f,
  windowSquares: vec2f,
  cumulative: vec2f,
  watches: array<DetectorState, SERIES>,
}

// A cursor in use, with the generator call that holds its next row.
struct Reader {
  cursor: Cursor,
  words: vec4u,
}

fn readerAt(cursor: Cursor, row: u32) -> Reader {
  return Reader(cursor, drawWords(DATA_STREAM, row / 4u));
}

// The regressor u and the error ε, each with mean 0 and variance 1. Rows must be asked for in order.
fn observe(reader: ptr<function, Reader>, row: u32) -> vec2f {
  if (row % 4u == 0u) { (*reader).words = drawWords(DATA_STREAM, row / 4u); }
  let pair = select((*reader).words.xy, (*reader).words.zw, (row & 2u) != 0u);
  var z = normalPair(select(pair.x, pair.y, (row & 1u) != 0u));
  if (STUDENT) { z.y = transformScore(z.y); }

  let before = (*reader).cursor;
  let excess = model.shock * (z.x * z.x - 1.0) + model.memory * before.excess;
  let error = model.persistence * before.error + select(model.innovation, 1.0, row == 0u) * z.y;
  (*reader).cursor = Cursor(excess, error);
  return vec2f(sqrt(max(1.0 + before.excess, 0.0)) * z.x, error);
}
