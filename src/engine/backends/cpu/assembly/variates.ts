// Twin: `random/variates.ts`, which explains the lattice, and `shaders/variates.wgsl`, which states
// the polynomials' errors.
import { add, all, coefficient, mul, setVector, sub, VECTOR, vectorAt } from "./lanes";

// V8 rebuilds a vector literal at every use, so these are read from memory before each loop.
const LOG_FLOATS = memory.data<f32>([0.5, 1, -1.38629436, -4.00000047, -1.33304476, -0.825907326]);
const LOG_BITS = memory.data<u32>([0x3f3504f3, 0x3f3504f3 + (31 << 23), 0x7fffff]);
const SINE = memory.data<f32>([1.57079105, -0.64589319, 0.0794351642, -0.0043336426]);
const COSINE = memory.data<f32>([0.999999954, -1.23369823, 0.253650835, -0.0208107964, 0.000858287286]);
const TWICE_A = memory.data<u32>([0x9e378b42]);
const ANGLE_UNIT = memory.data<f32>([1.0 / 2147483648.0]);

function horner(sum: v128, x: v128, term: v128): v128 {
  return add(mul(sum, x), term);
}

/** Writes −2 log u for each word, to every second place in `into`. */
function fillLogs(into: usize, words: usize, count: i32): void {
  const half = coefficient(LOG_FLOATS, 0);
  const one = coefficient(LOG_FLOATS, 1);
  const perOctave = coefficient(LOG_FLOATS, 2);
  const l1 = coefficient(LOG_FLOATS, 3);
  const l3 = coefficient(LOG_FLOATS, 4);
  const l5 = coefficient(LOG_FLOATS, 5);
  const rootHalf = coefficient(LOG_BITS, 0);
  const origin = coefficient(LOG_BITS, 1);
  const mantissaMask = coefficient(LOG_BITS, 2);
  for (const end = words + <usize>count * VECTOR; words < end; words += VECTOR, into += 2 * VECTOR) {
    // u = 2^exponent · mantissa with the mantissa in [√½, √2), and log mantissa = 2 atanh(s).
    const bits = i32x4.sub(add(f32x4.convert_i32x4_s(i32x4.shr_u(v128.load(words), 1)), half), origin);
    const exponent = f32x4.convert_i32x4_s(i32x4.shr_s(bits, 23));
    const mantissa = i32x4.add(v128.and(bits, mantissaMask), rootHalf);
    const s = f32x4.div(sub(mantissa, one), add(mantissa, one));
    const s2 = mul(s, s);
    v128.store(into, add(mul(exponent, perOctave), mul(s, horner(horner(l5, s2, l3), s2, l1))));
  }
}

/** Turns each of `count` words into two normals. */
export function fillNormals(into: usize, words: usize, count: i32): void {
  fillLogs(into, words, count);
  const twiceA = coefficient(TWICE_A, 0);
  const angleUnit = coefficient(ANGLE_UNIT, 0);
  const s1 = coefficient(SINE, 0);
  const s3 = coefficient(SINE, 1);
  const s5 = coefficient(SINE, 2);
  const s7 = coefficient(SINE, 3);
  const c0 = coefficient(COSINE, 0);
  const c2 = coefficient(COSINE, 1);
  const c4 = coefficient(COSINE, 2);
  const c6 = coefficient(COSINE, 3);
  const c8 = coefficient(COSINE, 4);
  for (const end = words + <usize>count * VECTOR; words < end; words += VECTOR, into += 2 * VECTOR) {
    const word = v128.load(words);
    const radius = v128.xor(f32x4.sqrt(v128.load(into)), i32x4.shl(word, 31));
    const x = mul(f32x4.convert_i32x4_s(i32x4.mul(i32x4.shr_u(word, 1), twiceA)), angleUnit);
    const x2 = mul(x, x);
    setVector(into, 0, mul(radius, horner(horner(horner(horner(c8, x2, c6), x2, c4), x2, c2), x2, c0)));
    setVector(into, 1, mul(mul(radius, x), horner(horner(horner(s7, x2, s5), x2, s3), x2, s1)));
  }
}

/** Turns each of `count` words into two exponentials of mean 2, using the words up. */
export function fillExponentials(into: usize, words: usize, count: i32): void {
  fillLogs(into, words, count);
  const twiceA = coefficient(TWICE_A, 0);
  for (let n = 0; n < count; n++) setVector(words, n, i32x4.mul(i32x4.shr_u(vectorAt(words, n), 1), twiceA));
  fillLogs(into + VECTOR, words, count);
}

/** Interpolates a table from `random/scores.ts` at a normal score. */
export function transformScore(table: usize, score: v128): v128 {
  const knot = f32x4.floor(mul(score, all(256)));
  const offset = i32x4.shl(i32x4.trunc_sat_f32x4_s(add(knot, all(7 * 256))), 2);
  const before = gather(table, offset);
  return add(before, mul(sub(mul(score, all(256)), knot), sub(gather(table + 4, offset), before)));
}

function gather(table: usize, offset: v128): v128 {
  return f32x4(
    load<f32>(table + i32x4.extract_lane(offset, 0)),
    load<f32>(table + i32x4.extract_lane(offset, 1)),
    load<f32>(table + i32x4.extract_lane(offset, 2)),
    load<f32>(table + i32x4.extract_lane(offset, 3)),
  );
}
