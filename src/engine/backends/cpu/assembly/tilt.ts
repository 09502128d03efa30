// Twin: `shaders/tilt.wgsl`, which explains the method.
import { drawWords, TILT_STREAM } from "./draws";
import { classesOfWeights } from "./histogram";
import { firstStep, parameters, rows, steps, stepsDone, totalSteps } from "./host";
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
import { PathParameters, PathState, Segment } from "./layouts.generated";
import { fillNormals, gather } from "./variates";

export let TILTED = false;

// The four coefficients of a step.
const LOG_ROOT = 0;
const GAIN = 1;
const SCORE = 2;
const LOG_CHANCE = 3;

const drawn = memory.data(3 * 16, 16);
const PUSH = 0;
const PUSHED_UNTIL = 1;
const ROUNDING_BITS = 2;

/** The limits of an exponent; 1.5 × 2²³, which rounds what it is added to; and 2^x on [−½, ½], within 3e-6. */
const POWER = memory.data<f32>([
  -100, 100, 12582912, 0.99999926, 0.69312181, 0.24024745, 0.05591786, 0.0095701,
]);

export function exp2(x: v128): v128 {
  const bounded = lesser(greater(x, coefficient(POWER, 0)), coefficient(POWER, 1));
  const rounded = add(bounded, coefficient(POWER, 2));
  const rest = sub(bounded, sub(rounded, coefficient(POWER, 2)));
  const square = mul(rest, rest);
  const low = add(coefficient(POWER, 3), mul(rest, coefficient(POWER, 4)));
  const high = add(
    add(coefficient(POWER, 5), mul(rest, coefficient(POWER, 6))),
    mul(square, coefficient(POWER, 7)),
  );
  return i32x4.add(add(low, mul(square, high)), i32x4.shl(rounded, 23));
}

/** For the paths in use. It overwrites the words of earlier draws. */
function drawTilt(): void {
  const words = drawWords(TILT_STREAM, 0, 8);
  fillNormals(drawn, words, 1);
  const slots = parameters + <usize>PathParameters.tiltSlots() * FLOAT;
  setVector(drawn, PUSHED_UNTIL, gather(slots, i32x4.shl(i32x4.shr_u(vectorAt(words, 1), 20), 2)));
  setVector(drawn, ROUNDING_BITS, i32x4.shr_u(vectorAt(words, 2), 9));
}

function likelihoodAt(step: usize, wiener: v128): v128 {
  const score = mul(wiener, coefficient(step, SCORE));
  return exp2(add(mul(score, score), coefficient(step, LOG_CHANCE)));
}

/** After the last step, the weight's class takes the likelihood's place, for `finish.ts`. */
function keepLikelihood(state: usize, likelihood: v128): void {
  if (stepsDone(state) + steps === totalSteps) {
    likelihood = classesOfWeights(f32x4.div(all(1), likelihood), vectorAt(drawn, ROUNDING_BITS));
  }
  setVector(state, PathState.likelihood, likelihood);
}

/** Adds the push to W at each point of the window. */
export function tiltPoints(state: usize, wiener: usize): void {
  drawTilt();
  const until = vectorAt(drawn, PUSHED_UNTIL);
  // Single points lie within the range of a float, so one exponential serves them all.
  const slope = mul(vectorAt(drawn, PUSH), exp2(f32x4.neg(until)));
  let likelihood = vectorAt(state, PathState.likelihood);
  let offset = all(0);
  let step = parameters + <usize>PathParameters.tiltedPoints() * FLOAT + <usize>firstStep * VECTOR;
  let gain = parameters + <usize>(PathParameters.pointGains() + firstStep) * FLOAT;
  for (
    const end = wiener + <usize>steps * VECTOR;
    wiener < end;
    wiener += VECTOR, step += VECTOR, gain += FLOAT
  ) {
    const isPushed = f32x4.le(coefficient(step, LOG_ROOT), until);
    offset = add(offset, v128.and(mul(slope, coefficient(gain, 0)), isPushed));
    const value = add(v128.load(wiener), offset);
    v128.store(wiener, value);
    if (load<u32>(step, SCORE * 4) !== 0) likelihood = add(likelihood, likelihoodAt(step, value));
  }
  keepLikelihood(state, likelihood);
}

/** Adds the push to the normal of each segment of the window. */
export function tiltSegments(state: usize, normals: usize): void {
  drawTilt();
  const until = vectorAt(drawn, PUSHED_UNTIL);
  const push = vectorAt(drawn, PUSH);
  const rowBytes = <usize>Segment.words() * FLOAT;
  let likelihood = vectorAt(state, PathState.likelihood);
  let wiener = vectorAt(state, PathState.wiener);
  let step = parameters + <usize>PathParameters.tiltedSegments() * FLOAT + <usize>firstStep * VECTOR;
  let motion = rows + Segment.motion * FLOAT;
  for (const end = normals + <usize>steps * VECTOR; normals < end; normals += VECTOR, step += VECTOR) {
    const logRoot = coefficient(step, LOG_ROOT);
    const drift = mul(mul(push, coefficient(step, GAIN)), exp2(sub(logRoot, until)));
    const normal = add(v128.load(normals), v128.and(drift, f32x4.le(logRoot, until)));
    v128.store(normals, normal);
    wiener = add(mul(wiener, coefficient(motion, 0)), mul(normal, coefficient(motion, 1)));
    if (load<u32>(step, SCORE * 4) !== 0) likelihood = add(likelihood, likelihoodAt(step, wiener));
    motion += rowBytes;
  }
  keepLikelihood(state, likelihood);
}
