// Adds each finished path to the histograms. Twin: `shaders/finish.wgsl`.
import { drawNormals, SCALE_STREAM, usePaths } from "./draws";
import { binList, binsOf, countBins } from "./histogram";
import { allFinished, GAMMAS, parameters, paths, stateOf, WAVE } from "./host";
import { all, FLOAT, greater, LANES, mul, vectorAt } from "./lanes";
import { CUSUM, FAMILIES, PAGE, RECORDS, sideOf, sidesOf } from "./records";
import { transformScore } from "./variates";

export let PAGE_ONE_SIDED = false;
export let CUSUM_ONE_SIDED = false;
export let ESTIMATED_SIGMA = false;

const sigmaRatios = memory.data(WAVE * 4, 16);

function sigmaRatio(path: i32): v128 {
  if (!ESTIMATED_SIGMA) return all(1);
  const scores = memory.data(2 * 16, 16);
  usePaths(path);
  drawNormals(scores, SCALE_STREAM, 0, 2);
  return transformScore(parameters + FLOAT, v128.load(scores));
}

/** Counts the larger of two sides' records, given as offsets into a state. */
function countRecords(histogram: i32, gamma: i32, first: usize, second: usize): void {
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    const record = greater(
      vectorAt(state + first, RECORDS + gamma),
      vectorAt(state + second, RECORDS + gamma),
    );
    v128.store(binList + 4 * path, binsOf(mul(record, v128.load(sigmaRatios + 4 * path))));
  }
  countBins(histogram);
}

export function finish(): void {
  if (!allFinished()) return;
  for (let path = 0; path < paths; path += LANES) {
    v128.store(sigmaRatios + 4 * path, sigmaRatio(path));
  }
  let histogram = 0;
  for (let gamma = 0; gamma < GAMMAS; gamma++) {
    for (let family = 0; family < FAMILIES; family++) {
      const rise = sideOf(0, family, 0);
      if (family === PAGE ? PAGE_ONE_SIDED : family === CUSUM && CUSUM_ONE_SIDED) {
        countRecords(histogram++, gamma, rise, rise);
      }
      if (sidesOf(family) === 2) countRecords(histogram++, gamma, rise, sideOf(0, family, 1));
    }
  }
}
