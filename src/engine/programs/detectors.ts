// The detectors of a study or a calibration, as constants and rows for the kernels.
import { boundaryOf } from "../../model/boundary.ts";
import { type DetectorGrid, statisticsOf } from "../../model/design.ts";
import { DETECTOR_DEFINITIONS, type Detector } from "../../model/detectors.ts";
import { MAX_BLOCKS, MIN_BLOCKS, windowWeight } from "../../model/multiscale.ts";
import type { MonitoredRow } from "./layouts/replications.ts";
import { maskOf } from "./program.ts";
import type { Values } from "./struct.ts";

/**
 * What the kernels measure a rise or a fall from: the running extremes of Q (Fremdt, eq. (9)), 0, the
 * running extremes of Q/(m + k), or the start of a window. A study of any other detector runs through `Monitor`.
 */
const ORIGINS: Partial<Record<Detector, "extreme" | "zero" | "mean" | "window">> = {
  page: "extreme",
  "page-up": "extreme",
  "page-down": "extreme",
  cusum: "zero",
  "cusum-up": "zero",
  "cusum-down": "zero",
  range: "mean",
  multiscale: "window",
  "multiscale-up": "window",
  "multiscale-down": "window",
};

export function hasKernel(detector: Detector): boolean {
  return detector in ORIGINS;
}

const WINDOWS_PER_TIER = MAX_BLOCKS - MIN_BLOCKS + 1;

/** The masks have a bit for each detector, in the order of the counts. */
export function detectorConstants(grid: DetectorGrid, horizon: number): Record<string, number> {
  const detectors = statisticsOf({ ...grid, gammas: [0], residuals: ["plain"] }).map(
    ({ detector }) => detector,
  );
  const looking = (direction: "up" | "down"): number =>
    maskOf(detectors, (name) => DETECTOR_DEFINITIONS[name].directions.includes(direction));
  const from = (origin: string): number => maskOf(detectors, (name) => ORIGINS[name] === origin);
  // A tier has the windows of one length of block, from 2 rows up.
  const tiers = from("window") ? Math.max(Math.floor(Math.log2(horizon / MIN_BLOCKS)), 0) : 0;
  return {
    DETECTORS: detectors.length,
    PAIRS: detectors.length * grid.residuals.length,
    GAMMAS: grid.gammas.length,
    RISES: looking("up"),
    FALLS: looking("down"),
    FROM_EXTREME: from("extreme"),
    FROM_ZERO: from("zero"),
    FROM_MEAN: from("mean"),
    FROM_WINDOW: from("window"),
    RECENT: from("window") ? MAX_BLOCKS : 0,
    TIERS: tiers,
    WINDOWS: from("window") ? MAX_BLOCKS + WINDOWS_PER_TIER * tiers : 0,
    BLOCK_ENDS: grid.residuals.length * tiers * (MAX_BLOCKS + 1),
  };
}

/** The factors of Q(k) and Q(k − l) in each window that ends at row k. One that would begin before row 1 has zeros. */
function windowFactors(train: number, k: number, tiers: number): number[][] {
  const factors: number[][] = [];
  for (let tier = 0, size = 1; tier <= tiers && k % size === 0; tier++, size *= 2) {
    for (let blocks = tier === 0 ? 1 : MIN_BLOCKS; blocks <= MAX_BLOCKS; blocks++) {
      const length = blocks * size;
      const inverse = length <= k ? 1 / windowWeight(length, train + k, train) : 0;
      factors.push([inverse * (1 - length / (train + k)), -inverse]);
    }
  }
  return factors;
}

/**
 * What the detectors read at monitored row k.
 *
 * @param trains the m of the boundary, for the levels and perhaps another for `slopes`.
 * @param unitOf is given where peaks are counted, in that unit.
 */
export function detectorRows(
  grid: DetectorGrid,
  trains: number[],
  { WINDOWS, TIERS }: Record<string, number | boolean>,
  unitOf?: (gamma: number) => number,
): (k: number) => Values<keyof typeof MonitoredRow.fields> {
  const curves = grid.gammas.map((gamma) => {
    const { at } = boundaryOf({ ...grid, gamma });
    const unit = unitOf?.(gamma);
    return unit === undefined ? at : (train: number, k: number) => 1 / (at(train, k) * unit);
  });
  return (k) => ({
    lengths: trains.map((train) => [train + k, 1 / (train + k)]),
    boundaries: trains.map((train) => curves.map((curve) => curve(train, k))),
    windows: WINDOWS ? trains.map((train) => windowFactors(train, k, Number(TIERS))) : undefined,
  });
}
