// Passes over the training rows, each of which draws them again; `src/engine/programs/training.ts` picks those
// that a design needs. The last leaves the data and the fit where monitoring begins.
// Twins: `src/monitor/channel.ts`, `src/monitor/scale.ts` and `src/engine/backends/cpu/assembly/training.ts`.

// By step, then design.
@group(0) @binding(3) var<storage> rows: array<array<TrainingRow, DESIGNS>>;

var<private> levelSums: LevelSums;
var<private> sums: array<Sums, CHANNELS>;

// The errors' burn-in, and the rows that only start the lags.
@compute @workgroup_size(WORKGROUP)
fn warmUp(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  if (!takeReplication(id.x, group.y)) { return; }
  cursor = states[slot].start;
  for (var index = dispatch.firstStep; index < dispatch.firstStep + dispatch.steps; index++) {
    if (index >= BURN_IN) {
      observe(index - BURN_IN, false, 0.0);
    } else {
      var normal: f32;
      if (RESAMPLED == 0u) { normal = normalAt(ERRORS, BURN_IN_STREAM, index); }
      _ = nextError(normal, index);
      hasCalls = true;
    }
    stepsDone++;
  }
  states[slot].stepsDone = stepsDone;
  states[slot].start = cursor;
}

// Gives the steps that this dispatch takes of a pass of `length`.
fn beginPass(length: u32) -> u32 {
  loadEstimates();
  if (dispatch.firstStep == 0u) {
    cursor = states[slot].start;
    // This centres the levels.
    scorer.meanLevel = -estimates.meanLevel;
    scorer.netMeanLevel = -estimates.netMeanLevel;
  } else {
    loadPlace();
  }
  return stepsWithin(length);
}

fn endsPass(length: u32) -> bool {
  return dispatch.firstStep < length && length <= dispatch.firstStep + dispatch.steps;
}

fn replay(step: u32) {
  observe(RESPONSE_LAGS + dispatch.firstStep + step, false, 0.0);
  scoreRow(step, false, dispatch.firstStep + step == 0u);
}

// A row that raises the rank of a recursive fit has no level, but it has its score for `slopes`.
fn hasScore(channel: u32) -> bool {
  return hasLevel || has(SLOPES, channel);
}

// As `persistence` in `src/model/moments.ts`.
fn persistenceOf(products: f32, squares: f32, count: f32) -> f32 {
  let r = products / squares;
  return clamp(r + (1.0 + 3.0 * r) / count, -model.maxPersistence, model.maxPersistence);
}

// Least squares, which also gives the means of the levels and of their squares.
@compute @workgroup_size(WORKGROUP)
fn fit(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  if (!takeReplication(id.x, group.y)) { return; }
  let steps = beginPass(u32(model.train));
  fitting = states[slot].trained;
  var squares = states[slot].levelSums.products.x;
  for (var step = 0u; step < steps; step++) {
    observe(RESPONSE_LAGS + dispatch.firstStep + step, false, 0.0);
    squares += rotateIn(step, false);
    stepsDone++;
  }
  storePlace();
  states[slot].trained = fitting;
  states[slot].levelSums.products.x = squares;
  if (!endsPass(u32(model.train))) { return; }
  states[slot].estimates.meanLevel = scorer.meanLevel;
  states[slot].estimates.netMeanLevel = scorer.netMeanLevel;
  for (var channel = 0u; channel < CHANNELS; channel++) { // unrolled
    if (has(SQUARED, channel)) { states[slot].estimates.channels[channel].centre = squares / model.channels[channel].count; }
  }
}

// Bartlett's estimator is the sum of squared moving sums over L + 1 rows, the ragged ends included, over m(L + 1).
fn moveWindow(channel: u32, z: f32) -> f32 {
  let entered = sums[channel].entered;
  let width = u32(model.lags) + 1u;
  let ring = &states[slot].rings[channel];
  sums[channel].window += z - select(0.0, (*ring)[(entered - width) % max(RING, 1u)], entered >= width);
  (*ring)[entered % max(RING, 1u)] = z;
  sums[channel].entered++;
  return sums[channel].window;
}

// Past the last row, Bartlett's windows take in zeros.
fn addMoments(channel: u32, isFirst: bool, isPast: bool) {
  let score = select(scores[channel], 0.0, isPast);
  let z = select(summand(channel), 0.0, isPast);
  let own = &sums[channel];
  (*own).values += z;
  if (SURVEYS > 0u) { (*own).raw += vec2f(score, abs(score)); }
  var term = z;
  if (RING > 0u) { term = moveWindow(channel, z); }
  (*own).squares += term * term;
  if (COSINES == 0u) { return; }
  (*own).products += z * (*own).last;
  (*own).first = select((*own).first, z, isFirst);
  (*own).last = z;
}

// Storing what this design never adds to would hold it in registers.
fn storeSums(channel: u32) {
  let stored = &states[slot].sums[channel];
  let own = sums[channel];
  (*stored).values = own.values;
  (*stored).squares = own.squares;
  if (SURVEYS > 0u) { (*stored).raw = own.raw; }
  if (COSINES > 0u) {
    (*stored).products = own.products;
    (*stored).first = own.first;
    (*stored).last = own.last;
  }
  if (RING > 0u) {
    (*stored).window = own.window;
    (*stored).entered = own.entered;
  }
}

// The sums are about a centre that is only close. The monitor would add up, row after row, what is left of the mean.
fn settleMoments(channel: u32, isSurvey: bool) {
  let own = sums[channel];
  let count = model.channels[channel].count;
  let mean = own.values / count;
  let squares = own.squares - select(mean * own.values, 0.0, RING > 0u);
  let stored = &states[slot].estimates.channels[channel];
  var centre = estimates.channels[channel].centre + mean;
  if (isSurvey) {
    let means = own.raw / count;
    (*stored).unit = means.y;
    centre = select(means.x, min(means.x, model.channels[channel].clip * means.y), CLIPPED);
  }
  (*stored).centre = centre;
  if (COSINES == 0u) {
    (*stored).variance = squares / model.channels[channel].divisor;
  } else {
    let products = own.products - mean * (own.values + mean - own.first - own.last);
    (*stored).persistence = persistenceOf(products, squares, count);
  }
}

// Each run of this pass estimates everything, and gets right what rests on the runs before: the levels' autocorrelation,
// which the scores of `absolute` need; then the mean magnitudes that set the clipping, and rough centres. Those are
// the surveys. Then come the centres, and the plain or Bartlett scale, or the φ by which the cosine scale prewhitens.
@compute @workgroup_size(WORKGROUP)
fn moments(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  if (!takeReplication(id.x, group.y)) { return; }
  let length = u32(model.train) + u32(model.lags);
  let steps = beginPass(length);
  if (dispatch.firstStep > 0u) {
    sums = states[slot].sums;
    if (SURVEYS > 0u) { levelSums = states[slot].levelSums; }
  }
  for (var step = 0u; step < steps; step++) {
    let row = dispatch.firstStep + step;
    let isPast = RING > 0u && row >= u32(model.train);
    if (!isPast) {
      let before = scorer.level;
      replay(step);
      if (ABSOLUTE != 0u && hasLevel) { levelSums.products += level * vec2f(level, before); }
      if (NET && hasNetLevel) { levelSums.netMagnitudes += abs(netLevel); }
    }
    for (var channel = 0u; channel < CHANNELS; channel++) { // unrolled
      if (isPast || hasScore(channel)) { addMoments(channel, row == 0u, isPast); }
    }
    stepsDone++;
  }
  storePlace();
  for (var channel = 0u; channel < CHANNELS; channel++) { storeSums(channel); } // unrolled
  if (SURVEYS > 0u) { states[slot].levelSums = levelSums; }
  if (!endsPass(length)) { return; }

  let isSurvey = SURVEYS > 0u && stepsDone <= BURN_IN + RESPONSE_LAGS + u32(model.train) + SURVEYS * length;
  for (var channel = 0u; channel < CHANNELS; channel++) { settleMoments(channel, isSurvey); } // unrolled
  if (NET) { states[slot].estimates.netUnit = levelSums.netMagnitudes / model.netCount; }
  if (ABSOLUTE != 0u) {
    let count = model.channels[firstTrailingBit(ABSOLUTE) % CHANNELS].count;
    states[slot].estimates.persistence = persistenceOf(levelSums.products.y, levelSums.products.x, count);
  }
}

// The channels' cosines come one after the other, and `COSINE_SHARES` has a byte with the number of each.
fn channelOf(cosine: u32) -> u32 {
  let shares = (vec3u(COSINE_SHARES) >> vec3u(0u, 8u, 16u)) & vec3u(255u);
  return u32(cosine >= shares.x) + u32(cosine >= shares.x + shares.y) + u32(cosine >= shares.x + shares.y + shares.z);
}

// Adds the squared projections on some of the cosines to the scales.
@compute @workgroup_size(WORKGROUP)
fn project(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  if (!takeReplication(id.x, group.y)) { return; }
  let steps = beginPass(u32(model.train));
  var projections: array<f32, max(COSINES, 1u)>;
  var last: array<f32, CHANNELS>;
  if (dispatch.firstStep > 0u) { projections = states[slot].projections; }
  // The first row's cosines are 0, so what an earlier pass left here does no harm.
  for (var channel = 0u; channel < CHANNELS; channel++) { last[channel] = states[slot].sums[channel].last; } // unrolled
  for (var step = 0u; step < steps; step++) {
    replay(step);
    var whitened: array<f32, CHANNELS>;
    for (var channel = 0u; channel < CHANNELS; channel++) { // unrolled
      let z = summand(channel);
      whitened[channel] = select(0.0, z - estimates.channels[channel].persistence * last[channel], hasScore(channel));
      last[channel] = select(last[channel], z, hasScore(channel));
    }
    for (var j = 0u; j < COSINES; j++) { projections[j] += whitened[channelOf(j)] * rows[step][design].cosines[j]; } // unrolled
    stepsDone++;
  }
  storePlace();
  states[slot].projections = projections;
  for (var channel = 0u; channel < CHANNELS; channel++) { states[slot].sums[channel].last = last[channel]; } // unrolled
  if (!endsPass(u32(model.train))) { return; }
  var squares: array<f32, CHANNELS>;
  for (var j = 0u; j < COSINES; j++) { squares[channelOf(j)] += projections[j] * projections[j]; } // unrolled
  for (var channel = 0u; channel < CHANNELS; channel++) { // unrolled
    // Dividing by (1 − φ)² undoes the prewhitening at frequency 0.
    let unwhitened = 1.0 - estimates.channels[channel].persistence;
    let divisor = model.channels[channel].divisor * unwhitened * unwhitened;
    states[slot].estimates.channels[channel].variance += squares[channel] / divisor;
  }
}
