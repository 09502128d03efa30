// Counts stopping times. Twin: `shaders/study.wgsl`, which explains the limits.

import { detectorStateAt, fillValues, kindOf, sumUp, values } from "./detectors";
import { usePaths } from "./draws";
import { countBin } from "./histogram";
import {
  addSteps,
  bins,
  firstStep,
  GAMMAS,
  PAIRS,
  parameters,
  paths,
  rows,
  stateOf,
  steps,
  stepsDone,
  totalSteps,
} from "./host";
import { add, all, coefficient, FLOAT, LANES, lesser, mul, setVector, vectorAt } from "./lanes";
import { Design, Model, MonitoredRow, PairState, ReplicationState } from "./layouts.generated";
import { ALPHAS, observe, wholeParameter } from "./replication";
import { centre, data, loadFit, scaleOf } from "./training";

function rowBytes(): usize {
  return <usize>MonitoredRow.words() * FLOAT;
}

function histogramOf(pair: i32, gamma: i32, alpha: i32): i32 {
  return (gamma * PAIRS + pair) * ALPHAS + alpha;
}

/** Counts `bin` for each lane that is set in `mask` and lies within the batch. */
function countLanes(histogram: i32, bin: i32, path: i32, mask: v128): void {
  const inBatch = (1 << min(paths - path, LANES)) - 1;
  for (let lanes = i32x4.bitmask(mask) & inBatch; lanes !== 0; lanes &= lanes - 1) countBin(histogram, bin);
}

function isOpen(detectorState: usize, cell: i32): v128 {
  return i32x4.eq(
    v128.and(vectorAt(detectorState, PairState.stopped), i32x4.splat(1 << cell)),
    i32x4.splat(0),
  );
}

function checkCells(detectorState: usize, pair: i32, path: i32, spread: v128, step: i32): void {
  const row = rows + <usize>step * rowBytes();
  let limit = all(Infinity);
  for (let gamma = 0, cell = 0; gamma < GAMMAS; gamma++) {
    for (let alpha = 0; alpha < ALPHAS; alpha++, cell++) {
      const histogram = histogramOf(pair, gamma, alpha);
      const boundary = mul(
        mul(
          coefficient(parameters, Design.thresholds + histogram),
          coefficient(row, MonitoredRow.boundaries + gamma),
        ),
        spread,
      );
      const open = isOpen(detectorState, cell);
      const stops = v128.and(open, f32x4.gt(vectorAt(values, step), boundary));
      countLanes(histogram, firstStep + step + 1, path, stops);
      setVector(
        detectorState,
        PairState.stopped,
        v128.or(vectorAt(detectorState, PairState.stopped), v128.and(stops, i32x4.splat(1 << cell))),
      );
      limit = v128.bitselect(lesser(limit, boundary), limit, v128.andnot(open, stops));
    }
  }
  setVector(detectorState, PairState.limit, limit);
}

function hasStopped(detectorState: usize): bool {
  return i32x4.all_true(f32x4.eq(vectorAt(detectorState, PairState.limit), all(Infinity)));
}

/** The first step from `step` on at which a lane passes its limit, or `steps`. */
function nextAbove(limit: v128, step: i32): i32 {
  const end = steps;
  while (step < end && !v128.any_true(f32x4.gt(vectorAt(values, step), limit))) step++;
  return step;
}

function addChange(): void {
  for (let step = 0, row = rows; step < steps; step++, row += rowBytes()) {
    const change = add(
      coefficient(parameters, Model.shift),
      mul(coefficient(parameters, Model.slope), vectorAt(data, 2 * step)),
    );
    setVector(
      data,
      2 * step + 1,
      add(vectorAt(data, 2 * step + 1), mul(coefficient(row, MonitoredRow.changed), change)),
    );
  }
}

export function monitor(): void {
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    if (stepsDone(state) + bins - 1 !== totalSteps + firstStep) continue;
    usePaths(path);
    loadFit(state, true);
    observe(data, state, ReplicationState.lead, wholeParameter(Model.train) + firstStep, steps);
    addChange();
    centre(data, steps);
    sumUp(state);

    let anyOpen = false;
    for (let pair = 0; pair < PAIRS; pair++) {
      const detectorState = detectorStateAt(state, pair);
      if (hasStopped(detectorState)) continue;
      fillValues(pair, detectorState, rowBytes());
      const spread = scaleOf(state, kindOf(pair));
      for (
        let step = nextAbove(vectorAt(detectorState, PairState.limit), 0);
        step < steps;
        step = nextAbove(vectorAt(detectorState, PairState.limit), step + 1)
      ) {
        checkCells(detectorState, pair, path, spread, step);
      }
      if (!hasStopped(detectorState)) anyOpen = true;
    }
    if (anyOpen) addSteps(state);
  }
}

export function censor(): void {
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    if (stepsDone(state) !== totalSteps) continue;
    for (let pair = 0; pair < PAIRS; pair++) {
      for (let cell = 0; cell < GAMMAS * ALPHAS; cell++) {
        countLanes(
          histogramOf(pair, cell / ALPHAS, cell % ALPHAS),
          0,
          path,
          isOpen(detectorStateAt(state, pair), cell),
        );
      }
    }
  }
}
