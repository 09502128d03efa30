import { checkChoice, checkPositive } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { Platform } from "../engine/backends/platform.ts";
import { noGpuError } from "../engine/backends/select.ts";
import { MAX_COUNTS } from "../engine/jobs/layout.ts";
import { hasOldRules, whyNoGpu } from "../engine/jobs/study.ts";
import { difference } from "../engine/runs/combine.ts";
import { checkMachine, checkPaths, checkSeed, type SimulationOptions } from "../engine/runs/options.ts";
import { type Run, type StudyTask, startRun, type Task } from "../engine/runs/run.ts";
import { hasOpenEnd } from "../model/boundary.ts";
import { cellsOf, type Experiment, PAPER_PROCESS } from "../model/design.ts";
import { countParameters } from "../model/regressor-processes.ts";
import { checkDesign, defaultCritical, MONITOR_DEFAULTS, type Simulated } from "../monitor/settings.ts";
import { type NullDistribution, simulateNullDistribution } from "../thresholds/null-distribution.ts";
import { designNull, type NullDesign } from "../thresholds/null-model.ts";
import { STUDY_CRITICALS, STUDY_DEFAULTS, type StudyOptions } from "./options.ts";
import { planPaperStudy, planStudy, type StudyPlan } from "./plan.ts";
import { sizeAdjustedThresholds } from "./size-adjusted.ts";

function checkFeasible({ experiments, monitor }: StudyPlan, { backend }: SimulationOptions): void {
  const counts = experiments.reduce((total, each) => total + cellsOf(each).length * (each.horizon + 1), 0);
  if (counts > MAX_COUNTS) {
    throw new InputError(
      `the study has ${counts} possible stopping times over all its cells, and the limit is ${MAX_COUNTS}; shorten 'horizon' or split the lists`,
    );
  }
  const obstacle = whyNoGpu({ experiments, monitor });
  if (obstacle && backend === "gpu") throw noGpuError(obstacle);
}

function designNulls({ experiments, monitor }: StudyPlan, critical: Simulated): NullDesign[] {
  return experiments.map(
    ({ detectors, residuals, gammas, boundary, alphas, train, horizon, lags, process = PAPER_PROCESS }) => {
      // The paper's thresholds are open-ended, whatever the horizon.
      const settings = checkDesign({
        ...monitor,
        detector: detectors,
        residuals,
        lags,
        gamma: Math.max(...gammas),
        boundary,
        horizon: critical === "calibrated" ? horizon : null,
      });
      const design = designNull(settings, {
        critical,
        train,
        parameters: countParameters(process),
        alpha: Math.min(...alphas),
        reads: "thresholds",
      });
      return { ...design, gammas, alphas };
    },
  );
}

async function simulatedThresholds(
  platform: Platform,
  plan: StudyPlan,
  critical: Simulated,
  options: SimulationOptions,
): Promise<number[][]> {
  const designs = designNulls(plan, critical);
  let last: { key: string; distribution: NullDistribution } | undefined;
  const thresholds: number[][] = [];
  for (const [index, experiment] of plan.experiments.entries()) {
    // The paper's first experiment has every detector, γ and α, and a user's differ only in their rows.
    const design = designs[critical === "asymptotic" && !designs[0].multiscale ? 0 : index];
    const key = JSON.stringify(design);
    if (last?.key !== key)
      last = { key, distribution: await simulateNullDistribution(platform, design, options) };
    const { distribution } = last;
    thresholds.push(
      cellsOf(experiment).map(({ detector, residuals, alpha, gamma }) =>
        distribution.critical(detector, residuals, alpha, gamma),
      ),
    );
  }
  return thresholds;
}

/** The plan as version 1.1 made it, so that a run of that version can be extended. */
function underOldRules(plan: StudyPlan): StudyPlan {
  if (!plan.monitor) return plan;
  const { diagnosed: _diagnosed, offKernels: _offKernels, ...monitor } = plan.monitor;
  return { ...plan, monitor };
}

/** Asymptotic thresholds are open-ended, so a boundary that needs a horizon needs calibrated ones. */
function usualCritical({ experiments: [{ gammas, boundary }], monitor }: StudyPlan): Simulated {
  if (boundary !== undefined && !hasOpenEnd(boundary)) return "calibrated";
  return defaultCritical({ ...(monitor ?? MONITOR_DEFAULTS), gamma: Math.max(...gammas), boundary });
}

export function checkCritical(critical: string | number): StudyTask["critical"] {
  return typeof critical === "number"
    ? checkPositive("critical", critical)
    : checkChoice("critical", critical, STUDY_CRITICALS);
}

/**
 * Gives a plan its thresholds, which become part of the job: those of an `earlier` task if it has them.
 *
 * @param known the thresholds of every experiment, if the caller has them already.
 */
export async function startStudy(
  platform: Platform,
  wanted: StudyPlan,
  options: SimulationOptions & Pick<StudyOptions, "paper" | "critical">,
  earlier?: Task,
  known?: number[],
): Promise<Run<StudyTask>> {
  const plan = earlier?.command === "study" && hasOldRules(earlier.job) ? underOldRules(wanted) : wanted;
  checkFeasible(plan, options);
  const critical = checkCritical(options.critical ?? usualCritical(plan));
  const [paths, seed] = [checkPaths(options, STUDY_DEFAULTS.replications), checkSeed(options.seed)];
  checkMachine(options, platform.threads);

  async function findThresholds(): Promise<number[][]> {
    if (known) return plan.experiments.map(() => known);
    if (typeof critical === "number")
      return plan.experiments.map((each) => cellsOf(each).map(() => critical));
    return critical === "size-adjusted"
      ? sizeAdjustedThresholds(platform, plan, options)
      : simulatedThresholds(platform, plan, critical, options);
  }

  async function withThresholds(): Promise<Experiment[]> {
    const thresholds = await findThresholds();
    return plan.experiments.map((experiment, index) => ({ ...experiment, thresholds: thresholds[index] }));
  }

  const { paper = false } = options;
  const stored = earlier?.command === "study" && earlier.critical === critical ? earlier.job : undefined;
  const storedPlan = {
    experiments: stored?.experiments.map(({ thresholds: _, ...rest }) => rest),
    monitor: stored?.monitor,
  };
  const experiments =
    stored && !known && difference(storedPlan, plan) === null ? stored.experiments : await withThresholds();
  return startRun(
    { command: "study", job: { kind: "study", seed, ...plan, experiments }, paper, critical },
    paths,
  );
}

export async function studyRun(
  platform: Platform,
  options: StudyOptions,
  earlier?: Task,
): Promise<Run<StudyTask>> {
  const stray = (["paper", "alpha"] as const).find((option) => options[option]);
  if (typeof options.critical === "number" && stray)
    throw new InputError(`a number for 'critical' is every cell's threshold, so it contradicts '${stray}'`);
  return startStudy(platform, options.paper ? planPaperStudy(options) : planStudy(options), options, earlier);
}
