// The data of one replication, made as it is needed and never stored: any row can be drawn again
// from its counter. Twins: `src/engine/backends/reference/study.ts` and
// `src/engine/backends/cpu/assembly/replication.ts`; `src/engine/programs/study.ts` works out the parameters.

// A pair is one detector on one kind of residual. Each mask has a bit for each detector that is wanted.
const PAIRS = countOneBits(PLAIN_DETECTORS) + countOneBits(SQUARED_DETECTORS);

struct Model {
  train: f32,
  lags: f32,
  // What a sum of squares is divided by to give scale².
  divisor: f32,
  // The regressor's GARCH recursion (Fremdt, section 4.1), σ² = ω + α z² + β σ². With σ² in units of its
  // mean it is excess = shock · (z² − 1) + memory · excess, so that ω drops out.
  shock: f32,
  memory: f32,
  // The errors' AR(1) recursion: φ, and the √(1 − φ²) that keeps their variance at 1.
  persistence: f32,
  innovation: f32,
  // What the change adds to the response.
  shift: f32,
  slope: f32,
  // The rows monitored, and where the design's histograms start among the program's counts.
  horizon: f32,
  firstCount: f32,
}

struct Design {
  model: Model,
  thresholds: array<f32, GAMMAS * PAIRS * ALPHAS>,
}

struct Parameters {
  designs: array<Design, DESIGNS>,
  // Student's t as a function of a normal score.
  scores: array<f32>,
}

@group(0) @binding(4) var<storage> parameters: Parameters;

// The thread's design, the place of its state, and a copy of its model, so that no loop goes back to the buffer.
var<private> design: u32;
var<private> slot: u32;
var<private> model: Model;

// Each row of workgroups has one design, which keeps its parameters in scalar registers.
fn takeReplication(thread: u32, workgroupRow: u32) -> bool {
  if (!takePath(thread)) { return false; }
  design = min(workgroupRow, DESIGNS - 1u);
  slot = design * dispatch.paths + thread;
  model = parameters.designs[design].model;
  state = states[slot];
  return true;
}

// The steps of this dispatch that fall within a stage of `length` steps, which differs between designs.
fn stepsWithin(length: u32) -> u32 {
  return min(max(length, dispatch.firstStep) - dispatch.firstStep, dispatch.steps);
}

// The recursions' memory at a place in the data.
struct Cursor {
  // σ² less its mean, in units of that mean, so that it starts at 0.
  excess: f32,
  error: f32,
}

// The state of one pair.
struct DetectorState {
  // The running extremes of Q, or of Q/(m + k) for `range`.
  lowest: f32,
  highest: f32,
  // The lowest open boundary, when last looked at.
  limit: f32,
  // A bit for each γ and α.
  stopped: u32,
}

// From `windows` on, a vector holds a value for the plain residuals in x and for their squares in y.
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
  detectors: array<DetectorState, PAIRS>,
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
