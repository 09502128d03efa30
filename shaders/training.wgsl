// Two passes over the training rows: least squares, then the scales. Pairs hold a value for the
// plain residuals in x and one for their squares in y.
// Twins: `src/monitoring/training.ts` and `src/backends/cpu/assembly/training.ts`.

// The errors regressed on the regressor, which leaves the same residuals as the response would.
struct Fit {
  intercept: f32,
  slope: f32,
  meanSquare: f32,
}

fn loadFit() -> Fit {
  let means = loadPair(SUMS) / parameters.train;
  let second = vec3f(loadPair(SUMS + 2u), loadFloat(SUMS + 4u)) / parameters.train - means.xxy * means.xyy;
  let slope = second.y / second.x;
  return Fit(means.y - slope * means.x, slope, second.z - slope * second.y);
}

// The residual and its square, each less its training mean.
fn centred(line: Fit, row: Observation) -> vec2f {
  let residual = row.error - line.intercept - line.slope * row.regressor;
  return vec2f(residual, residual * residual - line.meanSquare);
}

@compute @workgroup_size(WORKGROUP)
fn fit(@builtin(global_invocation_id) id: vec3u) {
  if (!takePath(id)) { return; }
  var done = loadWord(STEPS_DONE);
  var cursor = loadCursor(LEAD, dispatch.firstStep);
  var first = loadPair(SUMS);
  var second = vec3f(loadPair(SUMS + 2u), loadFloat(SUMS + 4u));
  for (var step = 0u; step < dispatch.steps; step++) {
    let row = observe(&cursor, dispatch.firstStep + step);
    let pair = vec2f(row.regressor, row.error);
    first += pair;
    second += pair.xxy * pair.xyy;
    done++;
  }
  storeWord(STEPS_DONE, done);
  storeCursor(LEAD, cursor);
  storePair(SUMS, first);
  storePair(SUMS + 2u, second.xy);
  storeFloat(SUMS + 4u, second.z);
}

// Bartlett's estimator is the sum of squared moving sums over L + 1 rows, the ragged ends included,
// divided by m(L + 1). A second cursor trails the first to take rows out again, so no lag is stored.
@compute @workgroup_size(WORKGROUP)
fn scale(@builtin(global_invocation_id) id: vec3u) {
  if (!takePath(id)) { return; }
  let line = loadFit();
  let width = u32(parameters.lags) + 1u;
  var done = loadWord(STEPS_DONE);
  var replay = loadCursor(REPLAY, dispatch.firstStep);
  var trail = loadCursor(TRAIL, max(dispatch.firstStep, width) - width);
  var windows = loadPair(WINDOWS);
  var squares = loadPair(SQUARES);
  // What rounding left in the mean square, which the monitor would add up row after row.
  var correction = loadFloat(CORRECTION);
  for (var step = 0u; step < dispatch.steps; step++) {
    let row = dispatch.firstStep + step;
    if (!LAGGED) {
      windows = vec2f();
    } else if (row >= width) {
      windows -= centred(line, observe(&trail, row - width));
    }
    if (row < u32(parameters.train)) {
      let values = centred(line, observe(&replay, row));
      windows += values;
      correction += values.y;
    }
    squares += windows * windows;
    done++;
  }
  storeWord(STEPS_DONE, done);
  storeCursor(REPLAY, replay);
  storeCursor(TRAIL, trail);
  storePair(WINDOWS, windows);
  storePair(SQUARES, squares);
  storeFloat(CORRECTION, correction);
}
