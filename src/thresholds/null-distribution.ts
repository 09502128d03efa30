import { InputError } from "../base/errors.ts";
import type { Platform } from "../engine/backends/platform.ts";
import type { CalibrationJob, FunctionalJob } from "../engine/jobs/job.ts";
import { calibrationUnit, countsLength, histogramsOf, MAX_COUNTS } from "../engine/jobs/layout.ts";
import type { Controls } from "../engine/runs/options.ts";
import { pathsDone, type Run, startRun, type ThresholdTask } from "../engine/runs/run.ts";
import { simulate } from "../engine/runs/simulate.ts";
import { type DetectorGrid, type Statistic, statisticsOf } from "../model/design.ts";
import { type Detector, FUNCTIONAL_OF, type Residuals } from "../model/detectors.ts";
import { PAPER_GRID } from "../model/setting.ts";
import { type Distribution, type PValueEstimate, upperQuantile, upperTail } from "./quantiles.ts";
import { readDistributions } from "./results.ts";

/** The monitor whose distribution under "no change" is wanted. */
export interface NullModel {
  /** `asymptotic` is the paper's grid; `calibrated` simulates Gaussian data of this size. */
  critical: "asymptotic" | "calibrated";
  train: number;
  horizon: number | null;
  parameters: number;
  lags: number | null;
}

export interface NullDesign extends NullModel {
  detectors: readonly Detector[];
  residuals: readonly Residuals[];
  gamma: number;
  alpha: number;
}

export interface NullDistribution {
  critical(detector: Detector, residuals: Residuals, alpha: number): number;
  pValue(detector: Detector, residuals: Residuals, statistic: number): PValueEstimate;
}

const SEED = 1;
const PATHS = { asymptotic: 1e6, calibrated: 1e5 };

/** With this many paths beyond it, a threshold's false-alarm rate is right to about 2 % of α. */
const TAIL_PATHS = 2000;
const MIN_TAIL = 1e-5;
const MAX_CALIBRATED_TRAIN = 100_000;
const MIN_CALIBRATED_DEGREES = 3;

/** One monitor's thresholds and p-values. */
export async function simulateNullDistribution(
  platform: Platform,
  design: NullDesign,
  controls: Controls = {},
): Promise<NullDistribution> {
  const { gamma } = design;
  const detectorGrid = {
    detectors: [...design.detectors],
    residuals: [...design.residuals],
    gammas: [gamma],
  };
  const distributionOf = await simulateNull(platform, design, detectorGrid, [design.alpha], controls);
  return {
    critical: (detector, residuals, alpha) =>
      thresholdOf(distributionOf({ detector, residuals, gamma }), alpha),
    pValue: (detector, residuals, statistic) =>
      upperTail(distributionOf({ detector, residuals, gamma }), statistic),
  };
}

export function thresholdOf(distribution: Distribution, alpha: number): number {
  const { value } = upperQuantile(distribution, alpha);
  // Rounding hides last-digit differences between engines, which would set shards at odds.
  if (value > 0) return Number(value.toPrecision(7));
  throw new InputError(`'alpha' ${alpha} is too large: even a threshold of 0 raises fewer alarms`);
}

function smallestTail(alphas: number[]): number {
  return Math.min(...alphas.map((alpha) => Math.min(alpha, 1 - alpha)));
}

export function checkNullModel({ critical, train, parameters }: NullModel, alphas: number[]): void {
  if (smallestTail(alphas) < MIN_TAIL) {
    throw new InputError(
      `'alpha' must lie between ${MIN_TAIL} and ${1 - MIN_TAIL} for a simulated threshold`,
    );
  }
  if (critical === "asymptotic") return;
  if (train > MAX_CALIBRATED_TRAIN) {
    throw new InputError(
      `'critical: calibrated' takes at most ${MAX_CALIBRATED_TRAIN} training rows, not ${train}`,
    );
  }
  if (train < parameters + MIN_CALIBRATED_DEGREES) {
    const least = parameters + MIN_CALIBRATED_DEGREES;
    throw new InputError(
      `'critical: calibrated' needs at least ${least} training rows for this model, not ${train}`,
    );
  }
}

/**
 * Always on the CPU and from one seed. WebAssembly's arithmetic is the same everywhere, so no
 * threshold, and no alarm, depends on the machine.
 */
export async function simulateNull(
  platform: Platform,
  model: NullModel,
  detectorGrid: DetectorGrid,
  alphas: number[],
  controls: Controls & { threads?: number },
): Promise<(statistic: Statistic) => Distribution> {
  checkNullModel(model, alphas);
  const job =
    model.critical === "asymptotic"
      ? asymptoticJob(model, detectorGrid)
      : calibrationJob(model, detectorGrid);
  if (countsLength(job) > MAX_COUNTS) throw new InputError("too many thresholds at once; give fewer 'gamma'");

  const paths = Math.max(PATHS[model.critical], Math.ceil(TAIL_PATHS / smallestTail(alphas)));
  const run = startRun<ThresholdTask>({ command: "thresholds", job }, paths);
  const { signal, onProgress, onNotice, threads } = controls;
  await simulate(platform, run, () => ({ cells: [] }), {
    signal,
    onProgress,
    onNotice,
    threads,
    backend: "cpu",
  });
  return job.kind === "functionals" ? asymptoticDistributions(run, job) : calibratedDistributions(run, job);
}

function asymptoticJob({ train, horizon }: NullModel, detectorGrid: DetectorGrid): FunctionalJob {
  return {
    kind: "functionals",
    seed: SEED,
    method: "bridge",
    // A monitor that has seen no change has a p-value in the lower tail as often as not.
    resolution: "fine",
    setting: { kind: "grid", grid: PAPER_GRID, horizonRatio: horizon === null ? null : horizon / train },
    functionals: [...new Set(detectorGrid.detectors.map((detector) => FUNCTIONAL_OF[detector]))],
    gammas: detectorGrid.gammas,
  };
}

function calibrationJob(model: NullModel, { detectors, residuals, gammas }: DetectorGrid): CalibrationJob {
  const { train, horizon, parameters, lags } = model;
  return { kind: "calibration", seed: SEED, train, horizon, parameters, lags, detectors, residuals, gammas };
}

function asymptoticDistributions(run: Run, job: FunctionalJob): (statistic: Statistic) => Distribution {
  const distributions = readDistributions(run, job);
  return ({ detector, gamma }) =>
    distributions[
      job.functionals.indexOf(FUNCTIONAL_OF[detector]) * job.gammas.length + job.gammas.indexOf(gamma)
    ].distribution;
}

function calibratedDistributions(run: Run, job: CalibrationJob): (statistic: Statistic) => Distribution {
  const histograms = histogramsOf(job, run.counts);
  const statistics = statisticsOf(job);
  return ({ detector, residuals, gamma }) => {
    const index = statistics.findIndex(
      (each) => each.detector === detector && each.residuals === residuals && each.gamma === gamma,
    );
    return { counts: histograms[index], paths: pathsDone(run), unit: calibrationUnit(job, gamma) };
  };
}
