// Least squares on the carried columns, which leaves the levels in the response's.
// Twins: `monitor/recursive-fit.ts`, `monitor/net-response.ts` and `shaders/fit.wgsl`.
//
// `shared` is the address of the first row's `SharedRow`, and the others follow `rowBytes` apart.
import { bytesOf, columnAt, copy, dot, fill, meanOf, spread, subtract, subtractMultiple } from "./columns";
import { FIRST_IS_RANDOM, fieldAt, modelValue, NET, RECURSIVE, SLOPES } from "./design";
import { CARRIED, OWN, RANDOM, RESPONSE_LAGS, SHARED } from "./host";
import {
  add,
  all,
  coefficient,
  FLOAT,
  greater,
  lesser,
  mul,
  setVector,
  sub,
  VECTOR,
  vectorAt,
} from "./lanes";
import {
  Columns,
  Estimates,
  Fit,
  LevelStep,
  Model,
  ReplicationState,
  Rotation,
  Scorer,
  SharedRow,
} from "./layouts.generated";
import { carried } from "./replication";

/** Stands in for a pivot of 0, so that nothing is divided by that. */
const TINY: f32 = 1e-24;

/** The columns that the fixed fit works on. Beside a recursive fit it needs its own. */
export function fixedColumn(index: i32): usize {
  return columnAt(RECURSIVE ? Columns.copies() : Columns.carried(), index);
}

/** Takes `regressor` out of the carried columns from `first` on. In training it finds the coefficients too. */
function project(regressor: usize, first: i32, coefficients: usize, count: i32, isTraining: bool): void {
  const squares = isTraining ? dot(regressor, regressor, count) : all(1);
  for (let j = first; j < CARRIED; j++) {
    const column = fixedColumn(j);
    if (isTraining) setVector(coefficients, j, f32x4.div(dot(regressor, column, count), squares));
    subtractMultiple(column, column, regressor, vectorAt(coefficients, j), count);
  }
}

/** The residuals of the training fit, by modified Gram–Schmidt. */
function eliminate(state: usize, shared: usize, rowBytes: usize, count: i32, isTraining: bool): void {
  const fit = fieldAt(state, ReplicationState.trained());
  for (let j = 0; j < CARRIED; j++) {
    if (isTraining) setVector(fit, Fit.onShared + j, meanOf(carried(j), count));
    subtract(fixedColumn(j), carried(j), vectorAt(fit, Fit.onShared + j), count);
  }
  if (SLOPES !== 0) {
    const deviations = columnAt(Columns.deviations());
    if (FIRST_IS_RANDOM || SHARED === 1) copy(deviations, fixedColumn(0), count);
    else spread(deviations, shared + SharedRow.fixed * FLOAT, rowBytes, count);
  }
  const spare = columnAt(Columns.spare());
  for (let i = 1; i < SHARED; i++) {
    spread(spare, shared + <usize>(SharedRow.fixed + i - 1) * FLOAT, rowBytes, count);
    project(spare, 0, fieldAt(fit, Fit.onShared + i * CARRIED), count, isTraining);
  }
  for (let i = 0; i < OWN; i++) {
    if (i === RANDOM && NET && !RECURSIVE) copy(columnAt(Columns.net()), fixedColumn(OWN), count);
    project(fixedColumn(i), i + 1, fieldAt(fit, Fit.onOwn() + i * CARRIED), count, isTraining);
  }
}

function leftOver(before: v128, factor: v128, rotation: usize): v128 {
  return sub(before, mul(coefficient(rotation, Rotation.value), factor));
}

function learnt(before: v128, factor: v128, rotation: usize): v128 {
  return add(
    mul(coefficient(rotation, Rotation.cosine), factor),
    mul(coefficient(rotation, Rotation.sine), before),
  );
}

function rotateByOne(column: usize, entry: usize, rotation: usize, rowBytes: usize, count: i32): void {
  let factor = v128.load(entry);
  for (const end = column + bytesOf(count); column < end; column += VECTOR, rotation += rowBytes) {
    const before = v128.load(column);
    v128.store(column, leftOver(before, factor, rotation));
    factor = learnt(before, factor, rotation);
  }
  v128.store(entry, factor);
}

/** A factor waits for itself from row to row, so two regressors take no longer than one. */
function rotateByTwo(column: usize, entry: usize, rotation: usize, rowBytes: usize, count: i32): void {
  let first = v128.load(entry);
  let second = vectorAt(entry, CARRIED);
  for (const end = column + bytesOf(count); column < end; column += VECTOR, rotation += rowBytes) {
    const before = v128.load(column);
    const between = leftOver(before, first, rotation);
    first = learnt(before, first, rotation);
    v128.store(column, leftOver(between, second, rotation + Rotation.words * FLOAT));
    second = learnt(between, second, rotation + Rotation.words * FLOAT);
  }
  v128.store(entry, first);
  setVector(entry, CARRIED, second);
}

/** The same for two columns and one regressor. */
function rotateTwo(
  column: usize,
  next: usize,
  entry: usize,
  rotation: usize,
  rowBytes: usize,
  count: i32,
): void {
  let first = vectorAt(entry, 0);
  let second = vectorAt(entry, 1);
  for (let at: usize = 0, end = bytesOf(count); at < end; at += VECTOR, rotation += rowBytes) {
    const a = v128.load(column + at);
    const b = v128.load(next + at);
    v128.store(column + at, leftOver(a, first, rotation));
    v128.store(next + at, leftOver(b, second, rotation));
    first = learnt(a, first, rotation);
    second = learnt(b, second, rotation);
  }
  setVector(entry, 0, first);
  setVector(entry, 1, second);
}

function rotateByShared(fit: usize, shared: usize, rowBytes: usize, count: i32): void {
  for (let i = 0; i < SHARED; i += 2) {
    const rotation = shared + <usize>(SharedRow.rotations() + i * Rotation.words) * FLOAT;
    for (let j = 0; j < CARRIED; j++) {
      const entry = fieldAt(fit, Fit.onShared + i * CARRIED + j);
      if (i + 1 < SHARED) rotateByTwo(carried(j), entry, rotation, rowBytes, count);
      else if (j + 1 < CARRIED) rotateTwo(carried(j), carried(++j), entry, rotation, rowBytes, count);
      else rotateByOne(carried(j), entry, rotation, rowBytes, count);
    }
  }
}

/**
 * Rotates the response by own regressor i, and leaves the cosines and sines for the columns between them.
 * Unless `learns` is 0, it masks the rows that count.
 */
function rotateResponse(
  fit: usize,
  i: i32,
  learns: usize,
  weights: usize,
  rowBytes: usize,
  count: i32,
): void {
  const entry = fieldAt(fit, Fit.onOwn() + i * CARRIED + OWN);
  const values = carried(i);
  const response = carried(OWN);
  const kept = columnAt(Columns.kept());
  const cosines = columnAt(Columns.cosines());
  const sines = columnAt(Columns.sines());
  let pivot = greater(vectorAt(fit, Fit.pivots() + i), all(TINY));
  let factor = v128.load(entry);
  for (let at: usize = 0, end = bytesOf(count); at < end; at += VECTOR, weights += rowBytes) {
    const value = v128.load(values + at);
    const length = v128.load(kept + at);
    const before = v128.load(response + at);
    let weighted = mul(mul(coefficient(weights, 0), length), value);
    if (learns !== 0) weighted = v128.and(weighted, v128.load(learns + at));
    const grown = add(pivot, mul(weighted, value));
    const cosine = f32x4.div(pivot, grown);
    const sine = f32x4.div(weighted, grown);
    v128.store(cosines + at, cosine);
    v128.store(sines + at, sine);
    v128.store(kept + at, mul(length, cosine));
    v128.store(response + at, sub(before, mul(value, factor)));
    factor = add(mul(cosine, factor), mul(sine, before));
    pivot = grown;
  }
  setVector(fit, Fit.pivots() + i, pivot);
  v128.store(entry, factor);
}

function rotateByOwn(column: usize, entry: usize, values: usize, count: i32): void {
  const cosines = columnAt(Columns.cosines());
  const sines = columnAt(Columns.sines());
  let factor = v128.load(entry);
  for (let at: usize = 0, end = bytesOf(count); at < end; at += VECTOR) {
    const before = v128.load(column + at);
    v128.store(column + at, sub(before, mul(v128.load(values + at), factor)));
    factor = add(mul(v128.load(cosines + at), factor), mul(v128.load(sines + at), before));
  }
  v128.store(entry, factor);
}

/** Also leaves out the rows that give no level. */
function centreLevels(levels: usize, mean: v128, step: usize, rowBytes: usize, count: i32): void {
  for (let from = levels, end = levels + bytesOf(count); from < end; from += VECTOR, step += rowBytes) {
    if (load<f32>(step + LevelStep.counted * FLOAT) === 0) continue;
    v128.store(levels, sub(v128.load(from), mean));
    levels += VECTOR;
  }
}

/**
 * Turns what the rotations so far have left of the response into levels.
 * `step` is the first row's `LevelStep`.
 */
function makeLevels(
  levels: usize,
  meanLevel: usize,
  step: usize,
  rowBytes: usize,
  count: i32,
  isTraining: bool,
): void {
  const response = carried(OWN);
  const kept = OWN > 0 ? columnAt(Columns.kept()) : 0;
  let mean = v128.load(meanLevel);
  for (let at: usize = 0, end = bytesOf(count); at < end; at += VECTOR, step += rowBytes) {
    let move = mul(v128.load(response + at), coefficient(step, LevelStep.factor));
    if (kept !== 0) move = mul(move, f32x4.sqrt(v128.load(kept + at)));
    v128.store(levels + at, add(mean, move));
    mean = add(mean, mul(move, coefficient(step, LevelStep.share)));
  }
  if (isTraining) centreLevels(levels, mean, step - <usize>count * rowBytes, rowBytes, count);
  else v128.store(meanLevel, mean);
}

/** From the net levels of monitored rows, fills the columns `learns` and `displacedNet`. */
function followNet(state: usize, count: i32): void {
  const scorer = fieldAt(state, ReplicationState.scorer());
  const net = columnAt(Columns.net());
  const learns = columnAt(Columns.learns());
  const displacedNet = columnAt(Columns.displacedNet());
  const unit = vectorAt(state, ReplicationState.estimates() + Estimates.netUnit);
  const jump = mul(modelValue(Model.jump), unit);
  const back = mul(modelValue(Model.back), unit);
  const allLags = all(<f32>(RESPONSE_LAGS + 1));
  let before = vectorAt(scorer, Scorer.netLevel);
  let isDisplaced = vectorAt(scorer, Scorer.isDisplaced);
  let frozenRows = vectorAt(scorer, Scorer.frozenRows);
  for (let row = 0; row < count; row++) {
    const level = vectorAt(net, row);
    const distance = f32x4.abs(level);
    const jumps = f32x4.gt(lesser(distance, f32x4.abs(sub(level, before))), jump);
    isDisplaced = v128.bitselect(f32x4.gt(distance, back), jumps, isDisplaced);
    frozenRows = greater(sub(frozenRows, all(1)), v128.and(isDisplaced, allLags));
    setVector(learns, row, f32x4.eq(frozenRows, all(0)));
    setVector(displacedNet, row, v128.and(isDisplaced, f32x4.div(level, unit)));
    before = level;
  }
  setVector(scorer, Scorer.netLevel, before);
  setVector(scorer, Scorer.isDisplaced, isDisplaced);
  setVector(scorer, Scorer.frozenRows, frozenRows);
}

function rotateIn(state: usize, shared: usize, rowBytes: usize, count: i32, isTraining: bool): void {
  const fit = fieldAt(state, ReplicationState.recursive());
  const scorer = fieldAt(state, ReplicationState.scorer());
  rotateByShared(fit, shared, rowBytes, count);
  if (OWN > 0) fill(columnAt(Columns.kept()), all(1), count);
  let learns: usize = 0;
  for (let i = 0; i < OWN; i++) {
    if (i === RANDOM) {
      const step = shared + <usize>SharedRow.net() * FLOAT;
      makeLevels(
        columnAt(Columns.net()),
        fieldAt(scorer, Scorer.netMeanLevel),
        step,
        rowBytes,
        count,
        isTraining,
      );
      if (!isTraining) {
        followNet(state, count);
        learns = columnAt(Columns.learns());
      }
    }
    rotateResponse(fit, i, learns, shared + <usize>SharedRow.weight() * FLOAT, rowBytes, count);
    for (let j = i + 1; j < OWN; j++)
      rotateByOwn(carried(j), fieldAt(fit, Fit.onOwn() + i * CARRIED + j), carried(i), count);
  }
  const step = shared + <usize>SharedRow.level() * FLOAT;
  makeLevels(carried(OWN), fieldAt(scorer, Scorer.meanLevel), step, rowBytes, count, isTraining);
}

/** Takes all the training rows at once, or a window of monitored ones. */
export function fitRows(state: usize, shared: usize, rowBytes: usize, count: i32, isTraining: bool): void {
  if (!RECURSIVE || SLOPES !== 0) eliminate(state, shared, rowBytes, count, isTraining);
  if (RECURSIVE) rotateIn(state, shared, rowBytes, count, isTraining);
  else if (NET && !isTraining) followNet(state, count);
}
