// Importance sampling; `src/engine/jobs/tilt.ts` explains it, and `PathParameters` the coefficients of a step.
// Twins: `src/engine/backends/reference/tilt.ts` and `src/engine/backends/cpu/assembly/tilt.ts`.

// ξ/τ, log₂ √t*, and the bits that round the weight. Each dispatch draws them again, which costs no state.
var<private> push: f32;
var<private> pushedUntil: f32;
var<private> roundingBits: u32;

fn drawTilt() {
  if (!TILTED) { return; }
  let words = drawWords(TILT_STREAM, 0u);
  push = normalPair(words.x).x;
  pushedUntil = parameters.tiltSlots[words.y >> 20u];
  roundingBits = words.z >> 9u;
}

// What the push adds in a step.
fn drift(step: vec4f) -> f32 {
  return select(0.0, push * step.y * exp2(clamp(step.x - pushedUntil, -100.0, 0.0)), step.x <= pushedUntil);
}

// The cap keeps the sum finite, and only touches paths whose weight counts as 0.
fn addLikelihood(step: vec4f, wiener: f32) {
  let score = wiener * step.z;
  if (step.z > 0.0) { state.likelihood += exp2(min(fma(score, score, step.w), 100.0)); }
}
