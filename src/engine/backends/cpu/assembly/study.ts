// Counts stopping times. Twin: `shaders/study.wgsl`, which explains the limits and names the rows.
import { fillValues, isWatched, kindOf, POSSIBLE_SERIES, sumUp, values } from "./detectors";
import { usePaths } from "./draws";
import { countBin } from "./histogram";
import {
  addSteps,
  bins,
  firstStep,
  GAMMAS,
  parameters,
  paths,
  rows,
  stateOf,
  steps,
  stepsDone,
  totalSteps,
} from "./host";
import { add, all, coefficient, FLOAT, LANES, lesser, mul, setVector, VECTOR, vectorAt } from "./lanes";
import {
  ALPHAS,
  LEAD,
  observe,
  SHIFT,
  SLOPE,
  seriesCount,
  TABLES,
  TRAIN,
  WATCHES,
  wholeParameter,
} from "./replication";
import { centre, data, loadFit, scaleOf } from "./training";

const CHANGED = 2;
const BOUNDARIES = 3;
const LIMIT = 2;
const STOPPED = 3;

function rowBytes(): usize {
  return <usize>(BOUNDARIES + GAMMAS) * FLOAT;
}

function watchOf(state: usize, series: i32): usize {
  return state + <usize>(WATCHES + 4 * series) * VECTOR;
}

function histogramOf(series: i32, gamma: i32, alpha: i32): i32 {
  return (gamma * seriesCount() + series) * ALPHAS + alpha;
}

/** Counts `bin` for each lane that is set in `mask` and lies within the batch. */
function countLanes(histogram: i32, bin: i32, path: i32, mask: v128): void {
  const inBatch = (1 << min(paths - path, LANES)) - 1;
  for (let lanes = i32x4.bitmask(mask) & inBatch; lanes !== 0; lanes &= lanes - 1) countBin(histogram, bin);
}

function isOpen(watch: usize, cell: i32): v128 {
  return i32x4.eq(v128.and(vectorAt(watch, STOPPED), i32x4.splat(1 << cell)), i32x4.splat(0));
}

function checkCells(watch: usize, series: i32, path: i32, spread: v128, step: i32): void {
  const row = rows + <usize>step * rowBytes();
  let limit = all(Infinity);
  for (let gamma = 0, cell = 0; gamma < GAMMAS; gamma++) {
    for (let alpha = 0; alpha < ALPHAS; alpha++, cell++) {
      const histogram = histogramOf(series, gamma, alpha);
      const boundary = mul(
        mul(coefficient(parameters, TABLES + histogram), coefficient(row, BOUNDARIES + gamma)),
        spread,
      );
      const open = isOpen(watch, cell);
      const stops = v128.and(open, f32x4.gt(vectorAt(values, step), boundary));
      countLanes(histogram, firstStep + step + 1, path, stops);
      setVector(watch, STOPPED, v128.or(vectorAt(watch, STOPPED), v128.and(stops, i32x4.splat(1 << cell))));
      limit = v128.bitselect(lesser(limit, boundary), limit, v128.andnot(open, stops));
    }
  }
  setVector(watch, LIMIT, limit);
}

function hasStopped(watch: usize): bool {
  return i32x4.all_true(f32x4.eq(vectorAt(watch, LIMIT), all(Infinity)));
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
      coefficient(parameters, SHIFT),
      mul(coefficient(parameters, SLOPE), vectorAt(data, 2 * step)),
    );
    setVector(data, 2 * step + 1, add(vectorAt(data, 2 * step + 1), mul(coefficient(row, CHANGED), change)));
  }
}

export function monitor(): void {
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    if (stepsDone(state) + bins - 1 !== totalSteps + firstStep) continue;
    usePaths(path);
    loadFit(state, true);
    observe(data, state, LEAD, wholeParameter(TRAIN) + firstStep, steps);
    addChange();
    centre(data, steps);
    sumUp(state);

    let anyOpen = false;
    for (let possible = 0, series = -1; possible < POSSIBLE_SERIES; possible++) {
      if (!isWatched(possible)) continue;
      const watch = watchOf(state, ++series);
      if (hasStopped(watch)) continue;
      fillValues(possible, watch, rowBytes());
      const spread = scaleOf(state, kindOf(possible));
      for (
        let step = nextAbove(vectorAt(watch, LIMIT), 0);
        step < steps;
        step = nextAbove(vectorAt(watch, LIMIT), step + 1)
      ) {
        checkCells(watch, series, path, spread, step);
      }
      if (!hasStopped(watch)) anyOpen = true;
    }
    if (anyOpen) addSteps(state);
  }
}

export function censor(): void {
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    if (stepsDone(state) !== totalSteps) continue;
    for (let series = 0; series < seriesCount(); series++) {
      for (let cell = 0; cell < GAMMAS * ALPHAS; cell++) {
        countLanes(
          histogramOf(series, cell / ALPHAS, cell % ALPHAS),
          0,
          path,
          isOpen(watchOf(state, series), cell),
        );
      }
    }
  }
}
