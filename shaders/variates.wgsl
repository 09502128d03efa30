// Two variates from each word. Twin: `src/random/variates.ts`, which explains the lattice.
// WGSL lets `sin` and `cos` err by 2⁻¹¹ and `log` take the wrong sign next to 1, so minimax
// polynomials stand in. Their errors: log 1.2e-7 (relative), sine 5.9e-7, cosine 4.7e-8.

const TWICE_A = 0x9e378b42u;
const ROOT_HALF = 0x3f3504f3i;

// −2 log u for u = (index + ½)/2³¹. Never negative.
fn twiceExponential(index: u32) -> f32 {
  // u = 2^exponent · mantissa with the mantissa in [√½, √2), and log mantissa = 2 atanh(s).
  let bits = bitcast<i32>(f32(i32(index)) + 0.5) - (ROOT_HALF + (31i << 23u));
  let mantissa = bitcast<f32>((bits & 0x7fffffi) + ROOT_HALF);
  let s = (mantissa - 1.0) / (mantissa + 1.0);
  let s2 = s * s;
  return fma(f32(bits >> 23u), -1.38629436, s * fma(fma(-0.825907326, s2, -1.33304476), s2, -4.00000047));
}

fn normalPair(word: u32) -> vec2f {
  let index = word >> 1u;
  let radius = bitcast<f32>(bitcast<u32>(sqrt(twiceExponential(index))) ^ (word << 31u));
  // The angle in quarter turns, from −1 to 1.
  let x = f32(bitcast<i32>(index * TWICE_A)) * 0x1p-31f;
  let x2 = x * x;
  let sine = x * fma(fma(fma(-0.0043336426, x2, 0.0794351642), x2, -0.64589319), x2, 1.57079105);
  let cosineTail = fma(fma(0.000858287286, x2, -0.0208107964), x2, 0.253650835);
  return radius * vec2f(fma(fma(cosineTail, x2, -1.23369823), x2, 0.999999954), sine);
}

// Exponentials of mean 2.
fn exponentialPair(word: u32) -> vec2f {
  let index = word >> 1u;
  return vec2f(twiceExponential(index), twiceExponential((index * TWICE_A) >> 1u));
}
