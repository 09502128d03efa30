// Monitors one replication with every detector, γ and α at once, and counts the stopping times or the peaks.
// Twins: `src/monitor/monitor.ts`; `study.ts` and `alarms.ts` in `src/engine/backends/cpu/assembly/`.
//
// Boundaries only rise. So each pair of detector and channel compares its value with a stale copy of
// its lowest open boundary, and looks at its cells only on passing that.

// By step, then design.
@group(0) @binding(3) var<storage> rows: array<array<MonitoredRow, DESIGNS>>;

var<private> limits: array<f32, PAIRS>;
var<private> peaks: array<f32, max(PEAKS, 1u)>;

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

// Where peaks are counted, this is the boundary's inverse.
fn boundaryOf(pair: u32, gamma: u32, step: u32) -> f32 {
  if (has(FROM_WINDOW, pair % DETECTORS)) { return 1.0; }
  return rows[step][design].boundaries[lengthOf(pair / DETECTORS)][gamma];
}

fn scaleOf(pair: u32) -> f32 {
  return sqrt(estimates.channels[pair / DETECTORS].variance);
}

// This is rare, so `stopped` stays in the buffer and takes no register.
fn checkCells(pair: u32, value: f32, step: u32) {
  let before = states[slot].stopped[pair];
  var stopped = before;
  var limit = NO_LIMIT;
  for (var cell = 0u; cell < GAMMAS * ALPHAS; cell++) {
    let threshold = parameters.designs[design].thresholds[histogramOf(pair, cell)];
    let boundary = threshold * boundaryOf(pair, cell / ALPHAS, step) * scaleOf(pair);
    stopped |= select(0u, 1u << cell, value > boundary);
    limit = min(limit, select(NO_LIMIT, boundary, (stopped & (1u << cell)) == 0u));
  }
  limits[pair] = limit;
  if (stopped == before) { return; }
  states[slot].stopped[pair] = stopped;
  countCells(pair, stopped ^ before, dispatch.firstStep + step + 1u);
}

fn raisePeaks(pair: u32, value: f32, step: u32) {
  for (var gamma = 0u; gamma < GAMMAS; gamma++) { // unrolled
    peaks[gamma * PAIRS + pair] = max(peaks[gamma * PAIRS + pair], value * boundaryOf(pair, gamma, step));
  }
}

fn watch(channel: u32, step: u32) {
  sumUp(channel, step);
  // Most rows then take one branch, and not one for each detector.
  var passes = PEAKS > 0u;
  for (var detector = 0u; detector < DETECTORS; detector++) { // unrolled
    passes |= valueOf(channel, detector, step) > limits[channel * DETECTORS + detector];
  }
  if (!passes) { return; }
  for (var detector = 0u; detector < DETECTORS; detector++) { // unrolled
    let pair = channel * DETECTORS + detector;
    let value = valueOf(channel, detector, step);
    if (PEAKS > 0u) { raisePeaks(pair, value, step); } else if (value > limits[pair]) { checkCells(pair, value, step); }
  }
}

fn allStopped() -> bool {
  var limit = NO_LIMIT;
  for (var pair = 0u; pair < PAIRS; pair++) { limit = min(limit, limits[pair]); } // unrolled
  return PEAKS == 0u && limit == NO_LIMIT;
}

// Whether the replication has been through every pass over its training rows, and then just this many
// monitored rows. It falls behind once all its cells have stopped, or if a driver cut a loop short.
fn hasMonitored(monitoredRows: u32) -> bool {
  let training = BURN_IN + RESPONSE_LAGS + PASSES * u32(model.train) + MOMENT_PASSES * u32(model.lags);
  return stepsDone == training + monitoredRows;
}

@compute @workgroup_size(WORKGROUP)
fn monitor(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  if (!takeReplication(id.x, group.y) || !hasMonitored(dispatch.firstStep)) { return; }
  loadEstimates();
  loadPlace();
  channels = states[slot].channels;
  if (PEAKS > 0u) { peaks = states[slot].peaks; } else { limits = states[slot].limits; }

  let firstDrawn = RESPONSE_LAGS + u32(model.train) + dispatch.firstStep;
  let steps = stepsWithin(u32(model.horizon));
  for (var step = 0u; step < steps && !allStopped(); step++) {
    observe(firstDrawn + step, dispatch.firstStep + step >= u32(model.unchanged), rows[step][design].moved);
    scoreRow(step, true, false);
    for (var channel = 0u; channel < CHANNELS; channel++) { watch(channel, step); } // unrolled
    stepsDone++;
  }
  storePlace();
  for (var channel = 0u; channel < CHANNELS; channel++) { storeChannel(channel); } // unrolled
  if (PEAKS > 0u) { states[slot].peaks = peaks; } else { states[slot].limits = limits; }
}

// Counts, in bin 0, the cells that reached the horizon without an alarm.
@compute @workgroup_size(WORKGROUP)
fn censor(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  if (!takeReplication(id.x, group.y) || !hasMonitored(u32(model.horizon))) { return; }
  for (var pair = 0u; pair < PAIRS; pair++) { countCells(pair, ALL_STOPPED ^ states[slot].stopped[pair], 0u); }
}

@compute @workgroup_size(WORKGROUP)
fn countPeaks(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
  if (!takeReplication(id.x, group.y) || !hasMonitored(u32(model.horizon))) { return; }
  for (var histogram = 0u; histogram < PEAKS; histogram++) {
    let scale = sqrt(states[slot].estimates.channels[histogram % PAIRS / DETECTORS].variance);
    count(u32(model.firstCount) + histogram * dispatch.bins + binOf(states[slot].peaks[histogram] / scale));
  }
}
