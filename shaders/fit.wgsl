// From a row's data to its scores. Twins: `src/monitor/scores.ts`, with `recursive-fit.ts` and
// `net-response.ts`; and `fit.ts` and `scores.ts` in `src/engine/backends/cpu/assembly/`.

// The fit to the training rows, and the one that is taking rows in.
var<private> trained: Fit;
var<private> fitting: Fit;
var<private> scorer: Scorer;
var<private> estimates: Estimates;

// The row in hand: its level, and that under the model without its lags; whether it has those; its scores.
var<private> level: f32;
var<private> netLevel: f32;
var<private> hasLevel = true;
var<private> hasNetLevel = true;
var<private> scores: array<f32, CHANNELS>;

const NEEDS_TRAINED = !RECURSIVE || SLOPES != 0u;
const NEEDS_SCORER = RECURSIVE || NET || (ABSOLUTE | SLOPES) != 0u;

// Stands in for a pivot of 0, so that nothing is divided by that.
const TINY = 1e-24;

// Gives the residual of the training fit, and the first regressor less its training mean.
fn eliminate(step: u32) -> vec2f {
  var left = carried;
  for (var j = 0u; j < CARRIED; j++) { left[j] -= trained.onShared[0][j]; } // unrolled
  var deviation = left[0];
  if (SLOPES != 0u && !FIRST_IS_RANDOM && FIXED > 0u) { deviation = rows[step][design].fit.fixed[0]; }
  for (var i = 0u; i < FIXED; i++) { // unrolled
    let value = rows[step][design].fit.fixed[i];
    for (var j = 0u; j < CARRIED; j++) { left[j] -= value * trained.onShared[i + 1u][j]; } // unrolled
  }
  for (var i = 0u; i < OWN; i++) { // unrolled
    if (i == RANDOM) { netLevel = left[OWN]; }
    for (var j = 0u; j < CARRIED; j++) { if (j > i) { left[j] -= left[i] * trained.onOwn[i][j]; } } // unrolled
  }
  return vec2f(left[OWN], deviation);
}

// Takes in a monitored row's net level, and says whether the lags may learn from the row.
fn followNet() -> bool {
  let hasJumped = min(abs(netLevel), abs(netLevel - scorer.netLevel)) > model.jump * estimates.netUnit;
  let isDisplaced = select(hasJumped, abs(netLevel) > model.back * estimates.netUnit, scorer.isDisplaced != 0u);
  scorer.isDisplaced = u32(isDisplaced);
  scorer.frozenRows = select(max(scorer.frozenRows - 1.0, 0.0), f32(RESPONSE_LAGS + 1u), isDisplaced);
  return scorer.frozenRows == 0.0;
}

// Gentleman's rotation keeps its digits where the cosine is small. Near 1 this equal form does, whichever way a GPU rounds.
fn rotateEntry(i: u32, j: u32, cosine: f32, sine: f32) {
  let before = carried[j];
  let factor = fitting.onOwn[i][j];
  carried[j] -= carried[i] * factor;
  fitting.onOwn[i][j] = select(cosine * factor + sine * before, factor + sine * carried[j], cosine > 0.5);
}

// Uses `carried` up, sets the levels, and gives the square of the recursive residual.
fn rotateIn(step: u32, isMonitored: bool) -> f32 {
  let row = &rows[step][design].fit;
  // The intercept's rotation is a running mean. A software adapter works that out far sooner than it reads it.
  let earlier = f32(select(0u, u32(model.train), isMonitored) + dispatch.firstStep + step);
  let share = 1.0 / (earlier + 1.0);
  var weight = earlier * share;
  if (SHARED > 1u) { weight = (*row).weight; }
  for (var i = 0u; i < SHARED; i++) { // unrolled
    var rotation = Rotation(1.0, 1.0 - share, share);
    if (i > 0u) { rotation = (*row).rotations[i]; }
    for (var j = 0u; j < CARRIED; j++) { // unrolled
      let before = carried[j];
      carried[j] -= rotation.value * fitting.onShared[i][j];
      fitting.onShared[i][j] = rotation.cosine * fitting.onShared[i][j] + rotation.sine * before;
    }
  }

  // The squared length that the own regressors' rotations leave of the row.
  var kept = 1.0;
  var learns = true;
  for (var i = 0u; i < OWN; i++) { // unrolled
    if (i == RANDOM && RECURSIVE) {
      let rise = carried[OWN] * (*row).net.factor * sqrt(kept);
      netLevel = scorer.netMeanLevel + rise;
      scorer.netMeanLevel += rise * (*row).net.share;
      if (isMonitored) { learns = followNet(); } else { hasNetLevel = (*row).net.counted != 0.0; }
    }
    let weighted = select(0.0, weight * kept * carried[i], learns);
    let before = max(fitting.pivots[i], TINY);
    fitting.pivots[i] = before + weighted * carried[i];
    let cosine = before / fitting.pivots[i];
    for (var j = 0u; j < CARRIED; j++) { if (j > i) { rotateEntry(i, j, cosine, weighted / fitting.pivots[i]); } } // unrolled
    kept *= cosine;
  }

  if (RECURSIVE) {
    let rise = carried[OWN] * (*row).level.factor * sqrt(kept);
    level = scorer.meanLevel + rise;
    scorer.meanLevel += rise * (*row).level.share;
    if (!isMonitored) { hasLevel = (*row).level.counted != 0.0; }
  }
  return weight * kept * carried[OWN] * carried[OWN];
}

// Fills `scores` from `carried`. `isFirst` marks the first training row.
fn scoreRow(step: u32, isMonitored: bool, isFirst: bool) {
  var fixed: vec2f;
  if (NEEDS_TRAINED) { fixed = eliminate(step); }
  level = fixed.x;
  if (RECURSIVE) { _ = rotateIn(step, isMonitored); } else if (NET && isMonitored) { _ = followNet(); }

  var innovation = level - estimates.persistence * scorer.level;
  if (!isMonitored) {
    // The first level has none before it, and is scaled to an innovation's variance instead.
    innovation *= model.optimism * select(1.0, sqrt(1.0 - estimates.persistence * estimates.persistence), isFirst);
  }
  let local = fixed.x - scorer.recentMean;
  for (var channel = 0u; channel < CHANNELS; channel++) { // unrolled
    scores[channel] = level;
    if (has(SQUARED, channel)) { scores[channel] = level * level; }
    if (has(ABSOLUTE, channel)) { scores[channel] = abs(innovation); }
    if (has(SLOPES, channel)) { scores[channel] = fixed.y * local; }
  }
  if (ABSOLUTE != 0u && hasLevel) { scorer.level = level; }
  if (NET && hasNetLevel) { scorer.netLevel = netLevel; }
  if (SLOPES != 0u) { scorer.recentMean += model.recentMeanRate * local; }
}

fn limitOf(channel: u32) -> f32 {
  return model.channels[channel].clip * estimates.channels[channel].unit;
}

// The channel's score, clipped and centred.
fn summand(channel: u32) -> f32 {
  var score = scores[channel];
  if (CLIPPED) { score = min(max(score, -limitOf(channel)), limitOf(channel)); }
  return score - estimates.channels[channel].centre;
}

fn loadEstimates() {
  estimates = states[slot].estimates;
  if (NEEDS_TRAINED) { trained = states[slot].trained; }
}

fn loadPlace() {
  cursor = states[slot].cursor;
  if (RECURSIVE) { fitting = states[slot].recursive; }
  if (NEEDS_SCORER) { scorer = states[slot].scorer; }
}

fn storePlace() {
  states[slot].stepsDone = stepsDone;
  states[slot].cursor = cursor;
  if (RECURSIVE) { states[slot].recursive = fitting; }
  if (NEEDS_SCORER) { states[slot].scorer = scorer; }
}
