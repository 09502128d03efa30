import type { Platform } from "../backends/platform.ts";
import { InputError } from "../errors.ts";
import { type Detector, FUNCTIONAL_OF, type Residuals } from "../monitoring/detectors.ts";
import type { Controls } from "../runs/options.ts";
import { pathsDone, type Run, startRun, type ThresholdTask } from "../runs/run.ts";
import { simulate } from "../runs/simulate.ts";
import type { CalibrationJob, FunctionalJob } from "../simulation/job.ts";
import { calibrationUnit, countsLength, histogramsOf, MOST_COUNTS } from "../simulation/layout.ts";
import { type Law, type PValueEstimate, upperQuantile, upperTail } from "../simulation/quantiles.ts";
import { PAPER_GRID } from "../simulation/setting.ts";
import { type Statistic, statisticsOf, type Watchers } from "../study/design.ts";
import { lawsOf } from "./results.ts";

/** The monitor whose law under "no change" is wanted. */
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

export interface NullLaw {
  critical(detector: Detector, residuals: Residuals, alpha: number): number;
  pValue(detector: Detector, residuals: Residuals, statistic: number): PValueEstimate;
}

const SEED = 1;
const PATHS = { asymptotic: 1e6, calibrated: 1e5 };

/** With this many paths beyond it, a threshold's false-alarm rate is right to about 2 % of α. */
const TAIL_PATHS = 2000;
const LEAST_TAIL = 1e-5;
const MOST_CALIBRATED_TRAIN = 100_000;
const LEAST_CALIBRATED_FREEDOM = 3;

/** One monitor's thresholds and p-values. */
export async function nullLaw(
  platform: Platform,
  design: NullDesign,
  controls: Controls = {},
): Promise<NullLaw> {
  const { gamma } = design;
  const watchers = { detectors: [...design.detectors], residuals: [...design.residuals], gammas: [gamma] };
  const lawOf = await simulateNull(platform, design, watchers, [design.alpha], controls);
  return {
    critical: (detector, residuals, alpha) => thresholdOf(lawOf({ detector, residuals, gamma }), alpha),
    pValue: (detector, residuals, statistic) => upperTail(lawOf({ detector, residuals, gamma }), statistic),
  };
}

export function thresholdOf(law: Law, alpha: number): number {
  const { value } = upperQuantile(law, alpha);
  // Rounding hides last-digit differences between engines, which would set shards at odds.
  if (value > 0) return Number(value.toPrecision(7));
  throw new InputError(`--alpha ${alpha} is too large: even a threshold of 0 raises fewer alarms`);
}

function smallestTail(alphas: number[]): number {
  return Math.min(...alphas.map((alpha) => Math.min(alpha, 1 - alpha)));
}

export function checkNullModel({ critical, train, parameters }: NullModel, alphas: number[]): void {
  if (smallestTail(alphas) < LEAST_TAIL) {
    throw new InputError(
      `--alpha must lie between ${LEAST_TAIL} and ${1 - LEAST_TAIL} for a simulated threshold`,
    );
  }
  if (critical === "asymptotic") return;
  if (train > MOST_CALIBRATED_TRAIN) {
    throw new InputError(
      `--critical calibrated takes at most ${MOST_CALIBRATED_TRAIN} training rows, not ${train}`,
    );
  }
  if (train < parameters + LEAST_CALIBRATED_FREEDOM) {
    const least = parameters + LEAST_CALIBRATED_FREEDOM;
    throw new InputError(
      `--critical calibrated needs at least ${least} training rows for this model, not ${train}`,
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
  watchers: Watchers,
  alphas: number[],
  controls: Controls & { threads?: number },
): Promise<(statistic: Statistic) => Law> {
  checkNullModel(model, alphas);
  const job =
    model.critical === "asymptotic" ? asymptoticJob(model, watchers) : calibrationJob(model, watchers);
  if (countsLength(job) > MOST_COUNTS)
    throw new InputError("too many thresholds at once; give fewer --gamma");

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
  return job.kind === "functionals" ? asymptoticLaws(run, job) : calibratedLaws(run, job);
}

function asymptoticJob({ train, horizon }: NullModel, watchers: Watchers): FunctionalJob {
  return {
    kind: "functionals",
    seed: SEED,
    method: "bridge",
    // A monitor that has seen no change has a p-value in the lower tail as often as not.
    resolution: "fine",
    setting: { kind: "grid", grid: PAPER_GRID, horizonRatio: horizon === null ? null : horizon / train },
    functionals: [...new Set(watchers.detectors.map((detector) => FUNCTIONAL_OF[detector]))],
    gammas: watchers.gammas,
  };
}

function calibrationJob(model: NullModel, { detectors, residuals, gammas }: Watchers): CalibrationJob {
  const { train, horizon, parameters, lags } = model;
  return { kind: "calibration", seed: SEED, train, horizon, parameters, lags, detectors, residuals, gammas };
}

function asymptoticLaws(run: Run, job: FunctionalJob): (statistic: Statistic) => Law {
  const laws = lawsOf(run, job);
  return ({ detector, gamma }) =>
    laws[job.functionals.indexOf(FUNCTIONAL_OF[detector]) * job.gammas.length + job.gammas.indexOf(gamma)]
      .law;
}

function calibratedLaws(run: Run, job: CalibrationJob): (statistic: Statistic) => Law {
  const histograms = histogramsOf(job, run.counts);
  const statistics = statisticsOf(job);
  return ({ detector, residuals, gamma }) => {
    const index = statistics.findIndex(
      (each) => each.detector === detector && each.residuals === residuals && each.gamma === gamma,
    );
    return { counts: histograms[index], paths: pathsDone(run), unit: calibrationUnit(job, gamma) };
  };
}
