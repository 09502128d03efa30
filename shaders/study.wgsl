// Monitors one replication with every detector, γ and α at once, and counts the stopping times.
// Twins: `src/monitor/monitor.ts` and `src/engine/backends/cpu/assembly/study.ts`.
//
// Boundaries (Fremdt, eq. (7)) only rise. So each pair of detector and kind of residual compares its
// value with a stale copy of its lowest open boundary, and looks at its cells only on passing that.

struct Row {
  // m + k and its inverse.
  length: f32,
  inverseLength: f32,
  // 1 from the change on, else 0.
  changed: f32,
  boundaries: array<f32, GAMMAS>,
}

// By step, then design.
@group(0) @binding(3) var<storage> rows: array<array<Row, DESIGNS>>;

const ALL_STOPPED = 0xffffffffu >> (32u - GAMMAS * ALPHAS);

// The bits of the detector masks, in the order of `DETECTORS` in `src/model/detectors.ts`.
const PAGE_BOTH = 0u;
const PAGE_UP = 1u;
const PAGE_DOWN = 2u;
const CUSUM_BOTH = 3u;
const CUSUM_UP = 4u;
const CUSUM_DOWN = 5u;
const RANGE = 6u;

const PLAIN_PAIRS = countOneBits(PLAIN_DETECTORS);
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

// `sum` is Q(m, k). Page's detectors measure it from its running extremes (Fremdt, eq. (9)), the
// ordinary CUSUM from 0. `range` takes Page's distance of Q/(m + k), and scales that back by m + k.
fn updateDetector(squared: bool, detector: u32, sum: f32, spread: f32, step: u32) {
  let wanted = select(PLAIN_DETECTORS, SQUARED_DETECTORS, squared);
  if (((wanted >> detector) & 1u) == 0u) { return; }
  // Only wanted pairs have a state, so a pair's number is that of the wanted bits below its own, with
  // the plain residuals first. The compiler works it out, and the state stays in registers.
  let earlier = countOneBits(wanted & ((1u << detector) - 1u));
  let firstPair = select(0u, PLAIN_PAIRS, squared);
  let pair = firstPair + earlier;
  // Page's three detectors have the same extremes, which the first of them keeps.
  let keeper = select(firstPair, pair, detector == RANGE);

  let level = select(sum, sum * rows[step][design].inverseLength, detector == RANGE);
  var rise = level;
  var fall = -level;
  if (detector < CUSUM_BOTH || detector == RANGE) {
    state.detectors[keeper].lowest = min(state.detectors[keeper].lowest, level);
    state.detectors[keeper].highest = max(state.detectors[keeper].highest, level);
    rise -= state.detectors[keeper].lowest;
    fall += state.detectors[keeper].highest;
  }
  var value = max(rise, fall);
  if (detector == PAGE_UP || detector == CUSUM_UP) { value = rise; }
  if (detector == PAGE_DOWN || detector == CUSUM_DOWN) { value = fall; }
  if (detector == RANGE) { value *= rows[step][design].length; }
  if (value > state.detectors[pair].limit) { checkCells(pair, value, spread, step); }
}

// Written out, since a loop left rolled would push the detectors' states out of registers.
fn updateDetectors(squared: bool, sum: f32, spread: f32, step: u32) {
  updateDetector(squared, PAGE_BOTH, sum, spread, step);
  updateDetector(squared, PAGE_UP, sum, spread, step);
  updateDetector(squared, PAGE_DOWN, sum, spread, step);
  updateDetector(squared, CUSUM_BOTH, sum, spread, step);
  updateDetector(squared, CUSUM_UP, sum, spread, step);
  updateDetector(squared, CUSUM_DOWN, sum, spread, step);
  updateDetector(squared, RANGE, sum, spread, step);
}

fn allStopped() -> bool {
  var limit = NO_LIMIT;
  for (var pair = 0u; pair < PAIRS; pair++) { limit = min(limit, state.detectors[pair].limit); }
  return limit == NO_LIMIT;
}

// Only a kind's first pair and `range` keep extremes. Storing the others' would hold them in registers.
fn storeDetectors() {
  for (var pair = 0u; pair < PAIRS; pair++) {
    let stored = &states[slot].detectors[pair];
    (*stored).limit = state.detectors[pair].limit;
    let isRange = select(pair + 1u == PLAIN_PAIRS, pair + 1u == PAIRS, pair >= PLAIN_PAIRS) &&
      (select(PLAIN_DETECTORS, SQUARED_DETECTORS, pair >= PLAIN_PAIRS) >> RANGE) != 0u;
    if (pair == 0u || pair == PLAIN_PAIRS || isRange) {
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
    updateDetectors(false, state.cumulative.x, spreads.x, step);
    updateDetectors(true, state.cumulative.y, spreads.y, step);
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
