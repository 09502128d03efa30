// Twin: `shaders/bridge.wgsl`, which explains the method and names the coefficients.
import { drawExponentials, drawNormals, EXTREME_STREAM, SEGMENT_STREAM, usePaths } from "./draws";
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
import { CUSUM, FAMILIES, LOWEST, PAGE, RECORDS, sideOf, sidesOf, WIENER } from "./records";

const DECAY = 0;
const SPREAD = 1;
const VARIANCE = 2;
const PULL = 3;
const START_SHORTFALL = 4;
const END_SHORTFALL = 5;
const WEIGHTS = 6;

const normals = memory.data(WINDOW * 16, 16);
/** For each segment: the exponential for its maxima, then the one for its minima. */
const exponentials = memory.data(2 * WINDOW * 16, 16);
/** For each segment: W at its start and end. */
const ends = memory.data(2 * WINDOW * 16, 16);
/** For each segment, on the side in hand: D at its start and end, and its exponential. */
const distances = memory.data(3 * WINDOW * 16, 16);
/** For each γ: the first segment of the window that is weighed. */
const firstWeighed = memory.data(64 * 4);

function rowBytes(): usize {
  return <usize>(WEIGHTS + 3 * GAMMAS) * FLOAT;
}

function reach(p: v128, r: v128, spread: v128): v128 {
  const gap = sub(p, r);
  return f32x4.sqrt(add(mul(gap, gap), spread));
}

function walk(wiener: v128): v128 {
  const bytes = rowBytes();
  for (let segment = 0, row = rows; segment < steps; segment++, row += bytes) {
    const start = mul(wiener, coefficient(row, DECAY));
    wiener = add(start, mul(vectorAt(normals, segment), coefficient(row, SPREAD)));
    setVector(ends, 2 * segment, start);
    setVector(ends, 2 * segment + 1, wiener);
  }
  return wiener;
}

/** Fills `distances`, following the side's running minimum. */
function followLowest(side: usize, family: i32, direction: i32): void {
  const bytes = rowBytes();
  const sign = all(direction === 0 ? 1 : -1);
  let lowest = vectorAt(side, LOWEST);
  if (firstStep === 0 && family === PAGE) lowest = mul(lowest, coefficient(parameters, 0));
  let into = distances;
  for (let segment = 0, row = rows; segment < steps; segment++, row += bytes, into += 3 * VECTOR) {
    const start = mul(sign, vectorAt(ends, 2 * segment));
    const end = mul(sign, vectorAt(ends, 2 * segment + 1));
    const startShortfall = coefficient(row, START_SHORTFALL);
    const endShortfall = coefficient(row, END_SHORTFALL);
    const pull = family === PAGE ? coefficient(row, PULL) : all(1);
    const lowestAtStart = mul(lowest, coefficient(row, DECAY));
    lowest = mul(lowestAtStart, pull);
    setVector(into, 0, sub(sub(start, startShortfall), lowestAtStart));
    setVector(into, 1, sub(sub(end, endShortfall), lowest));
    setVector(into, 2, vectorAt(exponentials, 2 * segment + direction));
    if (family === CUSUM) continue;
    const p = mul(add(start, startShortfall), pull);
    const r = add(end, endShortfall);
    const spread = mul(
      mul(coefficient(row, VARIANCE), pull),
      vectorAt(exponentials, 2 * segment + 1 - direction),
    );
    lowest = lesser(lowest, mul(sub(add(p, r), reach(p, r, spread)), all(0.5)));
  }
  setVector(side, LOWEST, lowest);
}

function weighSegments(side: usize, gamma: i32): void {
  const bytes = rowBytes();
  const first = load<i32>(firstWeighed + 4 * gamma);
  const last = distances + <usize>steps * 3 * VECTOR;
  let weights = rows + <usize>first * bytes + <usize>(WEIGHTS + 3 * gamma) * FLOAT;
  let record = vectorAt(side, RECORDS + gamma);
  for (let at = distances + <usize>first * 3 * VECTOR; at < last; at += 3 * VECTOR, weights += bytes) {
    const p = mul(vectorAt(at, 0), coefficient(weights, 0));
    const r = mul(vectorAt(at, 1), coefficient(weights, 1));
    record = greater(record, add(add(p, r), reach(p, r, mul(vectorAt(at, 2), coefficient(weights, 2)))));
  }
  setVector(side, RECORDS + gamma, record);
}

function findFirstWeighed(): void {
  for (let gamma = 0; gamma < GAMMAS; gamma++) {
    const weights = rows + <usize>(WEIGHTS + 3 * gamma) * FLOAT;
    let segment = 0;
    while (segment < steps && load<f32>(weights + <usize>segment * rowBytes()) === 0) segment++;
    store<i32>(firstWeighed + 4 * gamma, segment);
  }
}

export function bridge(): void {
  findFirstWeighed();
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    usePaths(path);
    drawNormals(normals, SEGMENT_STREAM, firstStep, steps);
    drawExponentials(exponentials, EXTREME_STREAM, 2 * firstStep, 2 * steps);
    setVector(state, WIENER, walk(vectorAt(state, WIENER)));
    for (let family = 0; family < FAMILIES; family++) {
      for (let direction = 0; direction < sidesOf(family); direction++) {
        const side = sideOf(state, family, direction);
        followLowest(side, family, direction);
        for (let gamma = 0; gamma < GAMMAS; gamma++) weighSegments(side, gamma);
      }
    }
    addSteps(state);
  }
}
