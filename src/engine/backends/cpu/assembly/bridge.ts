// Twin: `shaders/bridge.wgsl`, which explains the method.

import { drawExponentials, drawNormals, EXTREME_STREAM, SEGMENT_STREAM, usePaths } from "./draws";
import { countIfFinished } from "./finish";
import { addSteps, firstStep, GAMMAS, parameters, paths, rows, stateOf, steps, WINDOW } from "./host";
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
import { PathParameters, PathState, Segment, Side } from "./layouts.generated";
import { CUSUM, FAMILIES, floorScale, PAGE, risingSide, sideAt, sidesOf, startPaths } from "./records";
import { TILTED, tiltSegments } from "./tilt";

export let SCANNED = false;

const DECAY = Segment.motion;
const SPREAD = Segment.motion + 1;
const VARIANCE = Segment.motion + 2;
const PULL = Segment.motion + 3;
const START_SHORTFALL = Segment.shortfall;
const END_SHORTFALL = Segment.shortfall + 1;

const PAIR = 2 * VECTOR;
const WINDOW_PAIRS: usize = WINDOW * 2 * 16;

const normals = memory.data(WINDOW * 16, 16);
/** For each segment: the exponential for its maxima, then the one for its minima. */
const exponentials = memory.data(2 * WINDOW * 16, 16);
/** For each segment: the rise D at its start and end. Those of the falling side follow a window later. */
const rises = memory.data(4 * WINDOW * 16, 16);

// V8 moves arithmetic down into the loop that uses it, and rebuilds a vector literal there. What it
// reads from a global or from memory stays outside.
let weightsOffset: usize = 0;
let rowBytes: usize = 0;
const LITERALS = memory.data<f32>([1, 0.5, 0.25]);

function reach(p: v128, r: v128, spread: v128): v128 {
  const gap = sub(p, r);
  return f32x4.sqrt(add(mul(gap, gap), spread));
}

/** Fills `rises` for a family whose sides start at `rising`, and gives W at the end of the window. */
function followExtremes(wiener: v128, family: i32, rising: usize, falling: usize): v128 {
  const bytes = rowBytes;
  const twoSided = sidesOf(family) === 2;
  const one = coefficient(LITERALS, 0);
  const half = coefficient(LITERALS, 1);
  // The falling side's minimum of −W is followed as a maximum of W.
  let lowest = vectorAt(rising, Side.lowest);
  let highest = twoSided ? f32x4.neg(vectorAt(falling, Side.lowest)) : lowest;
  if (firstStep === 0 && family === PAGE) {
    lowest = mul(lowest, coefficient(parameters, PathParameters.handover));
    highest = mul(highest, coefficient(parameters, PathParameters.handover));
  }

  const end = <usize>steps * PAIR;
  for (let at: usize = 0, row = rows; at < end; at += PAIR, row += bytes) {
    const decay = coefficient(row, DECAY);
    const pull = family === PAGE ? coefficient(row, PULL) : one;
    const variance = mul(coefficient(row, VARIANCE), pull);
    const start = mul(wiener, decay);
    wiener = add(start, mul(v128.load(normals + at / 2), coefficient(row, SPREAD)));
    const startBelow = sub(start, coefficient(row, START_SHORTFALL));
    const startAbove = add(start, coefficient(row, START_SHORTFALL));
    const endBelow = sub(wiener, coefficient(row, END_SHORTFALL));
    const endAbove = add(wiener, coefficient(row, END_SHORTFALL));

    lowest = mul(lowest, decay);
    setVector(rises + at, 0, sub(startBelow, lowest));
    lowest = mul(lowest, pull);
    setVector(rises + at, 1, sub(endBelow, lowest));
    if (family !== CUSUM) {
      const p = mul(startAbove, pull);
      const spread = mul(variance, vectorAt(exponentials + at, 1));
      lowest = lesser(lowest, mul(sub(add(p, endAbove), reach(p, endAbove, spread)), half));
    }
    if (!twoSided) continue;

    highest = mul(highest, decay);
    setVector(rises + WINDOW_PAIRS + at, 0, sub(highest, startAbove));
    highest = mul(highest, pull);
    setVector(rises + WINDOW_PAIRS + at, 1, sub(highest, endAbove));
    if (family !== CUSUM) {
      const p = mul(startBelow, pull);
      const spread = mul(variance, vectorAt(exponentials + at, 0));
      highest = greater(highest, mul(add(add(p, endBelow), reach(p, endBelow, spread)), half));
    }
  }
  setVector(rising, Side.lowest, lowest);
  if (twoSided) setVector(falling, Side.lowest, f32x4.neg(highest));
  return wiener;
}

/** A bit for each of `count` segments from `first` on, set where some path passes the side's floor line. */
function passingSegments(side: i32, ends: usize, draws: usize, scale: v128, first: i32, count: i32): u32 {
  const bytes = rowBytes;
  const quarter = coefficient(LITERALS, 2);
  let row = rows + <usize>(first + count) * bytes;
  let line = row + <usize>(Segment.floorLines + 2 * side) * FLOAT;
  let passing: u32 = 0;
  for (let at = <usize>(first + count) * PAIR, start = <usize>first * PAIR; at > start; ) {
    at -= PAIR;
    row -= bytes;
    line -= bytes;
    const startGap = sub(mul(coefficient(line, 0), scale), vectorAt(ends + at, 0));
    const endGap = sub(mul(coefficient(line, 1), scale), vectorAt(ends + at, 1));
    const room = mul(mul(coefficient(row, VARIANCE), quarter), v128.load(draws + at));
    const lanes = i32x4.bitmask(f32x4.le(mul(greater(all(0), startGap), endGap), room));
    // 1 if any of the four bits is set. A branch here could not be predicted.
    passing = 2 * passing + ((lanes + 15) >> 4);
  }
  return passing;
}

/** Twice a segment's maximum over the line that `weights` describes. */
function candidate(start: v128, end: v128, draw: v128, weights: usize): v128 {
  const p = mul(start, coefficient(weights, 0));
  const r = mul(end, coefficient(weights, 1));
  return add(add(p, r), reach(p, r, mul(draw, coefficient(weights, 2))));
}

function weighPassing(records: usize, ends: usize, draws: usize, first: i32, passing: u32): void {
  const bytes = rowBytes;
  const firstWeights = rows + weightsOffset;
  const recordsEnd = records + <usize>GAMMAS * VECTOR;
  for (; passing !== 0; passing &= passing - 1) {
    const segment = <usize>(first + ctz(passing));
    const start = vectorAt(ends + segment * PAIR, 0);
    const end = vectorAt(ends + segment * PAIR, 1);
    const draw = v128.load(draws + segment * PAIR);
    let weights = firstWeights + segment * bytes;
    for (let record = records; record < recordsEnd; record += VECTOR, weights += VECTOR) {
      v128.store(record, greater(v128.load(record), candidate(start, end, draw, weights)));
    }
  }
}

/** With one γ, weighing a segment takes no longer than testing it. */
function weighAll(records: usize, ends: usize, draws: usize): void {
  const bytes = rowBytes;
  let record = v128.load(records);
  let weights = rows + weightsOffset;
  for (let at: usize = 0, end = <usize>steps * PAIR; at < end; at += PAIR, weights += bytes) {
    const draw = v128.load(draws + at);
    record = greater(record, candidate(vectorAt(ends + at, 0), vectorAt(ends + at, 1), draw, weights));
  }
  v128.store(records, record);
}

function crossFamily(state: usize, family: i32): v128 {
  const rising = risingSide(family);
  const wiener = followExtremes(
    vectorAt(state, PathState.wiener),
    family,
    sideAt(state, rising),
    sideAt(state, rising + 1),
  );
  for (let direction = 0; direction < sidesOf(family); direction++) {
    const records = sideAt(state, rising + direction) + Side.records * VECTOR;
    const ends = rises + <usize>direction * WINDOW_PAIRS;
    const draws = exponentials + <usize>direction * VECTOR;
    if (GAMMAS === 1) {
      weighAll(records, ends, draws);
      continue;
    }
    for (let first = 0; first < steps; first += 32) {
      const count = min(steps - first, 32);
      weighPassing(
        records,
        ends,
        draws,
        first,
        passingSegments(rising + direction, ends, draws, floorScale(state), first, count),
      );
    }
  }
  return wiener;
}

export function bridge(): void {
  weightsOffset = <usize>Segment.weights() * FLOAT;
  rowBytes = <usize>Segment.words() * FLOAT;
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    usePaths(path);
    if (firstStep === 0 && !SCANNED) startPaths(state);
    drawNormals(normals, SEGMENT_STREAM, firstStep, steps);
    drawExponentials(exponentials, EXTREME_STREAM, 2 * firstStep, 2 * steps);
    if (TILTED) tiltSegments(state, normals);
    let wiener = all(0);
    for (let family = 0; family < FAMILIES; family++) {
      if (sidesOf(family) > 0) wiener = crossFamily(state, family);
    }
    setVector(state, PathState.wiener, wiener);
    addSteps(state);
  }
  countIfFinished();
}
