// A column has a vector for each row. A study goes over a window of rows in short loops, one for each thing
// that its design asks for, and so pays for nothing else.
import { CAPACITY, scratch } from "./host";
import { add, all, coefficient, FLOAT, greater, lesser, mul, sub, VECTOR, vectorAt } from "./lanes";

const lastColumn = memory.data(4, 4);

/** The column at this field of `Columns`, or the one `index` places after it. */
export function columnAt(field: i32, index: i32 = 0): usize {
  // V8 moves arithmetic down into the loop that uses it. What it reads from memory stays outside.
  store<usize>(lastColumn, scratch + <usize>field * FLOAT + <usize>index * <usize>CAPACITY * VECTOR);
  return load<usize>(lastColumn);
}

export function bytesOf(rows: i32): usize {
  return <usize>rows * VECTOR;
}

export function copy(into: usize, from: usize, rows: i32): void {
  memory.copy(into, from, bytesOf(rows));
}

export function fill(into: usize, value: v128, rows: i32): void {
  for (const end = into + bytesOf(rows); into < end; into += VECTOR) v128.store(into, value);
}

/** Makes a column of the floats that lie `rowBytes` apart. */
export function spread(into: usize, from: usize, rowBytes: usize, rows: i32): void {
  for (const end = into + bytesOf(rows); into < end; into += VECTOR, from += rowBytes) {
    v128.store(into, coefficient(from, 0));
  }
}

export function subtract(into: usize, from: usize, value: v128, rows: i32): void {
  for (const end = into + bytesOf(rows); into < end; into += VECTOR, from += VECTOR) {
    v128.store(into, sub(v128.load(from), value));
  }
}

/** into = from − factor · other. */
export function subtractMultiple(into: usize, from: usize, other: usize, factor: v128, rows: i32): void {
  for (let at: usize = 0, end = bytesOf(rows); at < end; at += VECTOR) {
    v128.store(into + at, sub(v128.load(from + at), mul(factor, v128.load(other + at))));
  }
}

export function clip(into: usize, from: usize, limit: v128, rows: i32): void {
  const lower = f32x4.neg(limit);
  for (const end = into + bytesOf(rows); into < end; into += VECTOR, from += VECTOR) {
    v128.store(into, lesser(greater(v128.load(from), lower), limit));
  }
}

/** The mean of the values, or of their magnitudes. Two sums go side by side, since each addition waits for the last. */
export function meanOf(from: usize, rows: i32, ofMagnitudes: bool = false): v128 {
  const bits = i32x4.splat(ofMagnitudes ? 0x7fffffff : -1);
  let even = rows & 1 ? v128.and(vectorAt(from, rows - 1), bits) : all(0);
  let odd = all(0);
  for (const end = from + bytesOf(rows & ~1); from < end; from += 2 * VECTOR) {
    even = add(even, v128.and(vectorAt(from, 0), bits));
    odd = add(odd, v128.and(vectorAt(from, 1), bits));
  }
  return f32x4.div(add(even, odd), all(<f32>rows));
}

export function dot(a: usize, b: usize, rows: i32): v128 {
  let even = rows & 1 ? mul(vectorAt(a, rows - 1), vectorAt(b, rows - 1)) : all(0);
  let odd = all(0);
  for (const end = a + bytesOf(rows & ~1); a < end; a += 2 * VECTOR, b += 2 * VECTOR) {
    even = add(even, mul(vectorAt(a, 0), vectorAt(b, 0)));
    odd = add(odd, mul(vectorAt(a, 1), vectorAt(b, 1)));
  }
  return add(even, odd);
}

/** Puts the `count` values that a state remembers, the latest first, in the rows before `first`. */
export function recall(first: usize, stride: usize, remembered: usize, count: i32): void {
  for (let lag = 0; lag < count; lag++)
    v128.store(first - <usize>(lag + 1) * stride, vectorAt(remembered, lag));
}

/** Remembers the `count` values before `end`. */
export function remember(end: usize, stride: usize, remembered: usize, count: i32): void {
  for (let lag = 0; lag < count; lag++)
    v128.store(remembered + bytesOf(lag), v128.load(end - <usize>(lag + 1) * stride));
}
