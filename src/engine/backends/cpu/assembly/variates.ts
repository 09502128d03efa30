// Twin: `random/variates.ts`, which explains the lattice, and `shaders/variates.wgsl`, which states
// the polynomials' errors.
//
// Each variate is one long chain of dependent instructions. Cut into passes of about 20 cycles, the
// chains of several words overlap in the processor, which makes them a fifth faster than one loop.
import { add, all, coefficient, mul, setVector, sub, VECTOR, vectorAt } from "./lanes";

// V8 rebuilds a vector literal at every use, so these are read from memory before each loop.
const LOG_FLOATS = memory.data<f32>([0.5, 1, -1.38629436]);
const LOG_BITS = memory.data<u32>([0x3f3504f3, 0x3f3504f3 + (31 << 23), 0x7fffff]);
const ATANH = memory.data<f32>([-4.00000047, -1.33304476, -0.825907326]);
const SINE = memory.data<f32>([1.57079105, -0.64589319, 0.0794351642, -0.0043336426]);
const COSINE = memory.data<f32>([0.999999954, -1.23369823, 0.253650835, -0.0208107964, 0.000858287286]);
const TWICE_A = memory.data<u32>([0x9e378b42]);
const ANGLE_UNIT = memory.data<f32>([1.0 / 2147483648.0]);

const PAIR = 2 * VECTOR;

function horner(sum: v128, x: v128, term: v128): v128 {
  return add(mul(sum, x), term);
}

/**
 * A word stands for u = 2^exponent · mantissa, with the mantissa in [√½, √2) and log mantissa =
 * 2 atanh(s). This writes s to every second place in `into`, and −2 log 2^exponent to `octaves`.
 */
function splitLogs(into: usize, octaves: usize, octaveStride: usize, words: usize, count: i32): void {
  const half = coefficient(LOG_FLOATS, 0);
  const one = coefficient(LOG_FLOATS, 1);
  const perOctave = coefficient(LOG_FLOATS, 2);
  const rootHalf = coefficient(LOG_BITS, 0);
  const origin = coefficient(LOG_BITS, 1);
  const mantissaMask = coefficient(LOG_BITS, 2);
  const end = words + <usize>count * VECTOR;
  for (; words < end; words += VECTOR, into += PAIR, octaves += octaveStride) {
    const bits = i32x4.sub(add(f32x4.convert_i32x4_s(i32x4.shr_u(v128.load(words), 1)), half), origin);
    const mantissa = i32x4.add(v128.and(bits, mantissaMask), rootHalf);
    v128.store(octaves, mul(f32x4.convert_i32x4_s(i32x4.shr_s(bits, 23)), perOctave));
    v128.store(into, f32x4.div(sub(mantissa, one), add(mantissa, one)));
  }
}

/** −2 log u, from the two parts that `splitLogs` leaves and the coefficients in `ATANH`. */
function joinLog(s: v128, octave: v128, a1: v128, a3: v128, a5: v128): v128 {
  const s2 = mul(s, s);
  return add(octave, mul(s, horner(horner(a5, s2, a3), s2, a1)));
}

/** The second coordinate of the word's lattice point, as a word. */
function turned(word: v128, twiceA: v128): v128 {
  return i32x4.mul(i32x4.shr_u(word, 1), twiceA);
}

/** Writes a pair for each word: the signed radius, and the angle in quarter turns. */
function fillPolar(into: usize, words: usize, count: i32): void {
  splitLogs(into, into + VECTOR, PAIR, words, count);
  const a1 = coefficient(ATANH, 0);
  const a3 = coefficient(ATANH, 1);
  const a5 = coefficient(ATANH, 2);
  const twiceA = coefficient(TWICE_A, 0);
  const angleUnit = coefficient(ANGLE_UNIT, 0);
  for (const end = words + <usize>count * VECTOR; words < end; words += VECTOR, into += PAIR) {
    const word = v128.load(words);
    const square = joinLog(vectorAt(into, 0), vectorAt(into, 1), a1, a3, a5);
    setVector(into, 0, v128.xor(f32x4.sqrt(square), i32x4.shl(word, 31)));
    setVector(into, 1, mul(f32x4.convert_i32x4_s(turned(word, twiceA)), angleUnit));
  }
}

function cosine(x2: v128, c0: v128, c2: v128, c4: v128, c6: v128, c8: v128): v128 {
  return horner(horner(horner(horner(c8, x2, c6), x2, c4), x2, c2), x2, c0);
}

function sineOverX(x2: v128, s1: v128, s3: v128, s5: v128, s7: v128): v128 {
  return horner(horner(horner(s7, x2, s5), x2, s3), x2, s1);
}

/** Turns each of `count` words into two normals. */
export function fillNormals(into: usize, words: usize, count: i32): void {
  fillPolar(into, words, count);
  const s1 = coefficient(SINE, 0);
  const s3 = coefficient(SINE, 1);
  const s5 = coefficient(SINE, 2);
  const s7 = coefficient(SINE, 3);
  const c0 = coefficient(COSINE, 0);
  const c2 = coefficient(COSINE, 1);
  const c4 = coefficient(COSINE, 2);
  const c6 = coefficient(COSINE, 3);
  const c8 = coefficient(COSINE, 4);
  for (const end = into + <usize>count * PAIR; into < end; into += PAIR) {
    const radius = vectorAt(into, 0);
    const x = vectorAt(into, 1);
    const x2 = mul(x, x);
    setVector(into, 0, mul(radius, cosine(x2, c0, c2, c4, c6, c8)));
    setVector(into, 1, mul(mul(radius, x), sineOverX(x2, s1, s3, s5, s7)));
  }
}

/**
 * As `fillNormals`, but writes the running sums of the normals from `sum` on. Each addition waits for
 * the one before, which costs nothing here among the polynomials. Unless `spreads` is 0, it holds a
 * factor for each normal, in rows of eight that lie `rowBytes` apart.
 */
export function fillWalk(
  into: usize,
  words: usize,
  count: i32,
  sum: v128,
  spreads: usize,
  rowBytes: usize,
): void {
  fillPolar(into, words, count);
  const s1 = coefficient(SINE, 0);
  const s3 = coefficient(SINE, 1);
  const s5 = coefficient(SINE, 2);
  const s7 = coefficient(SINE, 3);
  const c0 = coefficient(COSINE, 0);
  const c2 = coefficient(COSINE, 1);
  const c4 = coefficient(COSINE, 2);
  const c6 = coefficient(COSINE, 3);
  const c8 = coefficient(COSINE, 4);
  for (let pair = 0; pair < count; pair++, into += PAIR) {
    const radius = vectorAt(into, 0);
    const x = vectorAt(into, 1);
    const x2 = mul(x, x);
    let first = mul(radius, cosine(x2, c0, c2, c4, c6, c8));
    let second = mul(mul(radius, x), sineOverX(x2, s1, s3, s5, s7));
    if (spreads !== 0) {
      const row = spreads + <usize>(pair >> 2) * rowBytes;
      first = mul(first, coefficient(row, 2 * (pair & 3)));
      second = mul(second, coefficient(row, 2 * (pair & 3) + 1));
    }
    sum = add(sum, first);
    setVector(into, 0, sum);
    sum = add(sum, second);
    setVector(into, 1, sum);
  }
}

/** Turns each of `count` words into two exponentials of mean 2, using the words up. */
export function fillExponentials(into: usize, words: usize, count: i32): void {
  splitLogs(into, into + VECTOR, PAIR, words, count);
  const a1 = coefficient(ATANH, 0);
  const a3 = coefficient(ATANH, 1);
  const a5 = coefficient(ATANH, 2);
  const twiceA = coefficient(TWICE_A, 0);
  const end = words + <usize>count * VECTOR;
  for (let word = words, pair = into; word < end; word += VECTOR, pair += PAIR) {
    setVector(pair, 0, joinLog(vectorAt(pair, 0), vectorAt(pair, 1), a1, a3, a5));
    v128.store(word, turned(v128.load(word), twiceA));
  }
  splitLogs(into + VECTOR, words, VECTOR, words, count);
  for (let octave = words, pair = into; octave < end; octave += VECTOR, pair += PAIR) {
    setVector(pair, 1, joinLog(vectorAt(pair, 1), v128.load(octave), a1, a3, a5));
  }
}

/** Interpolates a table from `random/knots.ts` at a normal score. */
export function transformScore(table: usize, score: v128): v128 {
  const knot = f32x4.floor(mul(score, all(256)));
  const offset = i32x4.shl(i32x4.trunc_sat_f32x4_s(add(knot, all(7 * 256))), 2);
  const before = gather(table, offset);
  return add(before, mul(sub(mul(score, all(256)), knot), sub(gather(table + 4, offset), before)));
}

/** The floats at four offsets, in bytes. */
export function gather(table: usize, offset: v128): v128 {
  return f32x4(
    load<f32>(table + i32x4.extract_lane(offset, 0)),
    load<f32>(table + i32x4.extract_lane(offset, 1)),
    load<f32>(table + i32x4.extract_lane(offset, 2)),
    load<f32>(table + i32x4.extract_lane(offset, 3)),
  );
}
