// Monitors one replication with every detector, γ and α at once, and counts the stopping times.
// Twins: `src/monitor/monitor.ts` and `src/engine/backends/cpu/assembly/study.ts`.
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

const ALL_STOPPED = 0xffffffffu >> (32u - GAMMAS * ALPHAS);

// A series' cells are numbered by γ, then α.
fn histogramOf(series: u32, cell: u32) -> u32 {
  return (cell / ALPHAS * SERIES + series) * ALPHAS + cell % ALPHAS;
}

// `cells` has a bit for each cell to count.
fn countCells(series: u32, cells: u32, bin: u32) {
  for (var rest = cells; rest != 0u; rest &= rest - 1u) {
    countBin(histogramOf(series, firstTrailingBit(rest)), bin);
  }
}

fn checkCells(series: u32, value: f32, spread: f32, step: u32) {
  let before = state.watches[series].stopped;
  var stopped = before;
  var limit = 3e38;
  for (var cell = 0u; cell < GAMMAS * ALPHAS; cell++) {
    let boundary = parameters.thresholds[histogramOf(series, cell)] * rows[step].boundaries[cell / ALPHAS] * spread;
    stopped |= select(0u, 1u << cell, value > boundary);
    limit = min(limit, select(3e38, boundary, (stopped & (1u << cell)) == 0u));
  }
  state.watches[series].stopped = stopped;
  state.watches[series].limit = limit;
  countCells(series, stopped ^ before, dispatch.firstStep + step + 1u);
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
    state.watches[series].lowest = min(state.watches[series].lowest, level);
    state.watches[series].highest = max(state.watches[series].highest, level);
    rise -= state.watches[series].lowest;
    fall += state.watches[series].highest;
  }
  var value = vec3f(max(rise, fall), rise, fall)[detector % 3u];
  if (detector == 6u) { value *= rows[step].length; }
  if (value > state.watches[series].limit) { checkCells(series, value, spread, step); }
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
  for (var series = 0u; series < SERIES; series++) { stopped &= state.watches[series].stopped; }
  return stopped == ALL_STOPPED;
}

@compute @workgroup_size(WORKGROUP)
fn monitor(@builtin(global_invocation_id) id: vec3u) {
  if (!takePath(id.x)) { return; }
  model = parameters.model;
  // A replication falls behind when all its cells have stopped, or when a driver cut a loop short.
  if (state.stepsDone + dispatch.bins - 1u != dispatch.totalSteps + dispatch.firstStep) { return; }

  var line = leastSquares();
  line.meanSquare += state.correction / model.train;
  let spreads = sqrt(state.windowSquares / model.divisor);
  let firstRow = u32(model.train) + dispatch.firstStep;
  var lead = readerAt(state.lead, firstRow);
  for (var step = 0u; step < dispatch.steps && !allStopped(); step++) {
    var observation = observe(&lead, firstRow + step);
    observation.y += rows[step].changed * (model.shift + model.slope * observation.x);
    state.cumulative += centred(line, observation);
    watchAll(false, state.cumulative.x, spreads.x, step);
    watchAll(true, state.cumulative.y, spreads.y, step);
    state.stepsDone++;
  }
  let stored = &states[id.x];
  (*stored).stepsDone = state.stepsDone;
  (*stored).lead = lead.cursor;
  (*stored).cumulative = state.cumulative;
  (*stored).watches = state.watches;
}

// Counts, in bin 0, the cells that reached the horizon without an alarm.
@compute @workgroup_size(WORKGROUP)
fn censor(@builtin(global_invocation_id) id: vec3u) {
  if (!takePath(id.x)) { return; }
  if (state.stepsDone != dispatch.totalSteps) { return; }
  for (var series = 0u; series < SERIES; series++) {
    countCells(series, ALL_STOPPED ^ states[id.x].watches[series].stopped, 0u);
  }
}
