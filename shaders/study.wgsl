// Monitors one replication with every detector, γ and α at once, and counts the stopping times.
// Twins: `src/monitor/monitor.ts` and `src/engine/backends/cpu/assembly/study.ts`.
//
// Boundaries (Fremdt, eq. (7)) only rise. So each pair of detector and kind of residual compares its
// value with a stale copy of its lowest open boundary, and looks at its cells only on passing that.

// By step, then design.
@group(0) @binding(3) var<storage> rows: array<array<MonitoredRow, DESIGNS>>;

const ALL_STOPPED = 0xffffffffu >> (32u - GAMMAS * ALPHAS);

// The limit of a pair whose cells have all stopped.
const NO_LIMIT = 3e38;

// A pair's cells are numbered by γ, then α; the histograms by γ, then pair, then α.
fn histogramOf(pair: u32, cell: u32) -> u32 {
  return (cell / ALPHAS * PAIRS + pair) * ALPHAS + cell % ALPHAS;
}

// `cells` has a bit for each cell to count. Each turn of the loop clears the lowest.
fn countCells(pair: u32, cells: u32, bin: u32) {
  for (var rest = cells; rest != 0u; rest &= rest - 1u) {
    count(u32(model.firstCount) + histogramOf(pair, firstTrailingBit(rest)) * (u32(model.horizon) + 1u) + bin);
  }
}

// This is rare, so `stopped` stays in the buffer and takes no register.
fn checkCells(pair: u32, value: f32, spread: f32, step: u32) {
  let before = states[slot].detectors[pair].stopped;
  var stopped = before;
  var limit = NO_LIMIT;
  for (var cell = 0u; cell < GAMMAS * ALPHAS; cell++) {
    let threshold = parameters.designs[design].thresholds[histogramOf(pair, cell)];
    let boundary = threshold * rows[step][design].boundaries[cell / ALPHAS] * spread;
    stopped |= select(0u, 1u << cell, value > boundary);
    limit = min(limit, select(NO_LIMIT, boundary, (stopped & (1u << cell)) == 0u));
  }
  states[slot].detectors[pair].stopped = stopped;
  state.detectors[pair].limit = limit;
  countCells(pair, stopped ^ before, dispatch.firstStep + step + 1u);
}

// Each of the masks of `src/engine/programs/detectors.ts` has a bit for each pair.
fn has(mask: u32, pair: u32) -> bool {
  return ((mask >> pair) & 1u) != 0u;
}

// Pairs with the same extremes leave them to the first of their number. The compiler works that out.
fn keeperOf(pair: u32) -> u32 {
  let family = select(FROM_EXTREME, FROM_MEAN, has(FROM_MEAN, pair));
  return firstTrailingBit(family & select(~SQUARED, SQUARED, has(SQUARED, pair)));
}

// Page's detectors measure Q(m, k) from its running extremes (Fremdt, eq. (9)), the ordinary CUSUM
// from 0. `range` takes Page's distance of Q/(m + k), and scales that back by m + k.
fn updateDetector(pair: u32, spreads: vec2f, step: u32) {
  let kind = u32(has(SQUARED, pair));
  var level = state.cumulative[kind];
  if (has(FROM_MEAN, pair)) { level *= rows[step][design].inverseLength; }
  var rise = level;
  var fall = -level;
  if (has(FROM_EXTREME | FROM_MEAN, pair)) {
    let keeper = keeperOf(pair);
    state.detectors[keeper].lowest = min(state.detectors[keeper].lowest, level);
    state.detectors[keeper].highest = max(state.detectors[keeper].highest, level);
    rise -= state.detectors[keeper].lowest;
    fall += state.detectors[keeper].highest;
  }
  var value = select(fall, rise, has(RISES, pair));
  if (has(RISES & FALLS, pair)) { value = max(rise, fall); }
  if (has(FROM_MEAN, pair)) { value *= rows[step][design].length; }
  if (value > state.detectors[pair].limit) { checkCells(pair, value, spreads[kind], step); }
}

fn allStopped() -> bool {
  var limit = NO_LIMIT;
  for (var pair = 0u; pair < PAIRS; pair++) { limit = min(limit, state.detectors[pair].limit); }
  return limit == NO_LIMIT;
}

// Storing the extremes of a pair that does not keep them would hold them in registers.
fn storeDetectors() {
  for (var pair = 0u; pair < PAIRS; pair++) {
    let stored = &states[slot].detectors[pair];
    (*stored).limit = state.detectors[pair].limit;
    if (has(FROM_EXTREME | FROM_MEAN, pair) && keeperOf(pair) == pair) {
      (*stored).lowest = state.detectors[pair].lowest;
      (*stored).highest = state.detectors[pair].highest;
    }
  }
}

// Whether the replication has been through both passes over its training rows, and then just this many
// monitored rows. It falls behind once all its cells have stopped, or if a driver cut a loop short.
fn hasMonitored(monitoredRows: u32) -> bool {
  return state.stepsDone == 2u * u32(model.train) + u32(model.lags) + monitoredRows;
}

@compute @workgroup_size(WORKGROUP)
fn monitor(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  if (!takeReplication(id.x, group.y) || !hasMonitored(dispatch.firstStep)) { return; }

  var line = leastSquares();
  line.meanSquare += state.correction / model.train;
  let spreads = sqrt(state.windowSquares / model.divisor);
  let firstRow = u32(model.train) + dispatch.firstStep;
  let steps = stepsWithin(u32(model.horizon));
  var lead = readerAt(state.lead, firstRow);
  for (var step = 0u; step < steps && !allStopped(); step++) {
    var observation = observe(&lead, firstRow + step);
    observation.y += rows[step][design].changed * (model.shift + model.slope * observation.x);
    state.cumulative += centred(line, observation);
    for (var pair = 0u; pair < PAIRS; pair++) { updateDetector(pair, spreads, step); } // unrolled
    state.stepsDone++;
  }
  let stored = &states[slot];
  (*stored).stepsDone = state.stepsDone;
  (*stored).lead = lead.cursor;
  (*stored).cumulative = state.cumulative;
  storeDetectors();
}

// Counts, in bin 0, the cells that reached the horizon without an alarm.
@compute @workgroup_size(WORKGROUP)
fn censor(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  if (!takeReplication(id.x, group.y) || !hasMonitored(u32(model.horizon))) { return; }
  for (var pair = 0u; pair < PAIRS; pair++) {
    countCells(pair, ALL_STOPPED ^ states[slot].detectors[pair].stopped, 0u);
  }
}
