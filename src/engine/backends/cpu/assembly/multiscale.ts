// Twin: `shaders/multiscale.wgsl`, which explains the method.
import { drawNormals, EXTREME_STREAM, POINT_STREAM, usePaths } from "./draws";
import { binList, binsOf, countBins } from "./histogram";
import { addSteps, allFinished, firstStep, parameters, paths, rows, stateOf, steps, WINDOW } from "./host";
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
import { EarlierSums, MultiscaleParameters, MultiscalePath, MultiscaleStep } from "./layouts.generated";
import { DRAWN_LEVELS } from "./lengths.generated";
import { transformScore } from "./variates";

const NEAR = EarlierSums.near;
const FAR = EarlierSums.far;
const LEVEL_BYTES = <usize>EarlierSums.words * VECTOR;

const normals = memory.data(WINDOW * 16, 16);

function startPaths(state: usize): void {
  drawNormals(normals, EXTREME_STREAM, 0, 4);
  setVector(
    state,
    MultiscalePath.rise,
    transformScore(parameters + MultiscaleParameters.scores * FLOAT, vectorAt(normals, 0)),
  );
  setVector(
    state,
    MultiscalePath.fall,
    transformScore(parameters + MultiscaleParameters.scores * FLOAT, vectorAt(normals, 1)),
  );
  setVector(
    state,
    MultiscalePath.trainingSum,
    mul(coefficient(parameters, MultiscaleParameters.trainingSpread), vectorAt(normals, 2)),
  );
}

/** Each level takes the place of the one below. */
function doubleBlocks(levels: usize): void {
  const kept = (DRAWN_LEVELS - 1) * EarlierSums.words;
  for (let word = 0; word < kept; word++) setVector(levels, word, vectorAt(levels, word + EarlierSums.words));
  for (let word = kept; word < kept + EarlierSums.words; word++) setVector(levels, word, all(0));
}

function takeSteps(state: usize): void {
  const rowBytes = <usize>MultiscaleStep.words() * FLOAT;
  const levels = state + MultiscalePath.levels * VECTOR;
  const trainingSum = vectorAt(state, MultiscalePath.trainingSum);
  let sum = vectorAt(state, MultiscalePath.sum);
  let highest = vectorAt(state, MultiscalePath.rise);
  let lowest = f32x4.neg(vectorAt(state, MultiscalePath.fall));
  for (let step = 0, count = steps, row = rows; step < count; step++, row += rowBytes) {
    if (load<i32>(row + MultiscaleStep.doubles * FLOAT) !== 0) doubleBlocks(levels);
    sum = add(sum, mul(coefficient(row, MultiscaleStep.spread), vectorAt(normals, step)));
    let expected = mul(add(trainingSum, sum), coefficient(row, MultiscaleStep.share));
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
    v128.store(
      binList + 4 * path,
      binsOf(greater(vectorAt(state, MultiscalePath.rise), vectorAt(state, other))),
    );
  }
  countBins(histogram, paths);
}

export function multiscale(): void {
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    usePaths(path);
    if (firstStep === 0) startPaths(state);
    drawNormals(normals, POINT_STREAM, firstStep, steps);
    takeSteps(state);
    addSteps(state);
  }
  if (!allFinished()) return;
  countPeaks(0, MultiscalePath.rise);
  countPeaks(1, MultiscalePath.fall);
}
