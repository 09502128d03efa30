import { InputError } from "../base/errors.ts";
import type { Platform } from "../engine/backends/platform.ts";
import type { CalibrationJob, FunctionalJob } from "../engine/jobs/job.ts";
import { calibrationUnit, countsLength, histogramsOf, MAX_COUNTS } from "../engine/jobs/layout.ts";
import type { Controls } from "../engine/runs/options.ts";
import { pathsDone, type Run, startRun, type ThresholdTask } from "../engine/runs/run.ts";
import { simulate } from "../engine/runs/simulate.ts";
import { type Statistic, statisticsOf } from "../model/design.ts";
import { DETECTOR_DEFINITIONS, type Detector } from "../model/detectors.ts";
import { FUNCTIONALS, type Functional } from "../model/functionals.ts";
import { PAPER_RESIDUALS, type Residuals } from "../model/residuals.ts";
import type { NullDesign, NullModel } from "./null-model.ts";
import { type Distribution, type PValueEstimate, upperQuantile, upperTail } from "./quantiles.ts";
import { readDistributions } from "./results.ts";

export type { NullDesign };

/** The distribution of a monitor's statistics while nothing changes. `gamma` defaults to the design's first. */
export interface NullDistribution {
  /** The c of Fremdt's eq. (7) for which eq. (3) holds. */
  critical(detector: Detector, residuals: Residuals, alpha: number, gamma?: number): number;
  pValue(detector: Detector, residuals: Residuals, statistic: number, gamma?: number): PValueEstimate;
}

const SEED = 1;

/**
 * Always on the CPU and from one seed. WebAssembly's arithmetic is the same everywhere, so no
 * threshold, and no alarm, depends on the machine.
 */
export async function simulateNullDistribution(
  platform: Platform,
  design: NullDesign,
  { signal, onProgress, onNotice, threads }: Controls & { threads?: number } = {},
): Promise<NullDistribution> {
  const models = Object.entries(design.models) as [Residuals, NullModel][];
  const readers = new Map<Residuals, (statistic: Statistic) => Distribution>();
  for (const [residuals, model] of models) {
    if (readers.has(residuals)) continue;
    const alike = models
      .filter(([, other]) => JSON.stringify(other) === JSON.stringify(model))
      .map(([kind]) => kind);
    const job = buildJob(model, design, alike);
    if (countsLength(job) > MAX_COUNTS)
      throw new InputError("too many thresholds at once; give fewer 'gamma'");
    const run = startRun<ThresholdTask>(
      { command: "thresholds", job, alphas: design.alphas },
      design.paths[model.kind],
    );
    await simulate(platform, run, () => ({ cells: [] }), {
      signal,
      onProgress,
      onNotice,
      threads,
      backend: "cpu",
    });
    const reader = job.kind === "functionals" ? readFunctionals(run, job) : readCalibration(run, job);
    for (const kind of alike) readers.set(kind, reader);
  }

  function distributionOf(statistic: Statistic): Distribution {
    const reader = readers.get(statistic.residuals);
    if (reader && design.detectors.includes(statistic.detector)) return reader(statistic);
    throw new InputError(
      `these thresholds were not simulated for ${statistic.detector} on ${statistic.residuals} residuals`,
    );
  }

  // A panel asks for the same few thresholds once for each of its series.
  const thresholds = new Map<string, number>();
  return {
    critical(detector, residuals, alpha, gamma = design.gammas[0]) {
      const key = `${detector} ${residuals} ${alpha} ${gamma}`;
      const threshold =
        thresholds.get(key) ?? readThreshold(distributionOf({ detector, residuals, gamma }), alpha);
      thresholds.set(key, threshold);
      return threshold;
    },
    pValue: (detector, residuals, statistic, gamma = design.gammas[0]) =>
      upperTail(distributionOf({ detector, residuals, gamma }), statistic),
  };
}

function readThreshold(distribution: Distribution, alpha: number): number {
  const { value } = upperQuantile(distribution, alpha);
  // Rounding hides last-digit differences between engines, which would set shards at odds.
  if (value > 0) return Number(value.toPrecision(7));
  throw new InputError(`'alpha' ${alpha} is too large: even a threshold of 0 raises fewer alarms`);
}

/** The kernel knows the paper's two kinds. The scores of the others are near enough to normal. */
function calibratedAs(residuals: Residuals): Residuals {
  return PAPER_RESIDUALS.includes(residuals) ? residuals : "plain";
}

function functionalOf(detector: Detector): Functional {
  const functional = FUNCTIONALS.find((name) => name === DETECTOR_DEFINITIONS[detector].functional);
  if (functional === undefined)
    throw new InputError(`no thresholds are simulated for 'detector: ${detector}'`);
  return functional;
}

function buildJob(
  model: NullModel,
  { detectors, gammas }: NullDesign,
  kinds: Residuals[],
): FunctionalJob | CalibrationJob {
  if (model.kind === "calibration") {
    return { ...model, seed: SEED, detectors, residuals: [...new Set(kinds.map(calibratedAs))], gammas };
  }
  return {
    ...model,
    seed: SEED,
    method: "bridge",
    // A monitor that has seen no change has a p-value in the lower tail as often as not.
    resolution: "fine",
    functionals: [...new Set(detectors.map((detector) => functionalOf(detector)))],
    gammas,
  };
}

function readFunctionals(run: Run, job: FunctionalJob): (statistic: Statistic) => Distribution {
  const distributions = readDistributions(run, job);
  return ({ detector, gamma }) => {
    const functional = job.functionals.indexOf(functionalOf(detector));
    return distributions[functional * job.gammas.length + job.gammas.indexOf(gamma)].distribution;
  };
}

function readCalibration(run: Run, job: CalibrationJob): (statistic: Statistic) => Distribution {
  const statistics = statisticsOf(job);
  const distributions = histogramsOf(job, run.counts).map((counts, index) => ({
    counts,
    paths: pathsDone(run),
    unit: calibrationUnit(job, statistics[index].gamma),
  }));
  return ({ detector, residuals, gamma }) => {
    const index = statistics.findIndex(
      (each) =>
        each.detector === detector && each.residuals === calibratedAs(residuals) && each.gamma === gamma,
    );
    return distributions[index];
  };
}
