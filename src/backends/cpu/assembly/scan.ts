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

/** Stands in for a block's 1/(1 − t) and 1 − t in the families that have no such factor. */
const ones = memory.data<f32>([1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]);

/** Goes through one block point by point. `sign` is −1 for a falling side; `rival` holds records to beat too. */
function weighBlock(
  side: usize,
  rival: usize,
  sign: v128,
  lowest: v128,
  moves: v128,
  block: usize,
  factors: usize,
): v128 {
  let level: v128;
  level = mul(sign, vectorAt(levels, 0));
  lowest = lesser(lowest, v128.and(level, moves));
  const d0 = mul(sub(level, lowest), coefficient(factors, REMAINING + 0));
  level = mul(sign, vectorAt(levels, 1));
  lowest = lesser(lowest, v128.and(level, moves));
  const d1 = mul(sub(level, lowest), coefficient(factors, REMAINING + 1));
  level = mul(sign, vectorAt(levels, 2));
  lowest = lesser(lowest, v128.and(level, moves));
  const d2 = mul(sub(level, lowest), coefficient(factors, REMAINING + 2));
  level = mul(sign, vectorAt(levels, 3));
  lowest = lesser(lowest, v128.and(level, moves));
  const d3 = mul(sub(level, lowest), coefficient(factors, REMAINING + 3));
  level = mul(sign, vectorAt(levels, 4));
  lowest = lesser(lowest, v128.and(level, moves));
  const d4 = mul(sub(level, lowest), coefficient(factors, REMAINING + 4));
  level = mul(sign, vectorAt(levels, 5));
  lowest = lesser(lowest, v128.and(level, moves));
  const d5 = mul(sub(level, lowest), coefficient(factors, REMAINING + 5));
  level = mul(sign, vectorAt(levels, 6));
  lowest = lesser(lowest, v128.and(level, moves));
  const d6 = mul(sub(level, lowest), coefficient(factors, REMAINING + 6));
  level = mul(sign, vectorAt(levels, 7));
  lowest = lesser(lowest, v128.and(level, moves));
  const d7 = mul(sub(level, lowest), coefficient(factors, REMAINING + 7));
  let limit = all(Infinity);
  let weights = block + WEIGHTS * FLOAT;
  const limitFactors = weights + <usize>(GAMMAS * BLOCK) * FLOAT;
  for (let gamma = 0; gamma < GAMMAS; gamma++, weights += BLOCK * FLOAT) {
    const early = greater(weighPair(d0, d1, weights, 0), weighPair(d2, d3, weights, 2));
    const late = greater(weighPair(d4, d5, weights, 4), weighPair(d6, d7, weights, 6));
    const record = greater(greater(early, late), vectorAt(side, RECORDS + gamma));
    setVector(side, RECORDS + gamma, record);
    limit = lesser(
      limit,
      mul(greater(record, vectorAt(rival, RECORDS + gamma)), coefficient(limitFactors, gamma)),
    );
  }
  return limit;
}

function weighPair(first: v128, second: v128, weights: usize, point: i32): v128 {
  return greater(mul(first, coefficient(weights, point)), mul(second, coefficient(weights, point + 1)));
}

function scanFamily(state: usize, family: i32): v128 {
  const twoSided = sidesOf(family) === 2;
  const rise = sideOf(state, family, 0);
  const fall = sideOf(state, family, 1);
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
    wiener = add(wiener, mul(vectorAt(draws, 0), coefficient(block, SPREAD + 0)));
    const v0 = mul(wiener, coefficient(factors, INVERSE + 0));
    wiener = add(wiener, mul(vectorAt(draws, 1), coefficient(block, SPREAD + 1)));
    const v1 = mul(wiener, coefficient(factors, INVERSE + 1));
    wiener = add(wiener, mul(vectorAt(draws, 2), coefficient(block, SPREAD + 2)));
    const v2 = mul(wiener, coefficient(factors, INVERSE + 2));
    wiener = add(wiener, mul(vectorAt(draws, 3), coefficient(block, SPREAD + 3)));
    const v3 = mul(wiener, coefficient(factors, INVERSE + 3));
    wiener = add(wiener, mul(vectorAt(draws, 4), coefficient(block, SPREAD + 4)));
    const v4 = mul(wiener, coefficient(factors, INVERSE + 4));
    wiener = add(wiener, mul(vectorAt(draws, 5), coefficient(block, SPREAD + 5)));
    const v5 = mul(wiener, coefficient(factors, INVERSE + 5));
    wiener = add(wiener, mul(vectorAt(draws, 6), coefficient(block, SPREAD + 6)));
    const v6 = mul(wiener, coefficient(factors, INVERSE + 6));
    wiener = add(wiener, mul(vectorAt(draws, 7), coefficient(block, SPREAD + 7)));
    const v7 = mul(wiener, coefficient(factors, INVERSE + 7));
    const low = lesser(lesser(lesser(v0, v1), lesser(v2, v3)), lesser(lesser(v4, v5), lesser(v6, v7)));
    const high = greater(
      greater(greater(v0, v1), greater(v2, v3)),
      greater(greater(v4, v5), greater(v6, v7)),
    );
    const nextLowest = lesser(lowest, v128.and(low, moves));
    const nextHighest = greater(highest, v128.and(high, moves));
    const remaining = coefficient(factors, REMAINING);
    const mayRise = f32x4.gt(mul(sub(high, nextLowest), remaining), riseLimit);
    const mayFall = f32x4.gt(mul(sub(nextHighest, low), remaining), fallLimit);
    if (v128.any_true(v128.or(mayRise, mayFall))) {
      setVector(levels, 0, v0);
      setVector(levels, 1, v1);
      setVector(levels, 2, v2);
      setVector(levels, 3, v3);
      setVector(levels, 4, v4);
      setVector(levels, 5, v5);
      setVector(levels, 6, v6);
      setVector(levels, 7, v7);
      if (v128.any_true(mayRise)) riseLimit = weighBlock(rise, rise, all(1), lowest, moves, block, factors);
      if (v128.any_true(mayFall))
        fallLimit = weighBlock(fall, rise, all(-1), f32x4.neg(highest), moves, block, factors);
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
