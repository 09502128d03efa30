// Each detector's largest ratio to its boundary, with no change; `engine/programs/calibration.ts` has the model.
// It has no WGSL twin, because a threshold must not depend on whether the machine has a GPU.
import { watchChannel } from "./alarms";
import { columnAt } from "./columns";
import { DATA_STREAM, has, modelCount, SQUARED, scoreTable } from "./design";
import { drawNormals, SCALE_STREAM, usePaths } from "./draws";
import { pairs } from "./errors";
import { addSteps, CHANNELS, firstStep, paths, rows, stateOf, steps } from "./host";
import { add, all, coefficient, FLOAT, LANES, mul, setVector, sub, vectorAt } from "./lanes";
import {
  CalibrationStep,
  ChannelEstimates,
  Columns,
  Fit,
  Model,
  ReplicationState,
} from "./layouts.generated";
import { estimatesOf } from "./scores";
import { transformScore } from "./variates";

/**
 * Writes each step's sum of residuals and of centred squares. Over n rows the squares add up to
 * sum²/n plus a χ² with n − 1 degrees of freedom, which is taken as normal; n = 1 is exact.
 */
function drawSteps(state: usize, sums: usize, squares: usize, rowBytes: usize): void {
  drawNormals(pairs, SCALE_STREAM, 0, 2);
  const inflation = transformScore(scoreTable(), v128.load(pairs));
  const intercept = vectorAt(state, ReplicationState.trained() + Fit.onShared);
  // The squares are the last channel, if they are wanted.
  const meanSquare = vectorAt(estimatesOf(state, CHANNELS - 1), ChannelEstimates.centre);
  drawNormals(pairs, DATA_STREAM, 2 * (modelCount(Model.train) + firstStep), 2 * steps);
  let sizes = rows + <usize>CalibrationStep.sizes() * FLOAT;
  for (let step = 0, count = steps; step < count; step++, sizes += rowBytes) {
    const taken = coefficient(sizes, 0);
    const root = coefficient(sizes, 1);
    const level = mul(sub(vectorAt(pairs, 2 * step + 1), mul(root, intercept)), inflation);
    const scatter = add(sub(taken, all(1)), mul(coefficient(sizes, 2), vectorAt(pairs, 2 * step)));
    const total = add(mul(level, level), mul(mul(inflation, inflation), scatter));
    setVector(sums, step, mul(root, level));
    setVector(squares, step, sub(total, mul(taken, meanSquare)));
  }
}

export function calibrate(): void {
  const rowBytes = <usize>CalibrationStep.words() * FLOAT;
  const sums = columnAt(Columns.scores);
  const squares = columnAt(Columns.spare());
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    usePaths(path);
    drawSteps(state, sums, squares, rowBytes);
    for (let channel = 0; channel < CHANNELS; channel++) {
      watchChannel(state, channel, has(SQUARED, channel) ? squares : sums, all(0), path, rowBytes);
    }
    addSteps(state);
  }
}
