// This folder is AssemblyScript, compiled to WebAssembly SIMD by `scripts/build.ts`. A v128 holds
// one value for each of four paths, a "group". These short names keep the formulas legible.

export const LANES = 4;
export const VECTOR: usize = 16;
export const FLOAT: usize = 4;

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

// The "pseudo" minimum and maximum are one instruction each; the true ones spend several on NaN.
export function lesser(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}

export function greater(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}

export function all(value: f32): v128 {
  return f32x4.splat(value);
}

export function vectorAt(base: usize, index: i32): v128 {
  return v128.load(base + <usize>index * VECTOR);
}

export function setVector(base: usize, index: i32, value: v128): void {
  v128.store(base + <usize>index * VECTOR, value);
}

/** One float from a table, in every lane. */
export function coefficient(base: usize, index: i32): v128 {
  return v128.load32_splat(base + <usize>index * FLOAT);
}
