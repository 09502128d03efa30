// Simulates each kind of null model, and reads each statistic's distribution off the counts.
import { InputError } from "../base/errors.ts";
import type { Platform } from "../engine/backends/platform.ts";
import type { CalibrationJob, FunctionalJob, MultiscaleJob } from "../engine/jobs/job.ts";
import { calibrationUnit, countsLength, histogramsOf, MAX_COUNTS } from "../engine/jobs/layout.ts";
import { buildSchedule } from "../engine/jobs/schedule.ts";
import type { Controls } from "../engine/runs/options.ts";
import { type Run, startRun, type ThresholdTask } from "../engine/runs/run.ts";
import { simulate } from "../engine/runs/simulate.ts";
import { type Statistic, statisticsOf } from "../model/design.ts";
import { DETECTOR_DEFINITIONS, type Detector } from "../model/detectors.ts";
import type { AnyFunctional, Functional } from "../model/functionals.ts";
import { MULTISCALE_FUNCTIONALS, type MultiscaleFunctional } from "../model/multiscale.ts";
import { PAPER_RESIDUALS, type Residuals } from "../model/residuals.ts";
import type { Distribution, Estimate, PValueEstimate } from "./distribution.ts";
import { multiscaleRungs, type Rung, rungsOf } from "./ladder.ts";
import { functionalEffort, multiscaleEffort, plainPaths } from "./null-effort.ts";
import type { CalibrationModel, FunctionalModel, MultiscaleModel, NullDesign } from "./null-model.ts";
import { upperQuantile, upperTail } from "./quantiles.ts";
import { readDistributions } from "./results.ts";
import { type Peaks, peaksOf, TailCurve } from "./tail-curve.ts";

/** One statistic's distribution while nothing changes. */
export interface Law {
  quantile(alpha: number): Estimate;
  pValue(statistic: number): PValueEstimate;
}

export type Laws = (statistic: Statistic) => Law;

export function lawOf(distribution: Distribution): Law {
  return {
    quantile: (alpha) => upperQuantile(distribution, alpha),
    pValue: (statistic) => upperTail(distribution, statistic),
  };
}

export const SEED = 1;
const MIN_CALIBRATION_PATHS = 1e5;

/** The jobs whose tails a platform keeps. Each takes about 20 kB for a histogram. */
const MAX_KEPT_JOBS = 128;

/** One histogram's tail for any degrees of freedom of the estimate of σ. */
type Tails = (degreesOfFreedom: number | null) => TailCurve;

const keptTails = new WeakMap<Platform, Map<string, Tails[]>>();

export interface Simulator {
  /** With `alphas`, only those quantiles can be read, which lets the kernels skip the rest. */
  run(job: ThresholdTask["job"], paths: number, alphas?: number[]): Promise<Run>;
  /** For each histogram that `read` finds. A job is simulated once, whatever asks for it. */
  tails(job: ThresholdTask["job"], paths: number, read: (run: Run) => Distribution[]): Promise<Tails[]>;
}

/**
 * Always on the CPU and from fixed seeds. WebAssembly's arithmetic is the same everywhere, so no
 * threshold, and no alarm, depends on the machine.
 */
export function simulator(
  platform: Platform,
  { signal, onProgress, onNotice, threads }: Controls & { threads?: number },
): Simulator {
  const kept = keptTails.get(platform) ?? new Map<string, Tails[]>();
  keptTails.set(platform, kept);

  async function run(job: ThresholdTask["job"], paths: number, alphas?: number[]): Promise<Run> {
    if (countsLength(job) > MAX_COUNTS)
      throw new InputError("too many thresholds at once; give fewer 'gamma'");
    const started = startRun<ThresholdTask>({ command: "thresholds", job, alphas }, paths);
    await simulate(platform, started, () => ({ cells: [] }), {
      signal,
      onProgress,
      onNotice,
      threads,
      backend: "cpu",
    });
    return started;
  }

  return {
    run,
    async tails(job, paths, read) {
      const key = JSON.stringify([job, paths]);
      const tails = kept.get(key) ?? read(await run(job, paths)).map((each) => tailsOf(peaksOf(each)));
      kept.set(key, tails);
      if (kept.size > MAX_KEPT_JOBS) kept.delete(kept.keys().next().value as string);
      return tails;
    },
  };
}

function tailsOf(peaks: Peaks): Tails {
  const curves = new Map<number | null, TailCurve>();
  return (degreesOfFreedom) => {
    const curve = curves.get(degreesOfFreedom) ?? TailCurve.of(peaks, degreesOfFreedom);
    curves.set(degreesOfFreedom, curve);
    return curve;
  };
}

function onlyAlphas({ reads, alphas }: NullDesign): number[] | undefined {
  return reads === "thresholds" ? alphas : undefined;
}

const functionalOf = (detector: Detector): AnyFunctional => DETECTOR_DEFINITIONS[detector].functional;

/** For each of the job's distributions, the mixture of its tails on the rungs of a ladder. */
async function ladderLaws(
  simulator: Simulator,
  job: FunctionalJob | MultiscaleJob,
  rungs: (Partial<Rung> & { share: number })[],
  { paths, degreesOfFreedom, units }: { paths: number; degreesOfFreedom: number | null; units: number[] },
): Promise<Law[]> {
  const parts: { share: number; tails: Tails[] }[] = [];
  for (const { share, ...own } of rungs) {
    const rung = { ...job, ...own } as typeof job;
    const read = (run: Run): Distribution[] => readDistributions(run, rung).map((each) => each.distribution);
    parts.push({ share, tails: await simulator.tails(rung, paths, read) });
  }
  return parts[0].tails.map((_, place) => {
    const curve = TailCurve.mixture(
      parts.map(({ share, tails }) => ({ share, curve: tails[place](degreesOfFreedom) })),
    );
    const unit = units[place % units.length];
    return {
      quantile: (alpha) => curve.quantile(alpha, unit),
      pValue: (statistic) => curve.pValue(statistic, unit),
    };
  });
}

export async function multiscaleLaws(
  simulator: Simulator,
  { setting, degreesOfFreedom }: MultiscaleModel,
  design: NullDesign,
): Promise<Laws> {
  const { paths, tilt } = multiscaleEffort(design, degreesOfFreedom);
  const functionals = [...MULTISCALE_FUNCTIONALS];
  const job = {
    kind: "multiscale",
    seed: SEED,
    method: "bridge",
    setting,
    functionals,
    tilt,
  } as MultiscaleJob;
  const laws = await ladderLaws(simulator, job, multiscaleRungs(setting), {
    paths,
    degreesOfFreedom,
    units: [1],
  });
  return ({ detector }) => laws[functionals.indexOf(functionalOf(detector) as MultiscaleFunctional)];
}

export async function functionalLaws(
  simulator: Simulator,
  { setting, degreesOfFreedom }: FunctionalModel,
  design: NullDesign,
): Promise<Laws> {
  const { gammas, boundary } = design;
  const functionals = [...new Set(design.detectors.map(functionalOf))] as Functional[];
  const { paths, ...effort } = functionalEffort(design, functionals, degreesOfFreedom);
  const job: FunctionalJob = {
    kind: "functionals",
    seed: SEED,
    method: "bridge",
    setting,
    functionals,
    gammas,
    boundary,
    ...effort,
  };

  let laws: Law[];
  if (job.tilt === undefined) {
    const run = await simulator.run(job, paths, degreesOfFreedom === null ? onlyAlphas(design) : undefined);
    laws = readDistributions(run, job).map(({ distribution }) =>
      lawOf({ ...distribution, degreesOfFreedom }),
    );
  } else {
    // A formula may have corners, which a ladder would not follow.
    const rungs = boundary === undefined ? rungsOf(setting) : [{ share: 1 }];
    const units = buildSchedule(job).shapes.map(({ unit }) => unit);
    laws = await ladderLaws(simulator, job, rungs, { paths, degreesOfFreedom, units });
  }
  return ({ detector, gamma }) =>
    laws[functionals.indexOf(functionalOf(detector) as Functional) * gammas.length + gammas.indexOf(gamma)];
}

/** The kernel knows the paper's two kinds. The scores of the others are near enough to normal. */
function calibratedAs(residuals: Residuals): Residuals {
  return PAPER_RESIDUALS.includes(residuals) ? residuals : "plain";
}

/** For these `kinds` of residual, which share the model. */
export async function calibrationLaws(
  simulator: Simulator,
  model: CalibrationModel,
  design: NullDesign,
  kinds: Residuals[],
): Promise<Laws> {
  const { detectors, gammas, boundary } = design;
  const job: CalibrationJob = {
    ...model,
    seed: SEED,
    detectors,
    residuals: [...new Set(kinds.map(calibratedAs))],
    gammas,
    boundary,
  };
  const paths = Math.max(plainPaths(design), MIN_CALIBRATION_PATHS);
  const run = await simulator.run(job, paths, onlyAlphas(design));
  const statistics = statisticsOf(job);
  const laws = histogramsOf(job, run.counts).map((counts, index) =>
    lawOf({ counts, paths, unit: calibrationUnit(job, statistics[index].gamma) }),
  );
  return ({ detector, residuals, gamma }) =>
    laws[
      statistics.findIndex(
        (each) =>
          each.detector === detector && each.residuals === calibratedAs(residuals) && each.gamma === gamma,
      )
    ];
}
