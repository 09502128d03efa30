// Trains the monitors of a group, with all its training rows in memory.
// Twins: `monitor/channel.ts`, `monitor/scale.ts` and `shaders/training.wgsl`.
import { bytesOf, clip, columnAt, dot, meanOf, subtract, subtractMultiple } from "./columns";
import { ABSOLUTE, CLIPPED, has, modelCount, modelValue, NET, ofChannel, scoreTable } from "./design";
import { usePaths } from "./draws";
import { fitRows } from "./fit";
import { addSteps, CHANNELS, OWN, paths, rows, stateOf, steps } from "./host";
import {
  add,
  all,
  coefficient,
  FLOAT,
  greater,
  LANES,
  lesser,
  mul,
  setVector,
  sub,
  VECTOR,
  vectorAt,
} from "./lanes";
import {
  ChannelEstimates,
  ChannelModel,
  Columns,
  Estimates,
  Model,
  ReplicationState,
  Scorer,
  TrainingRow,
} from "./layouts.generated";
import { carried, observeTraining } from "./replication";
import { estimatesOf, scoreRows } from "./scores";

/** As `persistence` in `model/moments.ts`. */
function persistenceOf(z: usize, count: i32): v128 {
  const r = f32x4.div(dot(z, z + VECTOR, count - 1), dot(z, z, count));
  const phi = add(r, f32x4.div(add(all(1), mul(all(3), r)), all(<f32>count)));
  const limit = modelValue(Model.maxPersistence);
  return lesser(greater(phi, f32x4.neg(limit)), limit);
}

/** Bartlett's estimator is the sum of squared moving sums over L + 1 rows, the ragged ends included, over m(L + 1). */
function squaredWindows(z: usize, count: i32, lags: i32): v128 {
  let window = all(0);
  let squares = all(0);
  for (let row = 0; row < count + lags; row++) {
    const entering = row < count ? vectorAt(z, row) : all(0);
    window = add(window, row > lags ? sub(entering, vectorAt(z, row - lags - 1)) : entering);
    squares = add(squares, mul(window, window));
  }
  return squares;
}

/**
 * The sum of the squared projections of u on the slowest cosines. Cosine j at row t is entry j(2t + 1) of a table
 * that takes 4n entries for a turn. Each is even or odd about the middle row, so u is folded there, and used up.
 */
function squaredProjections(u: usize, count: i32, cosines: i32, table: usize): v128 {
  const half = (count + 1) >> 1;
  const odd = columnAt(Columns.spare());
  for (let row = 0; row < half; row++) {
    const early = vectorAt(u, row);
    const late = 2 * row + 1 === count ? all(0) : vectorAt(u, count - 1 - row);
    setVector(u, row, add(early, late));
    setVector(odd, row, sub(early, late));
  }
  const turn = <usize>(4 * count) * FLOAT;
  let squares = all(0);
  for (let j = 1; j <= cosines; j += 2) {
    const stride = <usize>(2 * j) * FLOAT;
    let first = all(0);
    let second = all(0);
    for (let at: usize = 0, end = bytesOf(half), a = stride / 2, b = a + FLOAT; at < end; at += VECTOR) {
      first = add(first, mul(v128.load(odd + at), coefficient(table + a, 0)));
      second = add(second, mul(v128.load(u + at), coefficient(table + b, 0)));
      a += stride;
      b += stride + 2 * FLOAT;
      if (a >= turn) a -= turn;
      if (b >= turn) b -= turn;
    }
    squares = add(squares, mul(first, first));
    if (j < cosines) squares = add(squares, mul(second, second));
  }
  return squares;
}

/** scale², times the channel's divisor. It may use z up. */
function sumOfSquares(channel: i32, z: usize, count: i32): v128 {
  const cosines = modelCount(ofChannel(channel, ChannelModel.cosines));
  const lags = modelCount(Model.lags);
  if (cosines === 0) return lags > 0 ? squaredWindows(z, count, lags) : dot(z, z, count);
  const phi = persistenceOf(z, count);
  subtractMultiple(z, z + VECTOR, z, phi, count - 1);
  const table = scoreTable() + <usize>modelCount(ofChannel(channel, ChannelModel.cosineTable)) * FLOAT;
  const unwhitened = sub(all(1), phi);
  return f32x4.div(squaredProjections(z, count - 1, cosines, table), mul(unwhitened, unwhitened));
}

function trainingScores(state: usize, channel: i32, count: i32): usize {
  if (!has(ABSOLUTE, channel)) return scoreRows(state, channel, count);
  const phi = persistenceOf(carried(OWN), count);
  setVector(state, ReplicationState.estimates() + Estimates.persistence, phi);
  const scores = scoreRows(state, channel, count);
  // The first level has none before it, and is scaled to an innovation's variance instead.
  v128.store(scores, mul(v128.load(scores), f32x4.sqrt(sub(all(1), mul(phi, phi)))));
  const optimism = modelValue(Model.optimism);
  for (let row = 0; row < count; row++) setVector(scores, row, mul(vectorAt(scores, row), optimism));
  return scores;
}

function trainChannel(state: usize, channel: i32): void {
  const estimates = estimatesOf(state, channel);
  const count = modelCount(ofChannel(channel, ChannelModel.count));
  const z = columnAt(Columns.scores);
  let scores = trainingScores(state, channel, count);
  if (CLIPPED) {
    const unit = meanOf(scores, count, true);
    setVector(estimates, ChannelEstimates.unit, unit);
    clip(z, scores, mul(unit, modelValue(ofChannel(channel, ChannelModel.clip))), count);
    scores = z;
  }
  const rough = meanOf(scores, count);
  subtract(z, scores, rough, count);
  // The monitor would add up, row after row, what rounding left in the mean.
  setVector(estimates, ChannelEstimates.centre, add(rough, meanOf(z, count)));
  const divisor = modelValue(ofChannel(channel, ChannelModel.divisor));
  setVector(estimates, ChannelEstimates.variance, f32x4.div(sumOfSquares(channel, z, count), divisor));
}

function trainNet(state: usize): void {
  const net = columnAt(Columns.net());
  const count = modelCount(Model.netCount);
  setVector(state, ReplicationState.estimates() + Estimates.netUnit, meanOf(net, count, true));
  setVector(state, ReplicationState.scorer() + Scorer.netLevel, vectorAt(net, count - 1));
}

export function train(): void {
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    usePaths(path);
    observeTraining(state, steps);
    fitRows(state, rows + TrainingRow.fit * FLOAT, <usize>TrainingRow.words() * FLOAT, steps, true);
    if (NET) trainNet(state);
    for (let channel = 0; channel < CHANNELS; channel++) trainChannel(state, channel);
    addSteps(state);
  }
}
