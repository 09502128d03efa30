// Two passes over the training rows: least squares, then the scales.
// Twins: `src/monitor/training.ts` and `src/engine/backends/cpu/assembly/training.ts`.

// The errors regressed on the regressor, which leaves the same residuals as the response would.
struct Fit {
  intercept: f32,
  slope: f32,
  meanSquare: f32,
}

fn leastSquares() -> Fit {
  let means = state.sums / model.train;
  let variances = state.sumsOfSquares / model.train - means * means;
  let covariance = state.sumOfProducts / model.train - means.x * means.y;
  let slope = covariance / variances.x;
  return Fit(means.y - slope * means.x, slope, variances.y - slope * covariance);
}

// The residual and its square, each less its training mean.
fn centred(line: Fit, observation: vec2f) -> vec2f {
  let residual = observation.y - line.intercept - line.slope * observation.x;
  return vec2f(residual, residual * residual - line.meanSquare);
}

@compute @workgroup_size(WORKGROUP)
fn fit(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  if (!takeReplication(id.x, group.y)) { return; }
  var lead = readerAt(state.lead, dispatch.firstStep);
  let steps = stepsWithin(u32(model.train));
  for (var step = 0u; step < steps; step++) {
    let observation = observe(&lead, dispatch.firstStep + step);
    state.sums += observation;
    state.sumsOfSquares += observation * observation;
    state.sumOfProducts += observation.x * observation.y;
    state.stepsDone++;
  }
  // Storing only what has changed keeps the rest out of registers.
  let stored = &states[slot];
  (*stored).stepsDone = state.stepsDone;
  (*stored).lead = lead.cursor;
  (*stored).sums = state.sums;
  (*stored).sumsOfSquares = state.sumsOfSquares;
  (*stored).sumOfProducts = state.sumOfProducts;
}

// Bartlett's estimator is the sum of squared moving sums over L + 1 rows, the ragged ends included,
// divided by m(L + 1). A second reader trails the first to take rows out again, so no lag is stored.
@compute @workgroup_size(WORKGROUP)
fn scale(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  if (!takeReplication(id.x, group.y)) { return; }
  let line = leastSquares();
  let width = u32(model.lags) + 1u;
  var replay = readerAt(state.replay, dispatch.firstStep);
  var trail = readerAt(state.trail, max(dispatch.firstStep, width) - width);
  let steps = stepsWithin(u32(model.train) + u32(model.lags));
  for (var step = 0u; step < steps; step++) {
    let row = dispatch.firstStep + step;
    if (!LAGGED) {
      state.windows = vec2f();
    } else if (row >= width) {
      state.windows -= centred(line, observe(&trail, row - width));
    }
    if (row < u32(model.train)) {
      let values = centred(line, observe(&replay, row));
      state.windows += values;
      state.correction += values.y;
    }
    state.windowSquares += state.windows * state.windows;
    state.stepsDone++;
  }
  let stored = &states[slot];
  (*stored).stepsDone = state.stepsDone;
  (*stored).replay = replay.cursor;
  (*stored).trail = trail.cursor;
  (*stored).windows = state.windows;
  (*stored).windowSquares = state.windowSquares;
  (*stored).correction = state.correction;
}
