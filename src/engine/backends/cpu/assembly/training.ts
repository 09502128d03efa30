// Least squares, then the scales. Twin: `shaders/training.wgsl`, which explains the moving sums.

import { usePaths } from "./draws";
import { addSteps, firstStep, parameters, paths, stateOf, steps, WINDOW } from "./host";
import { add, all, coefficient, LANES, mul, setVector, sub, VECTOR, vectorAt } from "./lanes";
import { Model, ReplicationState } from "./layouts.generated";
import { hasRegressor, LAGGED, observe, wholeParameter } from "./replication";

/** A pair of vectors for each row of the window. */
export const data = memory.data(2 * WINDOW * 16, 16);
const trailing = memory.data(2 * WINDOW * 16, 16);

// The fit of the group in hand.
export const line = memory.data(3 * 16, 16);
export const INTERCEPT = 0;
const FITTED_SLOPE = 1;
export const MEAN_SQUARE = 2;

function trainingMean(state: usize, word: i32): v128 {
  return f32x4.div(vectorAt(state, word), coefficient(parameters, Model.train));
}

/** Sets `line`. Once the scales are done, `corrected` takes the rounding out of the mean square. */
export function loadFit(state: usize, corrected: bool): void {
  const regressor = trainingMean(state, ReplicationState.sums);
  const error = trainingMean(state, ReplicationState.sums + 1);
  const variance = sub(trainingMean(state, ReplicationState.sumsOfSquares), mul(regressor, regressor));
  const covariance = sub(trainingMean(state, ReplicationState.sumOfProducts), mul(regressor, error));
  const slope = hasRegressor() ? f32x4.div(covariance, variance) : all(0);
  const meanSquare = sub(
    sub(trainingMean(state, ReplicationState.sumsOfSquares + 1), mul(error, error)),
    mul(slope, covariance),
  );
  setVector(line, INTERCEPT, sub(error, mul(slope, regressor)));
  setVector(line, FITTED_SLOPE, slope);
  setVector(
    line,
    MEAN_SQUARE,
    corrected ? add(meanSquare, trainingMean(state, ReplicationState.correction)) : meanSquare,
  );
}

/** The scale of the plain (0) or squared (1) residuals. */
export function scaleOf(state: usize, kind: i32): v128 {
  return f32x4.sqrt(
    f32x4.div(vectorAt(state, ReplicationState.windowSquares + kind), coefficient(parameters, Model.divisor)),
  );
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
    observe(data, state, ReplicationState.lead, firstStep, steps);
    for (let row = 0, pair = data; row < steps; row++, pair += 2 * VECTOR) {
      const regressor = vectorAt(pair, 0);
      const error = vectorAt(pair, 1);
      accumulate(state, ReplicationState.sums, regressor);
      accumulate(state, ReplicationState.sums + 1, error);
      accumulate(state, ReplicationState.sumsOfSquares, mul(regressor, regressor));
      accumulate(state, ReplicationState.sumOfProducts, mul(regressor, error));
      accumulate(state, ReplicationState.sumsOfSquares + 1, mul(error, error));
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
  const count = min(firstRow + steps, wholeParameter(Model.train)) - first;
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
    replayRows(data, state, ReplicationState.replay, firstStep);
    if (LAGGED)
      replayRows(trailing, state, ReplicationState.trail, firstStep - wholeParameter(Model.lags) - 1);
    for (let kind = 0; kind < 2; kind++) {
      let window = vectorAt(state, ReplicationState.windows + kind);
      let squares = vectorAt(state, ReplicationState.windowSquares + kind);
      let correction = vectorAt(state, ReplicationState.correction);
      for (let index = kind; index < 2 * steps; index += 2) {
        const value = vectorAt(data, index);
        window = LAGGED ? add(sub(window, vectorAt(trailing, index)), value) : value;
        squares = add(squares, mul(window, window));
        correction = add(correction, value);
      }
      setVector(state, ReplicationState.windows + kind, window);
      setVector(state, ReplicationState.windowSquares + kind, squares);
      if (kind === 1) setVector(state, ReplicationState.correction, correction);
    }
    addSteps(state);
  }
}
