// Compares the detectors with their boundaries, and counts stopping times or peaks.
// Twin: `shaders/study.wgsl`, which explains the limits.
import { bytesOf } from "./columns";
import {
  ALPHAS,
  DETECTORS,
  FALLS,
  FROM_EXTREME,
  FROM_MEAN,
  FROM_WINDOW,
  FROM_ZERO,
  has,
  modelValue,
  RISES,
} from "./design";
import { falls, lengthOf, measure, rises, sumUp } from "./detectors";
import { binList, binsOf, countBin, countBins } from "./histogram";
import {
  allFinished,
  firstStep,
  GAMMAS,
  PAIRS,
  PEAKS,
  paths,
  rows,
  stateOf,
  steps,
  stepsDone,
  totalSteps,
} from "./host";
import { all, coefficient, FLOAT, greater, LANES, lesser, mul, setVector, VECTOR, vectorAt } from "./lanes";
import { ChannelEstimates, Design, MonitoredRow, ReplicationState } from "./layouts.generated";
import { estimatesOf } from "./scores";

/** The multiscale detector's boundary, at every row. */
const ONE = memory.data<f32>([1]);

function scaleOf(state: usize, pair: i32): v128 {
  return f32x4.sqrt(vectorAt(estimatesOf(state, pair / DETECTORS), ChannelEstimates.variance));
}

/** The address of a pair's boundary at a row. */
function boundaryAt(pair: i32, gamma: i32, row: usize): usize {
  if (has(FROM_WINDOW, pair % DETECTORS)) return ONE;
  return row + <usize>(MonitoredRow.boundaries() + lengthOf(pair / DETECTORS) * GAMMAS + gamma) * FLOAT;
}

function histogramOf(pair: i32, gamma: i32, alpha: i32): i32 {
  return (gamma * PAIRS + pair) * ALPHAS + alpha;
}

/** Counts `bin` for each lane that is set in `mask` and lies within the batch. */
function countLanes(histogram: i32, bin: i32, path: i32, mask: v128): void {
  const inBatch = (1 << min(paths - path, LANES)) - 1;
  const lanes = i32x4.bitmask(mask) & inBatch;
  if (lanes !== 0) countBin(histogram, bin, popcnt(lanes));
}

function isOpen(stopped: v128, cell: i32): v128 {
  return i32x4.eq(v128.and(stopped, i32x4.splat(1 << cell)), i32x4.splat(0));
}

/** Gives the pair's new limit. */
function checkCells(state: usize, pair: i32, path: i32, value: v128, step: i32, row: usize): v128 {
  const scale = scaleOf(state, pair);
  let stopped = vectorAt(state, ReplicationState.stopped() + pair);
  let limit = all(Infinity);
  for (let gamma = 0, cell = 0; gamma < GAMMAS; gamma++) {
    const height = coefficient(boundaryAt(pair, gamma, row), 0);
    for (let alpha = 0; alpha < ALPHAS; alpha++, cell++) {
      const histogram = histogramOf(pair, gamma, alpha);
      const boundary = mul(mul(modelValue(Design.thresholds() + histogram), height), scale);
      const open = isOpen(stopped, cell);
      const stops = v128.and(open, f32x4.gt(value, boundary));
      countLanes(histogram, firstStep + step + 1, path, stops);
      stopped = v128.or(stopped, v128.and(stops, i32x4.splat(1 << cell)));
      limit = v128.bitselect(lesser(limit, boundary), limit, v128.andnot(open, stops));
    }
  }
  setVector(state, ReplicationState.stopped() + pair, stopped);
  return limit;
}

/** A detector's value is the larger of two columns, which for a one-sided one are the same. */
function valueAt(a: usize, b: usize, step: i32): v128 {
  return greater(vectorAt(a, step), vectorAt(b, step));
}

/** The first step from `step` on at which a lane passes its limit, or `steps`. */
function nextAbove(a: usize, b: usize, limit: v128, step: i32): i32 {
  const end = steps;
  for (; step + 4 <= end; step += 4) {
    const x = a + bytesOf(step);
    const y = b + bytesOf(step);
    const largest = greater(
      greater(valueAt(x, y, 0), valueAt(x, y, 1)),
      greater(valueAt(x, y, 2), valueAt(x, y, 3)),
    );
    if (v128.any_true(f32x4.gt(largest, limit))) break;
  }
  while (step < end && !v128.any_true(f32x4.gt(valueAt(a, b, step), limit))) step++;
  return step;
}

function findStops(state: usize, pair: i32, path: i32, a: usize, b: usize, rowBytes: usize): void {
  let limit = vectorAt(state, ReplicationState.limits() + pair);
  for (let step = nextAbove(a, b, limit, 0); step < steps; step = nextAbove(a, b, limit, step + 1)) {
    limit = checkCells(state, pair, path, valueAt(a, b, step), step, rows + <usize>step * rowBytes);
  }
  setVector(state, ReplicationState.limits() + pair, limit);
}

function raisePeaks(state: usize, pair: i32, a: usize, b: usize, rowBytes: usize): void {
  for (let gamma = 0; gamma < GAMMAS; gamma++) {
    const field = ReplicationState.peaks() + gamma * PAIRS + pair;
    let peak = vectorAt(state, field);
    let weight = boundaryAt(pair, gamma, rows);
    const stride = weight === ONE ? 0 : rowBytes;
    for (let at: usize = 0, end = bytesOf(steps); at < end; at += VECTOR, weight += stride) {
      peak = greater(peak, mul(valueAt(a + at, b + at, 0), coefficient(weight, 0)));
    }
    setVector(state, field, peak);
  }
}

/** Whether any of the channel's detectors in `mask` has a cell that has not stopped. */
export function isWatching(state: usize, channel: i32, mask: u32): bool {
  for (let rest = mask & ((1 << DETECTORS) - 1); rest !== 0; rest &= rest - 1) {
    const limit = vectorAt(state, ReplicationState.limits() + channel * DETECTORS + ctz(rest));
    if (!i32x4.all_true(f32x4.eq(limit, all(Infinity)))) return true;
  }
  return false;
}

function watchFamily(state: usize, channel: i32, family: u32, path: i32, rowBytes: usize): void {
  if (!isWatching(state, channel, family)) return;
  measure(state, channel, ctz(family), rowBytes);
  for (let rest = family; rest !== 0; rest &= rest - 1) {
    const detector = <i32>ctz(rest);
    const pair = channel * DETECTORS + detector;
    const a = has(RISES, detector) ? rises : falls;
    const b = has(FALLS, detector) ? falls : rises;
    if (PEAKS > 0) raisePeaks(state, pair, a, b, rowBytes);
    else findStops(state, pair, path, a, b, rowBytes);
  }
}

/** Takes a channel's detectors through a window of scores. */
export function watchChannel(
  state: usize,
  channel: i32,
  scores: usize,
  centre: v128,
  path: i32,
  rowBytes: usize,
): void {
  sumUp(state, channel, scores, centre);
  watchFamily(state, channel, FROM_EXTREME, path, rowBytes);
  watchFamily(state, channel, FROM_ZERO, path, rowBytes);
  watchFamily(state, channel, FROM_MEAN, path, rowBytes);
  watchFamily(state, channel, FROM_WINDOW, path, rowBytes);
}

/** Counts, in bin 0, the cells that reached the horizon without an alarm. */
export function censor(): void {
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    if (stepsDone(state) !== totalSteps) continue;
    for (let pair = 0; pair < PAIRS; pair++) {
      const stopped = vectorAt(state, ReplicationState.stopped() + pair);
      for (let cell = 0; cell < GAMMAS * ALPHAS; cell++) {
        countLanes(histogramOf(pair, cell / ALPHAS, cell % ALPHAS), 0, path, isOpen(stopped, cell));
      }
    }
  }
}

export function countPeaks(): void {
  if (!allFinished()) return;
  for (let histogram = 0; histogram < PEAKS; histogram++) {
    for (let path = 0; path < paths; path += LANES) {
      const state = stateOf(path);
      const peak = vectorAt(state, ReplicationState.peaks() + histogram);
      v128.store(binList + 4 * path, binsOf(f32x4.div(peak, scaleOf(state, histogram % PAIRS))));
    }
    countBins(histogram, paths);
  }
}
