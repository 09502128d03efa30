// The errors of a window of rows. Twins: `model/error-processes.ts` and `nextError` in `shaders/replication.wgsl`.
import { recall, remember } from "./columns";
import {
  fieldAt,
  GARCH_ERRORS,
  modelValue,
  NOISE_STREAM,
  NOISY,
  OUTLIER_STREAM,
  OUTLIERS,
  RESAMPLED,
  RESAMPLING_STREAM,
  scoreTable,
  TRANSFORMED,
} from "./design";
import { drawNormals, drawWords } from "./draws";
import { AR_TERMS, MA_TERMS, WINDOW } from "./host";
import { add, all, greater, mul, setVector, sub, VECTOR, vectorAt } from "./lanes";
import { Cursor, Model } from "./layouts.generated";
import { gather, transformScore } from "./variates";

/** The most terms of an autoregression or a moving average: `MAX_ARMA_TERMS` in `study/data-options.ts`. */
export const MAX_TERMS = 100;

export const PAIR = 2 * VECTOR;

/** A row's two normals. The second is made into its error where it lies, and the rows before hold earlier ones. */
export const pairs = memory.data((MAX_TERMS + WINDOW) * 2 * 16, 16) + MAX_TERMS * PAIR;
export const errors = pairs + VECTOR;

const further = memory.data((WINDOW + 2) * 16, 16);

/** Gives the address of `count` normals, from number `first` of a stream on. The next call overwrites them. */
export function furtherNormals(stream: u32, first: i32, count: i32): usize {
  drawNormals(further, stream, first & ~1, count + (first & 1));
  return further + <usize>(first & 1) * VECTOR;
}

function resample(first: i32, count: i32): void {
  const table = scoreTable();
  const size = RESAMPLED;
  const words = drawWords(RESAMPLING_STREAM, 2 * first, 2 * count);
  for (let at = words, end = words + <usize>count * VECTOR; at < end; at += 4)
    store<u32>(at, 4 * (load<u32>(at) % size));
  for (let row = 0; row < count; row++) setVector(errors, 2 * row, gather(table, vectorAt(words, row)));
}

function transform(end: usize): void {
  const table = scoreTable();
  for (let at = errors; at < end; at += PAIR) v128.store(at, transformScore(table, v128.load(at)));
}

/** With σ² = 1 + excess, and σ² ← 1 − α − β + (α z² + β) σ². */
function addVolatility(cursor: usize, end: usize): void {
  const one = all(1);
  const shock = modelValue(Model.errorShock);
  const memory = modelValue(Model.errorMemory);
  let excess = vectorAt(cursor, Cursor.errorExcess());
  for (let at = errors; at < end; at += PAIR) {
    const z = v128.load(at);
    const square = mul(shock, mul(z, z));
    v128.store(at, mul(z, f32x4.sqrt(greater(add(one, excess), all(0)))));
    excess = add(sub(square, shock), mul(add(square, memory), excess));
  }
  setVector(cursor, Cursor.errorExcess(), excess);
}

function addOutliers(scores: usize, end: usize): void {
  const cutOff = modelValue(Model.outlierScore);
  const size = modelValue(Model.outlierSize);
  for (let at = errors; at < end; at += PAIR, scores += VECTOR) {
    const usual = v128.load(at);
    v128.store(at, v128.bitselect(mul(usual, size), usual, f32x4.gt(v128.load(scores), cutOff)));
  }
}

function scaleInnovations(isFirst: bool, end: usize): void {
  const factor = modelValue(Model.innovation);
  v128.store(errors, mul(v128.load(errors), isFirst ? modelValue(Model.firstInnovation) : factor));
  for (let at = errors + PAIR; at < end; at += PAIR) v128.store(at, mul(v128.load(at), factor));
}

/** Backwards, so that it reads innovations that it has not yet overwritten. */
function movingAverage(cursor: usize, end: usize): void {
  const terms = MA_TERMS;
  const coefficients = Model.ma();
  recall(errors, PAIR, fieldAt(cursor, Cursor.innovations()), terms);
  remember(end, PAIR, fieldAt(cursor, Cursor.innovations()), terms);
  for (let at = end - PAIR; at >= errors; at -= PAIR) {
    let error = v128.load(at);
    for (let lag = 0; lag < terms; lag++) {
      error = add(error, mul(modelValue(coefficients + lag), v128.load(at - <usize>(lag + 1) * PAIR)));
    }
    v128.store(at, error);
  }
}

/** The latest error is added last, and from a register: every row waits for it. */
function autoregression(cursor: usize, end: usize): void {
  const terms = AR_TERMS;
  const coefficients = Model.ar();
  const phi = modelValue(coefficients);
  recall(errors, PAIR, fieldAt(cursor, Cursor.errors()), terms);
  let error = v128.load(errors - PAIR);
  for (let at = errors; at < end; at += PAIR) {
    let rest = v128.load(at);
    for (let lag = terms - 1; lag > 0; lag--) {
      rest = add(rest, mul(modelValue(coefficients + lag), v128.load(at - <usize>(lag + 1) * PAIR)));
    }
    error = add(rest, mul(phi, error));
    v128.store(at, error);
  }
  remember(end, PAIR, fieldAt(cursor, Cursor.errors()), terms);
}

function addNoise(noise: usize, end: usize): void {
  const factor = modelValue(Model.noise);
  for (let at = errors; at < end; at += PAIR, noise += VECTOR) {
    v128.store(at, add(v128.load(at), mul(factor, v128.load(noise))));
  }
}

/** Turns `count` normals at `errors` into errors. `first` numbers them from the start of the burn-in. */
export function makeErrors(cursor: usize, first: i32, count: i32): void {
  const end = errors + <usize>count * PAIR;
  if (RESAMPLED > 0) resample(first, count);
  if (TRANSFORMED) transform(end);
  if (GARCH_ERRORS) addVolatility(cursor, end);
  if (OUTLIERS) addOutliers(furtherNormals(OUTLIER_STREAM, first, count), end);
  if (OUTLIERS || NOISY || AR_TERMS + MA_TERMS > 0) scaleInnovations(first === 0, end);
  if (MA_TERMS > 0) movingAverage(cursor, end);
  if (AR_TERMS > 0) autoregression(cursor, end);
  if (NOISY) addNoise(furtherNormals(NOISE_STREAM, first, count), end);
}
