// Twin: `shaders/multiscale.wgsl`, which explains the method.
import { drawNormals, drawWords, EXTREME_STREAM, POINT_STREAM, TILT_STREAM, usePaths } from "./draws";
import { binList, binsOf, classesOfWeights, countBins, weightedBins } from "./histogram";
import {
  addSteps,
  allFinished,
  firstStep,
  parameters,
  paths,
  rows,
  stateOf,
  steps,
  stepsDone,
  totalSteps,
  WINDOW,
} from "./host";
import {
  add,
  all,
  coefficient,
  FLOAT,
  greater,
  LANES,
  lesser,
  mul,
  setVector,
  sub,
  VECTOR,
  vectorAt,
} from "./lanes";
import {
  EarlierSums,
  MultiscaleParameters,
  MultiscalePath,
  MultiscaleStep,
  WindowTerms,
} from "./layouts.generated";
import { DRAWN_LEVELS } from "./lengths.generated";
import { exp2, TILTED } from "./tilt";
import { fillNormals, gather, transformScore } from "./variates";

const NEAR = EarlierSums.near;
const FAR = EarlierSums.far;
const LEVEL_BYTES = <usize>EarlierSums.words * VECTOR;

const normals = memory.data(WINDOW * 16, 16);

/** Under importance sampling: the four words of the paths' entries of `pushes`, and the bits that round their weights. */
const push = memory.data(5 * 16, 16);
const BEGINS = 0;
const ENDS = 1;
const BEFORE = 2;
const WITHIN = 3;
const ROUNDING_BITS = 4;

function drawPush(): void {
  const words = drawWords(TILT_STREAM, 0, 8);
  fillNormals(normals, words, 1);
  const entries = i32x4.shl(i32x4.shr_u(vectorAt(words, 1), 20), 4);
  for (let word = BEGINS; word <= WITHIN; word++) {
    const value = gather(parameters + <usize>(MultiscaleParameters.pushes + word) * FLOAT, entries);
    setVector(push, word, word < BEFORE ? value : mul(value, vectorAt(normals, 0)));
  }
  setVector(push, ROUNDING_BITS, i32x4.shr_u(vectorAt(words, 2), 9));
}

/** Adds the push to the normal of each step of the window. */
function pushNormals(): void {
  const rowBytes = <usize>MultiscaleStep.words() * FLOAT;
  for (let step = 0, count = steps, row = rows; step < count; step++, row += rowBytes) {
    const end = coefficient(row, MultiscaleStep.end);
    const within = v128.and(vectorAt(push, WITHIN), f32x4.le(end, vectorAt(push, ENDS)));
    const mean = v128.bitselect(vectorAt(push, BEFORE), within, f32x4.le(end, vectorAt(push, BEGINS)));
    setVector(
      normals,
      step,
      add(vectorAt(normals, step), mul(coefficient(row, MultiscaleStep.spread), mean)),
    );
  }
}

/** Most windows are never pushed, and cost no exponential. */
function addLikelihood(state: usize, terms: usize, place: i32, value: v128): void {
  if (load<i32>(terms + <usize>(WindowTerms.gains + place) * FLOAT) === 0) return;
  const gain = coefficient(terms, WindowTerms.gains + place);
  const term = exp2(add(mul(mul(gain, value), value), coefficient(terms, WindowTerms.logChances + place)));
  setVector(state, MultiscalePath.likelihood, add(vectorAt(state, MultiscalePath.likelihood), term));
}

function startPaths(state: usize): void {
  const scores = parameters + <usize>MultiscaleParameters.scores() * FLOAT;
  const spread = coefficient(parameters, MultiscaleParameters.trainingSpread);
  drawNormals(normals, EXTREME_STREAM, 0, 4);
  setVector(state, MultiscalePath.rise, transformScore(scores, vectorAt(normals, 0)));
  setVector(state, MultiscalePath.fall, transformScore(scores, vectorAt(normals, 1)));
  const pushed = TILTED ? mul(spread, vectorAt(push, BEFORE)) : all(0);
  setVector(state, MultiscalePath.trainingSum, mul(spread, add(vectorAt(normals, 2), pushed)));
}

/** Each level takes the place of the one below. */
function doubleBlocks(levels: usize): void {
  const kept = (DRAWN_LEVELS - 1) * EarlierSums.words;
  for (let word = 0; word < kept; word++) setVector(levels, word, vectorAt(levels, word + EarlierSums.words));
  for (let word = kept; word < kept + EarlierSums.words; word++) setVector(levels, word, all(0));
}

function takeSteps(state: usize): void {
  const rowBytes = <usize>MultiscaleStep.words() * FLOAT;
  const termsOffset = <usize>MultiscaleStep.terms() * FLOAT;
  const isTilted = TILTED;
  const levels = state + MultiscalePath.levels * VECTOR;
  const trainingSum = vectorAt(state, MultiscalePath.trainingSum);
  let sum = vectorAt(state, MultiscalePath.sum);
  let highest = vectorAt(state, MultiscalePath.rise);
  let lowest = f32x4.neg(vectorAt(state, MultiscalePath.fall));
  for (let step = 0, count = steps, row = rows; step < count; step++, row += rowBytes) {
    if (load<i32>(row + MultiscaleStep.doubles * FLOAT) !== 0) doubleBlocks(levels);
    sum = add(sum, mul(coefficient(row, MultiscaleStep.spread), vectorAt(normals, step)));
    let expected = mul(add(trainingSum, sum), coefficient(row, MultiscaleStep.share));
    let terms = row + termsOffset;
    let twice = add(expected, expected);
    if (load<i32>(row + MultiscaleStep.short * FLOAT) !== 0) {
      const lessTwo = sub(sum, twice);
      const a = mul(sub(sub(sum, expected), vectorAt(levels, NEAR)), coefficient(row, MultiscaleStep.short));
      const b = mul(sub(lessTwo, vectorAt(levels, NEAR + 1)), coefficient(row, MultiscaleStep.short + 1));
      const c = mul(
        sub(sub(lessTwo, expected), vectorAt(levels, NEAR + 2)),
        coefficient(row, MultiscaleStep.short + 2),
      );
      highest = greater(highest, greater(greater(a, b), c));
      lowest = lesser(lowest, lesser(lesser(a, b), c));
      if (isTilted) {
        addLikelihood(state, terms, 0, a);
        addLikelihood(state, terms, 1, b);
        addLikelihood(state, terms, 2, c);
      }
    }
    const end = levels + <usize>(<i32>load<f32>(row + MultiscaleStep.ending * FLOAT)) * LEVEL_BYTES;
    for (
      let level = levels, factors = row + MultiscaleStep.factors * FLOAT;
      level < end;
      level += LEVEL_BYTES, factors += 4 * FLOAT
    ) {
      const fourTimes = add(twice, twice);
      const lessFour = sub(sum, fourTimes);
      const lessSix = sub(lessFour, twice);
      const four = vectorAt(level, FAR);
      const five = vectorAt(level, FAR + 1);
      const six = vectorAt(level, FAR + 2);
      const a = mul(sub(lessFour, four), coefficient(factors, 0));
      const b = mul(sub(sub(lessFour, expected), five), coefficient(factors, 1));
      const c = mul(sub(lessSix, six), coefficient(factors, 2));
      const d = mul(sub(sub(lessSix, expected), vectorAt(level, FAR + 3)), coefficient(factors, 3));
      highest = greater(highest, greater(greater(a, b), greater(c, d)));
      lowest = lesser(lowest, lesser(lesser(a, b), lesser(c, d)));
      setVector(level, FAR + 3, six);
      setVector(level, FAR + 2, five);
      setVector(level, FAR + 1, four);
      setVector(level, FAR, vectorAt(level, NEAR + 2));
      setVector(level, NEAR + 2, vectorAt(level, NEAR + 1));
      setVector(level, NEAR + 1, vectorAt(level, NEAR));
      setVector(level, NEAR, sum);
      if (isTilted) {
        terms += WindowTerms.words * FLOAT;
        addLikelihood(state, terms, 0, a);
        addLikelihood(state, terms, 1, b);
        addLikelihood(state, terms, 2, c);
        addLikelihood(state, terms, 3, d);
      }
      expected = twice;
      twice = fourTimes;
    }
  }
  setVector(state, MultiscalePath.sum, sum);
  setVector(state, MultiscalePath.rise, highest);
  setVector(state, MultiscalePath.fall, f32x4.neg(lowest));
}

/** Counts the larger of the rise and another record. */
function countPeaks(histogram: i32, other: i32): void {
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    const bins = binsOf(greater(vectorAt(state, MultiscalePath.rise), vectorAt(state, other)));
    v128.store(
      binList + 4 * path,
      TILTED ? weightedBins(bins, vectorAt(state, MultiscalePath.likelihood)) : bins,
    );
  }
  countBins(histogram, paths);
}

export function multiscale(): void {
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    usePaths(path);
    if (TILTED) drawPush();
    if (firstStep === 0) startPaths(state);
    drawNormals(normals, POINT_STREAM, firstStep, steps);
    if (TILTED) pushNormals();
    takeSteps(state);
    addSteps(state);
    if (TILTED && stepsDone(state) === totalSteps) {
      // The weight's class takes the likelihood's place.
      const weight = f32x4.div(all(1), vectorAt(state, MultiscalePath.likelihood));
      setVector(state, MultiscalePath.likelihood, classesOfWeights(weight, vectorAt(push, ROUNDING_BITS)));
    }
  }
  if (!allFinished()) return;
  countPeaks(0, MultiscalePath.rise);
  countPeaks(1, MultiscalePath.fall);
}
