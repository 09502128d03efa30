// A channel's rises and falls over a window of monitored rows. Twin: `shaders/detectors.wgsl`.
import { bytesOf, columnAt, recall, remember } from "./columns";
import {
  CLIPPED,
  FROM_EXTREME,
  FROM_MEAN,
  FROM_WINDOW,
  fieldAt,
  has,
  modelCount,
  modelValue,
  NET,
  ofChannel,
  PLAIN,
  SECOND_LENGTH,
  TIERS,
} from "./design";
import { firstStep, RECENT, rows, steps, WINDOW, WINDOWS } from "./host";
import {
  add,
  all,
  coefficient,
  FLOAT,
  greater,
  lesser,
  mul,
  setVector,
  sub,
  VECTOR,
  vectorAt,
} from "./lanes";
import {
  Channel,
  ChannelEstimates,
  ChannelModel,
  Columns,
  Model,
  MonitoredRow,
  ReplicationState,
} from "./layouts.generated";
import { estimatesOf } from "./scores";

// As in `model/multiscale.ts`.
const MIN_BLOCKS = 4;
const MAX_BLOCKS = 7;

/** A gross change counts as a rise or a fall of this size, which passes every boundary. */
const GROSS: f32 = 1e30;

/** Q at each row. The rows before hold earlier ones. */
const sums = memory.data((MAX_BLOCKS + WINDOW) * 16, 16) + MAX_BLOCKS * VECTOR;
export const rises = memory.data(WINDOW * 16, 16);
export const falls = memory.data(WINDOW * 16, 16);

/** The length of the run of far scores at each row, if `hasRuns`. */
const runs = memory.data(WINDOW * 16, 16);
let hasRuns = false;

function channelAt(state: usize, channel: i32): usize {
  return fieldAt(state, ReplicationState.channels() + channel * Channel.words());
}

/** As `extendRun` in `model/gross.ts`. Unless `net` is 0, it counts in place of a score that is less far. */
function followRuns(own: usize, scores: usize, unit: v128, net: usize): void {
  const far = modelValue(Model.grossMeans);
  let run = vectorAt(own, Channel.run);
  for (let at: usize = 0, end = bytesOf(steps); at < end; at += VECTOR) {
    let means = f32x4.div(v128.load(scores + at), unit);
    if (net !== 0) {
      const other = v128.load(net + at);
      means = v128.bitselect(other, means, f32x4.gt(f32x4.abs(other), f32x4.abs(means)));
    }
    const high = v128.and(add(greater(run, all(0)), all(1)), f32x4.gt(means, far));
    const low = v128.and(sub(lesser(run, all(0)), all(1)), f32x4.lt(means, f32x4.neg(far)));
    run = v128.or(high, low);
    v128.store(runs + at, run);
  }
  setVector(own, Channel.run, run);
}

function largestMagnitude(column: usize): v128 {
  let largest = all(0);
  for (let row = 0, count = steps; row < count; row++)
    largest = greater(largest, f32x4.abs(vectorAt(column, row)));
  return largest;
}

/** Clips the window's scores, takes `centre` off and adds them up. */
export function sumUp(state: usize, channel: i32, scores: usize, centre: v128): void {
  const own = channelAt(state, channel);
  const unit = vectorAt(estimatesOf(state, channel), ChannelEstimates.unit);
  const limit = CLIPPED ? mul(unit, modelValue(ofChannel(channel, ChannelModel.clip))) : all(Infinity);
  const lower = f32x4.neg(limit);
  let sum = vectorAt(own, Channel.sum);
  let highest = all(0);
  let lowest = all(0);
  for (let at: usize = 0, end = bytesOf(steps); at < end; at += VECTOR) {
    const score = v128.load(scores + at);
    highest = greater(highest, score);
    lowest = lesser(lowest, score);
    sum = add(sum, sub(lesser(greater(score, lower), limit), centre));
    v128.store(sums + at, sum);
  }
  setVector(own, Channel.sum, sum);

  hasRuns = false;
  if (!CLIPPED) return;
  const net = NET && has(PLAIN, channel) ? columnAt(Columns.displacedNet()) : 0;
  let means = f32x4.div(greater(highest, f32x4.neg(lowest)), unit);
  if (net !== 0) means = greater(means, largestMagnitude(net));
  // Most windows have no far score.
  hasRuns = v128.any_true(f32x4.gt(means, modelValue(Model.grossMeans)));
  if (hasRuns) followRuns(own, scores, unit, net);
  else setVector(own, Channel.run, all(0));
}

/** Page's detectors (Fremdt, eq. (9)). */
function fromExtremes(own: usize): void {
  let lowest = vectorAt(own, Channel.lowest);
  let highest = vectorAt(own, Channel.highest);
  for (let at: usize = 0, end = bytesOf(steps); at < end; at += VECTOR) {
    const sum = v128.load(sums + at);
    lowest = lesser(lowest, sum);
    highest = greater(highest, sum);
    v128.store(rises + at, sub(sum, lowest));
    v128.store(falls + at, sub(highest, sum));
  }
  setVector(own, Channel.lowest, lowest);
  setVector(own, Channel.highest, highest);
}

function fromZero(): void {
  for (let at: usize = 0, end = bytesOf(steps); at < end; at += VECTOR) {
    const sum = v128.load(sums + at);
    v128.store(rises + at, sum);
    v128.store(falls + at, f32x4.neg(sum));
  }
}

/** `range` takes Page's distances of Q/(m + k), and scales them back by m + k. */
function fromMeans(own: usize, lengths: usize, rowBytes: usize): void {
  let lowest = vectorAt(own, Channel.lowestMean);
  let highest = vectorAt(own, Channel.highestMean);
  for (let at: usize = 0, end = bytesOf(steps); at < end; at += VECTOR, lengths += rowBytes) {
    const mean = mul(v128.load(sums + at), coefficient(lengths, 1));
    lowest = lesser(lowest, mean);
    highest = greater(highest, mean);
    v128.store(rises + at, mul(sub(mean, lowest), coefficient(lengths, 0)));
    v128.store(falls + at, mul(sub(highest, mean), coefficient(lengths, 0)));
  }
  setVector(own, Channel.lowestMean, lowest);
  setVector(own, Channel.highestMean, highest);
}

function contrast(sum: v128, earlier: v128, factors: usize, window: i32): v128 {
  return add(mul(sum, coefficient(factors, 2 * window)), mul(earlier, coefficient(factors, 2 * window + 1)));
}

/** The multiscale detector's windows of single rows. */
function fromRecentRows(own: usize, shortest: i32, factors: usize, rowBytes: usize): void {
  recall(sums, VECTOR, fieldAt(own, Channel.recent), RECENT);
  remember(sums + bytesOf(steps), VECTOR, fieldAt(own, Channel.recent), RECENT);
  for (let at: usize = 0, end = bytesOf(steps); at < end; at += VECTOR, factors += rowBytes) {
    const sum = v128.load(sums + at);
    let highest = all(0);
    let lowest = all(0);
    for (let length = shortest; length <= MAX_BLOCKS; length++) {
      const value = contrast(sum, v128.load(sums + at - bytesOf(length)), factors, length - 1);
      highest = greater(highest, value);
      lowest = lesser(lowest, value);
    }
    v128.store(rises + at, highest);
    v128.store(falls + at, f32x4.neg(lowest));
  }
}

/** Its windows of blocks of 2^tier rows. `ends` is a ring with Q at the ends of the last eight. */
function fromBlocks(ends: usize, tier: i32, shortest: i32, factors: usize, rowBytes: usize): void {
  const size = 1 << tier;
  const fewest = max((shortest + size - 1) >> tier, MIN_BLOCKS);
  const firstWindow = MAX_BLOCKS + (tier - 1) * (MAX_BLOCKS + 1 - MIN_BLOCKS) - MIN_BLOCKS;
  let block = (firstStep >> tier) + 1;
  for (let step = block * size - firstStep - 1, count = steps; step < count; step += size, block++) {
    const row = factors + <usize>step * rowBytes;
    const sum = vectorAt(sums, step);
    let highest = vectorAt(rises, step);
    let lowest = f32x4.neg(vectorAt(falls, step));
    for (let blocks = fewest; blocks <= MAX_BLOCKS; blocks++) {
      const value = contrast(sum, vectorAt(ends, (block - blocks) & MAX_BLOCKS), row, firstWindow + blocks);
      highest = greater(highest, value);
      lowest = lesser(lowest, value);
    }
    setVector(ends, block & MAX_BLOCKS, sum);
    setVector(rises, step, highest);
    setVector(falls, step, f32x4.neg(lowest));
  }
}

function fromWindows(state: usize, channel: i32, factors: usize, rowBytes: usize): void {
  const shortest = modelCount(ofChannel(channel, ChannelModel.shortestWindow));
  fromRecentRows(channelAt(state, channel), shortest, factors, rowBytes);
  for (let tier = 1; tier <= TIERS; tier++) {
    const ends = fieldAt(
      state,
      ReplicationState.blockEnds() + (channel * TIERS + tier - 1) * (MAX_BLOCKS + 1),
    );
    fromBlocks(ends, tier, shortest, factors, rowBytes);
  }
}

function markGross(): void {
  const enough = modelValue(Model.grossRows);
  for (let at: usize = 0, end = bytesOf(steps); at < end; at += VECTOR) {
    const run = v128.load(runs + at);
    v128.store(rises + at, v128.bitselect(all(GROSS), v128.load(rises + at), f32x4.ge(run, enough)));
    v128.store(
      falls + at,
      v128.bitselect(all(GROSS), v128.load(falls + at), f32x4.ge(f32x4.neg(run), enough)),
    );
  }
}

/** Which of a row's lengths, boundaries and windows are the channel's. */
export function lengthOf(channel: i32): i32 {
  return <i32>has(SECOND_LENGTH, channel);
}

/** After `sumUp`, fills `rises` and `falls` as this detector and the others of its family measure them. */
export function measure(state: usize, channel: i32, detector: i32, rowBytes: usize): void {
  const own = channelAt(state, channel);
  const length = lengthOf(channel);
  if (has(FROM_EXTREME, detector)) fromExtremes(own);
  else if (has(FROM_MEAN, detector))
    fromMeans(own, rows + <usize>(MonitoredRow.lengths + 2 * length) * FLOAT, rowBytes);
  else if (has(FROM_WINDOW, detector)) {
    fromWindows(
      state,
      channel,
      rows + <usize>(MonitoredRow.windows() + 2 * WINDOWS * length) * FLOAT,
      rowBytes,
    );
  } else fromZero();
  if (hasRuns) markGross();
}
