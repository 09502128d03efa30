// Twin: `shaders/scan.wgsl`, which explains the method and names the coefficients.
import { drawNormals, POINT_STREAM, usePaths } from "./draws";
import { addSteps, firstStep, GAMMAS, paths, rows, stateOf, steps, WINDOW } from "./host";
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
import { CUSUM, FAMILIES, LIMIT, LOWEST, PAGE, RECORDS, sideOf, sidesOf, WIENER } from "./records";

const BLOCK = 8;
const SPREAD = 0;
const INVERSE = BLOCK;
const REMAINING = 2 * BLOCK;
const WEIGHTS = 3 * BLOCK;

const normals = memory.data(WINDOW * 16, 16);
const levels = memory.data(BLOCK * 16, 16);
const rises = memory.data(BLOCK * 16, 16);

/** Stands in for a block's 1/(1 − t) and 1 − t in the families that have no such factor. */
const ones = memory.data<f32>([1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]);

function least(a: v128, b: v128, c: v128, d: v128): v128 {
  return lesser(lesser(a, b), lesser(c, d));
}

function greatest(a: v128, b: v128, c: v128, d: v128): v128 {
  return greater(greater(a, b), greater(c, d));
}

function stepAt(draws: usize, block: usize, point: i32): v128 {
  return mul(vectorAt(draws, point), coefficient(block, SPREAD + point));
}

function keepLevel(wiener: v128, factors: usize, point: i32): v128 {
  const level = mul(wiener, coefficient(factors, INVERSE + point));
  setVector(levels, point, level);
  return level;
}

/** Fills `rises` from `levels`. `sign` is −1 for a falling side. */
function findRises(sign: v128, lowest: v128, moves: v128, factors: usize): void {
  for (let point = 0; point < BLOCK; point++) {
    const level = mul(sign, vectorAt(levels, point));
    lowest = lesser(lowest, v128.and(level, moves));
    setVector(rises, point, mul(sub(level, lowest), coefficient(factors, REMAINING + point)));
  }
}

function weighed(weights: usize, point: i32): v128 {
  return mul(vectorAt(rises, point), coefficient(weights, point));
}

/** Raises the side's records by `rises`, and gives its new limit. `rival` holds records to beat too. */
function weighRises(side: usize, rival: usize, block: usize): v128 {
  let limit = all(Infinity);
  let weights = block + WEIGHTS * FLOAT;
  const limitFactors = weights + <usize>(GAMMAS * BLOCK) * FLOAT;
  for (let gamma = 0; gamma < GAMMAS; gamma++, weights += BLOCK * FLOAT) {
    const early = greatest(
      weighed(weights, 0),
      weighed(weights, 1),
      weighed(weights, 2),
      weighed(weights, 3),
    );
    const late = greatest(weighed(weights, 4), weighed(weights, 5), weighed(weights, 6), weighed(weights, 7));
    const record = greater(greater(early, late), vectorAt(side, RECORDS + gamma));
    setVector(side, RECORDS + gamma, record);
    const toBeat = greater(record, vectorAt(rival, RECORDS + gamma));
    limit = lesser(limit, mul(toBeat, coefficient(limitFactors, gamma)));
  }
  return limit;
}

/** Takes one family through the window, and gives W at its end. */
function scanFamily(state: usize, family: i32): v128 {
  const twoSided = sidesOf(family) === 2;
  const rise = sideOf(state, family, 0);
  const fall = sideOf(state, family, 1);
  // The ordinary CUSUM's extremes stay at 0.
  const moves = i32x4.splat(family === CUSUM ? 0 : -1);
  const blockBytes = <usize>(WEIGHTS + GAMMAS * BLOCK + ((GAMMAS + 7) & ~7)) * FLOAT;
  const factorBytes = family === PAGE ? blockBytes : 0;

  let wiener = vectorAt(state, WIENER);
  let lowest = vectorAt(rise, LOWEST);
  let riseLimit = vectorAt(rise, LIMIT);
  let highest = twoSided ? f32x4.neg(vectorAt(fall, LOWEST)) : all(0);
  let fallLimit = twoSided ? vectorAt(fall, LIMIT) : all(Infinity);

  let block = rows;
  let factors = family === PAGE ? rows : ones;
  const end = normals + <usize>steps * VECTOR;
  for (
    let draws = normals;
    draws < end;
    draws += BLOCK * VECTOR, block += blockBytes, factors += factorBytes
  ) {
    const w0 = add(wiener, stepAt(draws, block, 0));
    const w1 = add(w0, stepAt(draws, block, 1));
    const w2 = add(w1, stepAt(draws, block, 2));
    const w3 = add(w2, stepAt(draws, block, 3));
    const w4 = add(w3, stepAt(draws, block, 4));
    const w5 = add(w4, stepAt(draws, block, 5));
    const w6 = add(w5, stepAt(draws, block, 6));
    wiener = add(w6, stepAt(draws, block, 7));
    const v0 = keepLevel(w0, factors, 0);
    const v1 = keepLevel(w1, factors, 1);
    const v2 = keepLevel(w2, factors, 2);
    const v3 = keepLevel(w3, factors, 3);
    const v4 = keepLevel(w4, factors, 4);
    const v5 = keepLevel(w5, factors, 5);
    const v6 = keepLevel(w6, factors, 6);
    const v7 = keepLevel(wiener, factors, 7);
    const low = lesser(least(v0, v1, v2, v3), least(v4, v5, v6, v7));
    const high = greater(greatest(v0, v1, v2, v3), greatest(v4, v5, v6, v7));

    const nextLowest = lesser(lowest, v128.and(low, moves));
    const nextHighest = greater(highest, v128.and(high, moves));
    const remaining = coefficient(factors, REMAINING);
    const mayRise = f32x4.gt(mul(sub(high, nextLowest), remaining), riseLimit);
    const mayFall = f32x4.gt(mul(sub(nextHighest, low), remaining), fallLimit);
    if (v128.any_true(v128.or(mayRise, mayFall))) {
      if (v128.any_true(mayRise)) {
        findRises(all(1), lowest, moves, factors);
        riseLimit = weighRises(rise, rise, block);
      }
      if (v128.any_true(mayFall)) {
        findRises(all(-1), f32x4.neg(highest), moves, factors);
        fallLimit = weighRises(fall, rise, block);
      }
    }
    lowest = nextLowest;
    highest = nextHighest;
  }

  setVector(rise, LOWEST, lowest);
  setVector(rise, LIMIT, riseLimit);
  if (twoSided) {
    setVector(fall, LOWEST, f32x4.neg(highest));
    setVector(fall, LIMIT, fallLimit);
  }
  return wiener;
}

export function scan(): void {
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    usePaths(path);
    drawNormals(normals, POINT_STREAM, firstStep, steps);
    let wiener = all(0);
    for (let family = 0; family < FAMILIES; family++) {
      if (sidesOf(family) > 0) wiener = scanFamily(state, family);
    }
    setVector(state, WIENER, wiener);
    addSteps(state);
  }
}
