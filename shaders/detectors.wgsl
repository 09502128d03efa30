// A channel's rises and falls at a monitored row. Twins: `src/model/cusum-detectors.ts`,
// `src/model/multiscale-detector.ts` and `src/engine/backends/cpu/assembly/detectors.ts`.
// The masks of `src/engine/programs/detectors.ts` have a bit for each detector.

var<private> channels: array<Channel, CHANNELS>;

// For the channel in hand, a rise in x and a fall in y: the multiscale detector's, and those of a gross change.
var<private> overWindows: vec2f;
var<private> gross: vec2<bool>;

// As in `src/model/multiscale.ts`.
const MIN_BLOCKS = 4u;
const MAX_BLOCKS = 7u;

// A gross change counts as a rise or a fall of this size, which passes every boundary.
const GROSS = 1e30;

// Which of a row's lengths, boundaries and windows are the channel's.
fn lengthOf(channel: u32) -> u32 {
  return u32(has(SECOND_LENGTH, channel));
}

// As `extendRun` in `src/model/gross.ts`. A step that the lags have swallowed is still whole in the net level.
fn followRun(channel: u32) {
  var means = scores[channel] / estimates.channels[channel].unit;
  if (NET && has(PLAIN, channel) && scorer.isDisplaced != 0u) {
    let net = netLevel / estimates.netUnit;
    means = select(means, net, abs(net) > abs(means));
  }
  let run = &channels[channel].run;
  *run = select(select(0.0, min(*run, 0.0) - 1.0, means < -model.grossMeans), max(*run, 0.0) + 1.0, means > model.grossMeans);
  gross = vec2f(*run, -*run) >= vec2f(model.grossRows);
}

fn weighWindow(channel: u32, step: u32, window: u32, length: u32, earlier: f32) {
  if (length < u32(model.channels[channel].shortestWindow)) { return; }
  let contrast = dot(rows[step][design].windows[lengthOf(channel)][window], vec2f(channels[channel].sum, earlier));
  overWindows = max(overWindows, vec2f(contrast, -contrast));
}

// Windows of single rows are in registers. Each longer block has a ring in the buffer, with Q at the ends of its last eight.
fn weighWindows(channel: u32, step: u32) {
  let sum = channels[channel].sum;
  overWindows = vec2f();
  for (var i = 0u; i < RECENT; i++) { // unrolled
    let lag = RECENT - 1u - i;
    weighWindow(channel, step, lag, lag + 1u, channels[channel].recent[lag]);
    channels[channel].recent[lag] = select(channels[channel].recent[max(lag, 1u) - 1u], sum, lag == 0u);
  }
  let k = dispatch.firstStep + step + 1u;
  var window = RECENT;
  for (var tier = 1u; tier <= min(firstTrailingBit(k), TIERS); tier++) {
    let ring = (channel * TIERS + tier - 1u) * (MAX_BLOCKS + 1u);
    for (var blocks = MIN_BLOCKS; blocks <= MAX_BLOCKS; blocks++) {
      let earlier = states[slot].blockEnds[ring + (((k >> tier) - blocks) & MAX_BLOCKS)];
      weighWindow(channel, step, window, blocks << tier, earlier);
      window++;
    }
    states[slot].blockEnds[ring + ((k >> tier) & MAX_BLOCKS)] = sum;
  }
}

fn sumUp(channel: u32, step: u32) {
  let own = &channels[channel];
  (*own).sum += summand(channel);
  if (FROM_EXTREME != 0u) {
    (*own).lowest = min((*own).lowest, (*own).sum);
    (*own).highest = max((*own).highest, (*own).sum);
  }
  if (FROM_MEAN != 0u) {
    let mean = (*own).sum * rows[step][design].lengths[lengthOf(channel)].y;
    (*own).lowestMean = min((*own).lowestMean, mean);
    (*own).highestMean = max((*own).highestMean, mean);
  }
  if (FROM_WINDOW != 0u) { weighWindows(channel, step); }
  if (CLIPPED) { followRun(channel); }
}

// Page's detectors measure Q(m, k) from its running extremes (Fremdt, eq. (9)), the ordinary CUSUM
// from 0. `range` takes Page's distances of Q/(m + k), and scales them back by m + k.
fn valueOf(channel: u32, detector: u32, step: u32) -> f32 {
  let own = &channels[channel];
  var moves = vec2f((*own).sum, -(*own).sum);
  if (has(FROM_EXTREME, detector)) { moves += vec2f(-(*own).lowest, (*own).highest); }
  if (has(FROM_MEAN, detector)) {
    let length = rows[step][design].lengths[lengthOf(channel)];
    moves = (moves * length.y + vec2f(-(*own).lowestMean, (*own).highestMean)) * length.x;
  }
  if (has(FROM_WINDOW, detector)) { moves = overWindows; }
  if (CLIPPED) { moves = select(moves, vec2f(GROSS), gross); }
  if (has(RISES & FALLS, detector)) { return max(moves.x, moves.y); }
  return select(moves.y, moves.x, has(RISES, detector));
}

// Storing what no detector follows would hold it in registers.
fn storeChannel(channel: u32) {
  let stored = &states[slot].channels[channel];
  (*stored).sum = channels[channel].sum;
  if (FROM_EXTREME != 0u) {
    (*stored).lowest = channels[channel].lowest;
    (*stored).highest = channels[channel].highest;
  }
  if (FROM_MEAN != 0u) {
    (*stored).lowestMean = channels[channel].lowestMean;
    (*stored).highestMean = channels[channel].highestMean;
  }
  if (FROM_WINDOW != 0u) { (*stored).recent = channels[channel].recent; }
  if (CLIPPED) { (*stored).run = channels[channel].run; }
}
