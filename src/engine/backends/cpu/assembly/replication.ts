// The data of a group of replications. Twins: `model/replication.ts` and `shaders/replication.wgsl`.
import { bytesOf, columnAt, copy, recall, remember, spread, subtractMultiple } from "./columns";
import {
  BURN_IN,
  BURN_IN_STREAM,
  DATA_STREAM,
  FIRST_IS_RANDOM,
  fieldAt,
  GARCH,
  has,
  modelCount,
  modelValue,
  RESAMPLED,
  WALK,
} from "./design";
import { drawNormals } from "./draws";
import { errors, furtherNormals, MAX_TERMS, makeErrors, PAIR, pairs } from "./errors";
import { OWN, RANDOM, RESPONSE_LAGS, rows, WINDOW } from "./host";
import { add, all, FLOAT, greater, mul, setVector, sub, VECTOR, vectorAt } from "./lanes";
import { Columns, Cursor, Model, MonitoredRow, RandomRegressor, ReplicationState } from "./layouts.generated";

/** The response, less the part that the shared regressors explain exactly. The rows before hold earlier ones. */
const responses = memory.data((MAX_TERMS + WINDOW) * 16, 16) + MAX_TERMS * VECTOR;

/** An own regressor's column. The response's comes after them. */
export function carried(index: i32): usize {
  return columnAt(Columns.carried(), index);
}

function ofRegressor(regressor: i32, field: i32): i32 {
  return Model.regressors + regressor * RandomRegressor.words + field;
}

/** Each kind takes its normals from `stride` bytes apart, and gives what the cursor must remember. */
function garch(into: usize, normals: usize, stride: usize, count: i32, excess: v128): v128 {
  const one = all(1);
  const shock = modelValue(Model.shock);
  const memory = modelValue(Model.memory);
  for (const end = into + bytesOf(count); into < end; into += VECTOR, normals += stride) {
    const z = v128.load(normals);
    v128.store(into, mul(f32x4.sqrt(greater(add(one, excess), all(0))), z));
    excess = add(sub(mul(shock, mul(z, z)), shock), mul(memory, excess));
  }
  return excess;
}

function walk(into: usize, normals: usize, stride: usize, count: i32, level: v128): v128 {
  for (const end = into + bytesOf(count); into < end; into += VECTOR, normals += stride) {
    level = add(level, v128.load(normals));
    v128.store(into, level);
  }
  return level;
}

function take(into: usize, from: usize, stride: usize, count: i32): void {
  for (const end = into + bytesOf(count); into < end; into += VECTOR, from += stride)
    v128.store(into, v128.load(from));
}

function makeRegressor(cursor: usize, regressor: i32, into: usize, firstRow: i32, count: i32): void {
  const isPaired = regressor === 0 && FIRST_IS_RANDOM;
  const normals = isPaired
    ? pairs
    : furtherNormals(modelCount(ofRegressor(regressor, RandomRegressor.stream)), firstRow, count);
  const stride = isPaired ? PAIR : VECTOR;
  const field = Cursor.regressors + regressor;
  if (has(GARCH, regressor))
    setVector(cursor, field, garch(into, normals, stride, count, vectorAt(cursor, field)));
  else if (has(WALK, regressor))
    setVector(cursor, field, walk(into, normals, stride, count, vectorAt(cursor, field)));
  else take(into, normals, stride, count);
}

/** Writes the errors with the change, for the window's monitored rows from `from` on. */
function addChange(into: usize, from: i32, count: i32): void {
  const rowBytes = <usize>MonitoredRow.words() * FLOAT;
  let first = carried(0);
  if (!FIRST_IS_RANDOM) {
    first = columnAt(Columns.spare());
    spread(first, rows + MonitoredRow.moved * FLOAT, rowBytes, count);
  }
  const shift = modelValue(Model.shift);
  const slope = FIRST_IS_RANDOM ? modelValue(Model.slope) : all(1);
  const growth = modelValue(Model.spread);
  for (let row = from; row < count; row++) {
    const error = vectorAt(errors, 2 * row);
    const change = add(add(shift, mul(slope, vectorAt(first, row))), mul(growth, error));
    setVector(into, row, add(error, change));
  }
}

function makeLags(cursor: usize, at: usize, count: i32): void {
  const remembered = fieldAt(cursor, Cursor.responses());
  copy(responses, carried(OWN) + at, count);
  for (let regressor = 0; regressor < RANDOM; regressor++) {
    const loading = modelValue(ofRegressor(regressor, RandomRegressor.loading));
    subtractMultiple(responses, responses, carried(regressor) + at, f32x4.neg(loading), count);
  }
  recall(responses, VECTOR, remembered, RESPONSE_LAGS);
  remember(responses + bytesOf(count), VECTOR, remembered, RESPONSE_LAGS);
  for (let lag = 0; lag < RESPONSE_LAGS; lag++) {
    const column = carried(RANDOM + lag) + at;
    copy(column, responses - bytesOf(lag + 1), count);
    if (WALK === 0) continue;
    // Taking a multiple of another regressor off a lag changes no fit, and a walk would cost it digits.
    const loading = modelValue(ofRegressor(ctz(WALK), RandomRegressor.loading));
    subtractMultiple(column, column, carried(ctz(WALK)) + at, loading, count);
  }
}

/**
 * Writes at most a window of rows to the carried columns, from their row `place` on. `firstRow` counts from the first
 * training row. The first `unchanged` of them come before the change.
 */
export function observe(state: usize, place: i32, firstRow: i32, count: i32, unchanged: i32): void {
  const cursor = fieldAt(state, ReplicationState.cursor());
  const drawn = RESPONSE_LAGS + firstRow;
  const at = bytesOf(place);
  if (FIRST_IS_RANDOM || RESAMPLED === 0) drawNormals(pairs, DATA_STREAM, 2 * drawn, 2 * count);
  for (let regressor = 0; regressor < RANDOM; regressor++)
    makeRegressor(cursor, regressor, carried(regressor) + at, drawn, count);
  makeErrors(cursor, BURN_IN + drawn, count);
  take(carried(OWN) + at, errors, PAIR, unchanged);
  if (unchanged < count) addChange(carried(OWN) + at, unchanged, count);
  if (RESPONSE_LAGS > 0) makeLags(cursor, at, count);
}

/** Runs the errors' burn-in and the rows that start the lags, and then writes all the training rows. */
export function observeTraining(state: usize, train: i32): void {
  for (let first = 0; first < BURN_IN; first += WINDOW) {
    const count = min(BURN_IN - first, WINDOW);
    if (RESAMPLED === 0) {
      const normals = furtherNormals(BURN_IN_STREAM, first, count);
      for (let row = 0; row < count; row++) setVector(errors, 2 * row, vectorAt(normals, row));
    }
    makeErrors(fieldAt(state, ReplicationState.cursor()), first, count);
  }
  if (RESPONSE_LAGS > 0) observe(state, 0, -RESPONSE_LAGS, RESPONSE_LAGS, RESPONSE_LAGS);
  for (let first = 0; first < train; first += WINDOW) {
    const count = min(train - first, WINDOW);
    observe(state, first, first, count, count);
  }
}
