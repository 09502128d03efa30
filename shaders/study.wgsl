// Monitors one replication with every detector, γ and α at once, and counts the stopping times.
// Twins: `src/monitoring/monitor.ts` and `src/backends/cpu/assembly/study.ts`.
//
// A series is one detector on one kind of residual. Boundaries only rise, so a series compares its
// value with a stale copy of its lowest open boundary, and looks at its cells only on passing that.

struct Row {
  // m + k and its inverse.
  length: f32,
  inverseLength: f32,
  // 1 from the change on, else 0.
  changed: f32,
  boundaries: array<f32, GAMMAS>,
}

@group(0) @binding(3) var<storage> rows: array<Row>;

struct Watch {
  // The running extremes of Q, or of Q/(m + k) for `range`.
  lowest: f32,
  highest: f32,
  limit: f32,
  // A bit for each γ and α.
  stopped: u32,
}

const ALL_STOPPED = 0xffffffffu >> (32u - GAMMAS * ALPHAS);

var<private> watches: array<Watch, SERIES>;

fn histogramOf(series: u32, gamma: u32, alpha: u32) -> u32 {
  return (gamma * SERIES + series) * ALPHAS + alpha;
}

fn checkCells(series: u32, value: f32, spread: f32, step: u32) {
  var limit = 3e38;
  for (var gamma = 0u; gamma < GAMMAS; gamma++) {
    for (var alpha = 0u; alpha < ALPHAS; alpha++) {
      let bit = 1u << (gamma * ALPHAS + alpha);
      let histogram = histogramOf(series, gamma, alpha);
      let boundary = parameters.thresholds[histogram] * rows[step].boundaries[gamma] * spread;
      if ((watches[series].stopped & bit) == 0u && value > boundary) {
        countBin(histogram, dispatch.firstStep + step + 1u);
        watches[series].stopped |= bit;
      }
      limit = min(limit, select(3e38, boundary, (watches[series].stopped & bit) == 0u));
    }
  }
  watches[series].limit = limit;
}

// `detector` numbers page, page-up, page-down, cusum, cusum-up, cusum-down, range.
fn watch(squared: bool, detector: u32, sum: f32, spread: f32, step: u32) {
  let wanted = select(PLAIN_DETECTORS, SQUARED_DETECTORS, squared);
  if (((wanted >> detector) & 1u) == 0u) { return; }
  let earlier = countOneBits(wanted & ((1u << detector) - 1u));
  let series = earlier + select(0u, countOneBits(PLAIN_DETECTORS), squared);

  let level = select(sum, sum * rows[step].inverseLength, detector == 6u);
  var rise = level;
  var fall = -level;
  if (detector / 3u != 1u) {
    watches[series].lowest = min(watches[series].lowest, level);
    watches[series].highest = max(watches[series].highest, level);
    rise -= watches[series].lowest;
    fall += watches[series].highest;
  }
  var value = vec3f(max(rise, fall), rise, fall)[detector % 3u];
  if (detector == 6u) { value *= rows[step].length; }
  if (value > watches[series].limit) { checkCells(series, value, spread, step); }
}

// Written out, since a loop left rolled would push the watches out of registers.
fn watchAll(squared: bool, sum: f32, spread: f32, step: u32) {
  watch(squared, 0u, sum, spread, step);
  watch(squared, 1u, sum, spread, step);
  watch(squared, 2u, sum, spread, step);
  watch(squared, 3u, sum, spread, step);
  watch(squared, 4u, sum, spread, step);
  watch(squared, 5u, sum, spread, step);
  watch(squared, 6u, sum, spread, step);
}

fn allStopped() -> bool {
  var stopped = ALL_STOPPED;
  for (var series = 0u; series < SERIES; series++) { stopped &= watches[series].stopped; }
  return stopped == ALL_STOPPED;
}

@compute @workgroup_size(WORKGROUP)
fn monitor(@builtin(global_invocation_id) id: vec3u) {
  if (!takePath(id)) { return; }
  // A replication falls behind when all its cells have stopped, or when a driver cut a loop short.
  var done = loadWord(STEPS_DONE);
  if (done + dispatch.bins - 1u != dispatch.totalSteps + dispatch.firstStep) { return; }

  var line = loadFit();
  line.meanSquare += loadFloat(CORRECTION) / parameters.train;
  let spreads = sqrt(loadPair(SQUARES) / parameters.divisor);
  let firstRow = u32(parameters.train) + dispatch.firstStep;
  var cursor = loadCursor(LEAD, firstRow);
  var sums = loadPair(RUNNING_SUMS);
  for (var series = 0u; series < SERIES; series++) {
    let word = WATCHES + 4u * series;
    watches[series] = Watch(loadFloat(word), loadFloat(word + 1u), loadFloat(word + 2u), loadWord(word + 3u));
  }

  for (var step = 0u; step < dispatch.steps && !allStopped(); step++) {
    var row = observe(&cursor, firstRow + step);
    row.error += rows[step].changed * (parameters.shift + parameters.slope * row.regressor);
    sums += centred(line, row);
    watchAll(false, sums.x, spreads.x, step);
    watchAll(true, sums.y, spreads.y, step);
    done++;
  }

  storeWord(STEPS_DONE, done);
  storeCursor(LEAD, cursor);
  storePair(RUNNING_SUMS, sums);
  for (var series = 0u; series < SERIES; series++) {
    let word = WATCHES + 4u * series;
    storePair(word, vec2f(watches[series].lowest, watches[series].highest));
    storeFloat(word + 2u, watches[series].limit);
    storeWord(word + 3u, watches[series].stopped);
  }
}

// Counts, in bin 0, the cells that reached the horizon without an alarm.
@compute @workgroup_size(WORKGROUP)
fn censor(@builtin(global_invocation_id) id: vec3u) {
  if (!takePath(id)) { return; }
  if (loadWord(STEPS_DONE) != dispatch.totalSteps) { return; }
  for (var series = 0u; series < SERIES; series++) {
    let stopped = loadWord(WATCHES + 4u * series + 3u);
    for (var cell = 0u; cell < GAMMAS * ALPHAS; cell++) {
      if (((stopped >> cell) & 1u) == 0u) { countBin(histogramOf(series, cell / ALPHAS, cell % ALPHAS), 0u); }
    }
  }
}
