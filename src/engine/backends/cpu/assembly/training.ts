// Least squares, then the scales. Twin: `shaders/training.wgsl`, which explains the moving sums.
import { usePaths } from "./draws";
import { addSteps, firstStep, parameters, paths, stateOf, steps, WINDOW } from "./host";
import { add, all, coefficient, LANES, mul, setVector, sub, VECTOR, vectorAt } from "./lanes";
import {
  CORRECTION,
  DIVISOR,
  hasRegressor,
  LAGGED,
  LAGS,
  LEAD,
  observe,
  REPLAY,
  SQUARES,
  SUMS,
  TRAIL,
  TRAIN,
  WINDOWS,
  wholeParameter,
} from "./replication";

/** A pair of vectors for each row of the window. */
export const data = memory.data(2 * WINDOW * 16, 16);
const trailing = memory.data(2 * WINDOW * 16, 16);

// The fit of the group in hand.
export const line = memory.data(3 * 16, 16);
export const INTERCEPT = 0;
const FITTED_SLOPE = 1;
export const MEAN_SQUARE = 2;

function trainingMean(state: usize, word: i32): v128 {
  return f32x4.div(vectorAt(state, word), coefficient(parameters, TRAIN));
}

/** Sets `line`. Once the scales are done, `corrected` takes the rounding out of the mean square. */
export function loadFit(state: usize, corrected: bool): void {
  const regressor = trainingMean(state, SUMS);
  const error = trainingMean(state, SUMS + 1);
  const variance = sub(trainingMean(state, SUMS + 2), mul(regressor, regressor));
  const covariance = sub(trainingMean(state, SUMS + 3), mul(regressor, error));
  const slope = hasRegressor() ? f32x4.div(covariance, variance) : all(0);
  const meanSquare = sub(sub(trainingMean(state, SUMS + 4), mul(error, error)), mul(slope, covariance));
  setVector(line, INTERCEPT, sub(error, mul(slope, regressor)));
  setVector(line, FITTED_SLOPE, slope);
  setVector(line, MEAN_SQUARE, corrected ? add(meanSquare, trainingMean(state, CORRECTION)) : meanSquare);
}

/** The scale of the plain (0) or squared (1) residuals. */
export function scaleOf(state: usize, kind: i32): v128 {
  return f32x4.sqrt(f32x4.div(vectorAt(state, SQUARES + kind), coefficient(parameters, DIVISOR)));
}

/** Replaces each row by its residual and the square of that, each less its training mean. */
export function centre(pairs: usize, count: i32): void {
  for (let row = 0; row < count; row++, pairs += 2 * VECTOR) {
    const fitted = add(vectorAt(line, INTERCEPT), mul(vectorAt(line, FITTED_SLOPE), vectorAt(pairs, 0)));
    const residual = sub(vectorAt(pairs, 1), fitted);
    setVector(pairs, 0, residual);
    setVector(pairs, 1, sub(mul(residual, residual), vectorAt(line, MEAN_SQUARE)));
  }
}

export function fit(): void {
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    usePaths(path);
    observe(data, state, LEAD, firstStep, steps);
    for (let row = 0, pair = data; row < steps; row++, pair += 2 * VECTOR) {
      const regressor = vectorAt(pair, 0);
      const error = vectorAt(pair, 1);
      accumulate(state, SUMS, regressor);
      accumulate(state, SUMS + 1, error);
      accumulate(state, SUMS + 2, mul(regressor, regressor));
      accumulate(state, SUMS + 3, mul(regressor, error));
      accumulate(state, SUMS + 4, mul(error, error));
    }
    addSteps(state);
  }
}

function accumulate(state: usize, word: i32, value: v128): void {
  setVector(state, word, add(vectorAt(state, word), value));
}

/** The centred values of the window's rows from `firstRow` on, with zeros for those outside training. */
function replayRows(into: usize, state: usize, cursor: i32, firstRow: i32): void {
  const first = max(firstRow, 0);
  const count = min(firstRow + steps, wholeParameter(TRAIN)) - first;
  if (count < steps) memory.fill(into, 0, 2 * steps * 16);
  if (count <= 0) return;
  const start = into + <usize>(2 * (first - firstRow)) * VECTOR;
  observe(start, state, cursor, first, count);
  centre(start, count);
}

export function scale(): void {
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    usePaths(path);
    loadFit(state, false);
    replayRows(data, state, REPLAY, firstStep);
    if (LAGGED) replayRows(trailing, state, TRAIL, firstStep - wholeParameter(LAGS) - 1);
    for (let kind = 0; kind < 2; kind++) {
      let window = vectorAt(state, WINDOWS + kind);
      let squares = vectorAt(state, SQUARES + kind);
      let correction = vectorAt(state, CORRECTION);
      for (let index = kind; index < 2 * steps; index += 2) {
        const value = vectorAt(data, index);
        window = LAGGED ? add(sub(window, vectorAt(trailing, index)), value) : value;
        squares = add(squares, mul(window, window));
        correction = add(correction, value);
      }
      setVector(state, WINDOWS + kind, window);
      setVector(state, SQUARES + kind, squares);
      if (kind === 1) setVector(state, CORRECTION, correction);
    }
    addSteps(state);
  }
}
