// Each detector's largest ratio to its boundary, with no change; `engine/programs/calibration.ts` has the model.
// It has no WGSL twin, because a threshold must not depend on whether the machine has a GPU.
import { fillValues, isWanted, kindOf, POSSIBLE_PAIRS, sumUp, values } from "./detectors";
import { drawNormals, SCALE_STREAM, usePaths } from "./draws";
import { binList, binsOf, countBins } from "./histogram";
import { addSteps, allFinished, firstStep, GAMMAS, parameters, paths, rows, stateOf, steps } from "./host";
import { add, all, coefficient, FLOAT, greater, LANES, mul, setVector, sub, VECTOR, vectorAt } from "./lanes";
import { DETECTOR_STATES, LEAD, observe, pairCount, TABLES, TRAIN, wholeParameter } from "./replication";
import { data, INTERCEPT, line, loadFit, MEAN_SQUARE, scaleOf } from "./training";
import { transformScore } from "./variates";

// A step stands for n rows: n, √n, √(2(n − 1)), then 1/boundary for each γ.
const TAKEN = 2;
const ROOT_TAKEN = 3;
const SCATTER = 4;
const WEIGHTS = 5;
const RECORDS = 2;

function detectorStateAt(state: usize, wanted: i32): usize {
  return state + <usize>(DETECTOR_STATES + wanted * (RECORDS + GAMMAS)) * VECTOR;
}

/**
 * Fills `data` with each step's sum of residuals and of centred squares. Over n rows the squares add
 * up to sum²/n plus a χ² with n − 1 degrees of freedom, which is taken as normal; n = 1 is exact.
 */
function drawSteps(state: usize, rowBytes: usize): void {
  drawNormals(data, SCALE_STREAM, 0, 2);
  const inflation = transformScore(parameters + TABLES * FLOAT, v128.load(data));
  const one = all(1);
  observe(data, state, LEAD, wholeParameter(TRAIN) + firstStep, steps);
  for (let step = 0, row = rows, pair = data; step < steps; step++, row += rowBytes, pair += 2 * VECTOR) {
    const taken = coefficient(row, TAKEN);
    const root = coefficient(row, ROOT_TAKEN);
    const level = mul(sub(vectorAt(pair, 1), mul(root, vectorAt(line, INTERCEPT))), inflation);
    const scatter = add(sub(taken, one), mul(coefficient(row, SCATTER), vectorAt(pair, 0)));
    const squares = add(mul(level, level), mul(mul(inflation, inflation), scatter));
    setVector(pair, 0, mul(root, level));
    setVector(pair, 1, sub(squares, mul(taken, vectorAt(line, MEAN_SQUARE))));
  }
}

function raiseRecord(detectorState: usize, gamma: i32, rowBytes: usize): void {
  let record = vectorAt(detectorState, RECORDS + gamma);
  let weight = rows + <usize>(WEIGHTS + gamma) * FLOAT;
  for (let at = values, end = values + <usize>steps * VECTOR; at < end; at += VECTOR, weight += rowBytes) {
    record = greater(record, mul(v128.load(at), coefficient(weight, 0)));
  }
  setVector(detectorState, RECORDS + gamma, record);
}

export function calibrate(): void {
  const rowBytes = <usize>(WEIGHTS + GAMMAS) * FLOAT;
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    usePaths(path);
    loadFit(state, true);
    drawSteps(state, rowBytes);
    sumUp(state);
    for (let possible = 0, wanted = 0; possible < POSSIBLE_PAIRS; possible++) {
      if (!isWanted(possible)) continue;
      const detectorState = detectorStateAt(state, wanted++);
      fillValues(possible, detectorState, rowBytes);
      for (let gamma = 0; gamma < GAMMAS; gamma++) raiseRecord(detectorState, gamma, rowBytes);
    }
    addSteps(state);
  }
}

export function countMaxima(): void {
  if (!allFinished()) return;
  for (let possible = 0, wanted = -1; possible < POSSIBLE_PAIRS; possible++) {
    if (!isWanted(possible)) continue;
    wanted++;
    for (let gamma = 0; gamma < GAMMAS; gamma++) {
      for (let path = 0; path < paths; path += LANES) {
        const state = stateOf(path);
        const record = vectorAt(detectorStateAt(state, wanted), RECORDS + gamma);
        v128.store(binList + 4 * path, binsOf(f32x4.div(record, scaleOf(state, kindOf(possible)))));
      }
      countBins(gamma * pairCount() + wanted, paths);
    }
  }
}
