// Twin: `shaders/scan.wgsl`, which explains the method.

import { drawWords, POINT_STREAM, usePaths } from "./draws";
import { countIfFinished } from "./finish";
import { addSteps, EVEN_STEPS, firstStep, GAMMAS, paths, rows, stateOf, steps, WINDOW } from "./host";
import {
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
import { Block, PathState, Side } from "./layouts.generated";
import { CUSUM, FAMILIES, PAGE, risingSide, sideAt, sidesOf, startPaths } from "./records";
import { TILTED, tiltPoints } from "./tilt";
import { fillWalk } from "./variates";

const BLOCK = 8;

/** W at each point of the window. */
const wiener = memory.data(WINDOW * 16, 16);
const rises = memory.data(BLOCK * 16, 16);
const falls = memory.data(BLOCK * 16, 16);

/** Stands in for a block's 1/(1 − t) and 1 − t in the families that have no such factor. */
const ones = memory.data<f32>([1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]);

/** The state of the family in hand. The falling side's minimum of −W is held as a maximum of W. */
const walk = memory.data(5 * 16, 16);
const LOW = 0;
const HIGH = 1;
const RISE_LIMIT = 2;
const FALL_LIMIT = 3;
/** All bits set, or none for the ordinary CUSUM, whose extremes stay at 0. */
const MOVES = 4;

// What `skipBlocks` found in the block that it stopped at.
const MAY_RISE = 1;
const MAY_FALL = 2;
let suspected = 0;

// V8 moves arithmetic down into the loop that uses it. What it reads from a global stays outside.
let blockBytes: usize = 0;
let factorBytes: usize = 0;
let firstFactors: usize = 0;

function least(a: v128, b: v128, c: v128, d: v128): v128 {
  return lesser(lesser(a, b), lesser(c, d));
}

function greatest(a: v128, b: v128, c: v128, d: v128): v128 {
  return greater(greater(a, b), greater(c, d));
}

function levelAt(points: usize, factors: usize, point: i32): v128 {
  return mul(vectorAt(points, point), coefficient(factors, Block.inverse + point));
}

/**
 * Moves `walk` up to the first block from `index` on that may hold a record, and gives that block's
 * number. The hottest loop of the scan: it calls nothing, since a call would spill every vector register.
 */
function skipBlocks(index: i32): i32 {
  const factorStride = factorBytes;
  const moves = vectorAt(walk, MOVES);
  const riseLimit = vectorAt(walk, RISE_LIMIT);
  const fallLimit = vectorAt(walk, FALL_LIMIT);
  let lowest = vectorAt(walk, LOW);
  let highest = vectorAt(walk, HIGH);
  let points = wiener + <usize>(index * BLOCK) * VECTOR;
  let factors = firstFactors + <usize>index * factorStride;
  for (const count = steps >> 3; index < count; index++) {
    const v0 = levelAt(points, factors, 0);
    const v1 = levelAt(points, factors, 1);
    const v2 = levelAt(points, factors, 2);
    const v3 = levelAt(points, factors, 3);
    const v4 = levelAt(points, factors, 4);
    const v5 = levelAt(points, factors, 5);
    const v6 = levelAt(points, factors, 6);
    const v7 = levelAt(points, factors, 7);
    const low = lesser(least(v0, v1, v2, v3), least(v4, v5, v6, v7));
    const high = greater(greatest(v0, v1, v2, v3), greatest(v4, v5, v6, v7));

    const nextLowest = lesser(lowest, v128.and(low, moves));
    const nextHighest = greater(highest, v128.and(high, moves));
    const remaining = coefficient(factors, Block.remaining);
    const mayRise = f32x4.gt(mul(sub(high, nextLowest), remaining), riseLimit);
    const mayFall = f32x4.gt(mul(sub(nextHighest, low), remaining), fallLimit);
    if (i32x4.bitmask(v128.or(mayRise, mayFall)) !== 0) {
      suspected = (v128.any_true(mayRise) ? MAY_RISE : 0) | (v128.any_true(mayFall) ? MAY_FALL : 0);
      break;
    }
    lowest = nextLowest;
    highest = nextHighest;
    points += BLOCK * VECTOR;
    factors += factorStride;
  }
  setVector(walk, LOW, lowest);
  setVector(walk, HIGH, highest);
  return index;
}

/** Moves `walk` through one block. The rises of its points go to `rises`, and their falls to `falls`. */
function followBlock(index: i32): void {
  const points = wiener + <usize>(index * BLOCK) * VECTOR;
  const factors = firstFactors + <usize>index * factorBytes;
  const moves = vectorAt(walk, MOVES);
  let lowest = vectorAt(walk, LOW);
  let highest = vectorAt(walk, HIGH);
  for (let point = 0; point < BLOCK; point++) {
    const level = levelAt(points, factors, point);
    const remaining = coefficient(factors, Block.remaining + point);
    lowest = lesser(lowest, v128.and(level, moves));
    highest = greater(highest, v128.and(level, moves));
    setVector(rises, point, mul(sub(level, lowest), remaining));
    setVector(falls, point, mul(sub(highest, level), remaining));
  }
  setVector(walk, LOW, lowest);
  setVector(walk, HIGH, highest);
}

/** Raises the side's records by a block's `values`, and gives its new limit. `rival` holds records to beat too. */
function weighBlock(values: usize, side: usize, rival: usize, index: i32): v128 {
  const d0 = vectorAt(values, 0);
  const d1 = vectorAt(values, 1);
  const d2 = vectorAt(values, 2);
  const d3 = vectorAt(values, 3);
  const d4 = vectorAt(values, 4);
  const d5 = vectorAt(values, 5);
  const d6 = vectorAt(values, 6);
  const d7 = vectorAt(values, 7);
  const count = GAMMAS;
  let limit = all(Infinity);
  let weights = rows + <usize>index * blockBytes + Block.weights * FLOAT;
  const limitFactors = rows + <usize>index * blockBytes + <usize>Block.limitFactors() * FLOAT;
  for (let gamma = 0; gamma < count; gamma++, weights += BLOCK * FLOAT) {
    const early = greatest(
      weighed(d0, weights, 0),
      weighed(d1, weights, 1),
      weighed(d2, weights, 2),
      weighed(d3, weights, 3),
    );
    const late = greatest(
      weighed(d4, weights, 4),
      weighed(d5, weights, 5),
      weighed(d6, weights, 6),
      weighed(d7, weights, 7),
    );
    const record = greater(greater(early, late), vectorAt(side, Side.records + gamma));
    setVector(side, Side.records + gamma, record);
    const toBeat = greater(record, vectorAt(rival, Side.records + gamma));
    limit = lesser(limit, mul(toBeat, coefficient(limitFactors, gamma)));
  }
  return limit;
}

function weighed(value: v128, weights: usize, point: i32): v128 {
  return mul(value, coefficient(weights, point));
}

/** Takes one family through the window. */
function scanFamily(state: usize, family: i32): void {
  const twoSided = sidesOf(family) === 2;
  const rise = sideAt(state, risingSide(family));
  const fall = sideAt(state, risingSide(family) + 1);
  firstFactors = family === PAGE ? rows : ones;
  factorBytes = family === PAGE ? blockBytes : 0;
  setVector(walk, MOVES, i32x4.splat(family === CUSUM ? 0 : -1));
  setVector(walk, LOW, vectorAt(rise, Side.lowest));
  setVector(walk, RISE_LIMIT, vectorAt(rise, Side.limit));
  setVector(walk, HIGH, twoSided ? f32x4.neg(vectorAt(fall, Side.lowest)) : all(0));
  setVector(walk, FALL_LIMIT, twoSided ? vectorAt(fall, Side.limit) : all(Infinity));

  for (let index = skipBlocks(0); index < steps / BLOCK; index = skipBlocks(index + 1)) {
    followBlock(index);
    if (suspected & MAY_RISE) setVector(walk, RISE_LIMIT, weighBlock(rises, rise, rise, index));
    if (suspected & MAY_FALL) setVector(walk, FALL_LIMIT, weighBlock(falls, fall, rise, index));
  }

  setVector(rise, Side.lowest, vectorAt(walk, LOW));
  setVector(rise, Side.limit, vectorAt(walk, RISE_LIMIT));
  if (twoSided) {
    setVector(fall, Side.lowest, f32x4.neg(vectorAt(walk, HIGH)));
    setVector(fall, Side.limit, vectorAt(walk, FALL_LIMIT));
  }
}

export function scan(): void {
  blockBytes = <usize>Block.words() * FLOAT;
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    usePaths(path);
    if (firstStep === 0) startPaths(state);
    const spreads = EVEN_STEPS ? 0 : rows + Block.spread * FLOAT;
    fillWalk(
      wiener,
      drawWords(POINT_STREAM, firstStep, steps),
      steps / 2,
      vectorAt(state, PathState.wiener),
      spreads,
      blockBytes,
    );
    if (TILTED) tiltPoints(state, wiener);
    for (let family = 0; family < FAMILIES; family++) {
      if (sidesOf(family) > 0) scanFamily(state, family);
    }
    setVector(state, PathState.wiener, vectorAt(wiener, steps - 1));
    addSteps(state);
  }
  countIfFinished();
}
