// Each detector's largest ratio to its boundary, with no change; `engine/programs/calibration.ts` has the model.
// It has no WGSL twin, because a threshold must not depend on whether the machine has a GPU.

import { detectorStateAt, fillValues, kindOf, sumUp, values } from "./detectors";
import { drawNormals, SCALE_STREAM, usePaths } from "./draws";
import { binList, binsOf, countBins } from "./histogram";
import {
  addSteps,
  allFinished,
  firstStep,
  GAMMAS,
  PAIRS,
  parameters,
  paths,
  rows,
  stateOf,
  steps,
} from "./host";
import { add, all, coefficient, FLOAT, greater, LANES, mul, setVector, sub, VECTOR, vectorAt } from "./lanes";
import { CalibrationStep, Model, ReplicationParameters, ReplicationState } from "./layouts.generated";
import { observe, wholeParameter } from "./replication";
import { data, INTERCEPT, line, loadFit, MEAN_SQUARE, scaleOf } from "./training";
import { transformScore } from "./variates";

function recordOf(pair: i32, gamma: i32): i32 {
  return ReplicationState.records() + pair * GAMMAS + gamma;
}

/**
 * Fills `data` with each step's sum of residuals and of centred squares. Over n rows the squares add
 * up to sum²/n plus a χ² with n − 1 degrees of freedom, which is taken as normal; n = 1 is exact.
 */
function drawSteps(state: usize, rowBytes: usize): void {
  drawNormals(data, SCALE_STREAM, 0, 2);
  const inflation = transformScore(
    parameters + <usize>ReplicationParameters.scores() * FLOAT,
    v128.load(data),
  );
  const one = all(1);
  observe(data, state, ReplicationState.lead, wholeParameter(Model.train) + firstStep, steps);
  for (let step = 0, row = rows, pair = data; step < steps; step++, row += rowBytes, pair += 2 * VECTOR) {
    const taken = coefficient(row, CalibrationStep.taken);
    const root = coefficient(row, CalibrationStep.rootTaken);
    const level = mul(sub(vectorAt(pair, 1), mul(root, vectorAt(line, INTERCEPT))), inflation);
    const scatter = add(sub(taken, one), mul(coefficient(row, CalibrationStep.scatter), vectorAt(pair, 0)));
    const squares = add(mul(level, level), mul(mul(inflation, inflation), scatter));
    setVector(pair, 0, mul(root, level));
    setVector(pair, 1, sub(squares, mul(taken, vectorAt(line, MEAN_SQUARE))));
  }
}

function raiseRecord(state: usize, pair: i32, gamma: i32, rowBytes: usize): void {
  let record = vectorAt(state, recordOf(pair, gamma));
  let weight = rows + <usize>(CalibrationStep.weights + gamma) * FLOAT;
  for (let at = values, end = values + <usize>steps * VECTOR; at < end; at += VECTOR, weight += rowBytes) {
    record = greater(record, mul(v128.load(at), coefficient(weight, 0)));
  }
  setVector(state, recordOf(pair, gamma), record);
}

export function calibrate(): void {
  const rowBytes = <usize>CalibrationStep.words() * FLOAT;
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    usePaths(path);
    loadFit(state, true);
    drawSteps(state, rowBytes);
    sumUp(state);
    for (let pair = 0; pair < PAIRS; pair++) {
      fillValues(pair, detectorStateAt(state, pair), rowBytes);
      for (let gamma = 0; gamma < GAMMAS; gamma++) raiseRecord(state, pair, gamma, rowBytes);
    }
    addSteps(state);
  }
}

export function countMaxima(): void {
  if (!allFinished()) return;
  for (let pair = 0; pair < PAIRS; pair++) {
    for (let gamma = 0; gamma < GAMMAS; gamma++) {
      for (let path = 0; path < paths; path += LANES) {
        const state = stateOf(path);
        const record = vectorAt(state, recordOf(pair, gamma));
        v128.store(binList + 4 * path, binsOf(f32x4.div(record, scaleOf(state, kindOf(pair)))));
      }
      countBins(gamma * PAIRS + pair, paths);
    }
  }
}
