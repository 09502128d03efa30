// The data of a group of replications. Twin: `shaders/replication.wgsl`, which names the parameters.
import { CALIBRATION_STREAM, drawNormals } from "./draws";
import { GAMMAS, parameters } from "./host";
import { add, all, coefficient, FLOAT, greater, mul, setVector, sub, VECTOR, vectorAt } from "./lanes";
import { transformScore } from "./variates";

export let DATA_STREAM: u32 = 0;
export let PLAIN_DETECTORS: i32 = 0;
export let SQUARED_DETECTORS: i32 = 0;
/** Always 1 here: only a GPU runs designs side by side. */
export let DESIGNS: i32 = 1;
export let ALPHAS: i32 = 0;
export let STUDENT = false;
export let LAGGED = false;

export const TRAIN = 0;
export const LAGS = 1;
export const DIVISOR = 2;
const SHOCK = 3;
const MEMORY = 4;
const PERSISTENCE = 5;
const INNOVATION = 6;
export const SHIFT = 7;
export const SLOPE = 8;
export const TABLES = 11;

export const LEAD = 1;
export const SUMS = 3;
export const REPLAY = 8;
export const TRAIL = 10;
export const WINDOWS = 12;
export const SQUARES = 14;
export const CORRECTION = 16;
export const RUNNING_SUMS = 17;
export const DETECTOR_STATES = 19;

export function pairCount(): i32 {
  return popcnt(PLAIN_DETECTORS) + popcnt(SQUARED_DETECTORS);
}

export function wholeParameter(index: i32): i32 {
  return <i32>load<f32>(parameters + <usize>index * FLOAT);
}

/** Calibration has the regressors' effect in closed form, and fits an intercept alone. */
export function hasRegressor(): bool {
  return DATA_STREAM !== CALIBRATION_STREAM;
}

/** Writes the regressor and the error of `count` rows, in pairs, and moves the cursor at word `cursor`. */
export function observe(into: usize, state: usize, cursor: i32, firstRow: i32, count: i32): void {
  drawNormals(into, DATA_STREAM, 2 * firstRow, 2 * count);
  if (!hasRegressor()) return;
  if (STUDENT) {
    const scores = parameters + <usize>(TABLES + GAMMAS * pairCount() * ALPHAS) * FLOAT;
    for (let row = 0; row < count; row++) {
      setVector(into, 2 * row + 1, transformScore(scores, vectorAt(into, 2 * row + 1)));
    }
  }

  const one = all(1);
  const shock = coefficient(parameters, SHOCK);
  const memory = coefficient(parameters, MEMORY);
  const persistence = coefficient(parameters, PERSISTENCE);
  let innovation = firstRow === 0 ? one : coefficient(parameters, INNOVATION);
  let excess = vectorAt(state, cursor);
  let error = vectorAt(state, cursor + 1);
  for (let row = 0; row < count; row++, into += 2 * VECTOR) {
    const z = vectorAt(into, 0);
    setVector(into, 0, mul(f32x4.sqrt(greater(add(one, excess), all(0))), z));
    excess = add(mul(shock, sub(mul(z, z), one)), mul(memory, excess));
    error = add(mul(persistence, error), mul(innovation, vectorAt(into, 1)));
    setVector(into, 1, error);
    innovation = coefficient(parameters, INNOVATION);
  }
  setVector(state, cursor, excess);
  setVector(state, cursor + 1, error);
}
