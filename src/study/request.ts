import { checkChoice } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { Platform } from "../engine/backends/platform.ts";
import { MAX_COUNTS } from "../engine/jobs/layout.ts";
import { difference } from "../engine/runs/combine.ts";
import { checkMachine, checkPaths, checkSeed } from "../engine/runs/options.ts";
import { type Run, type StudyTask, startRun, type Task } from "../engine/runs/run.ts";
import { cellsOf, type Design, type Experiment, STUDY_PARAMETERS } from "../model/design.ts";
import { DELAY_ALPHA, SIZE_ALPHAS, STUDY_GAMMAS } from "../model/printed-study.ts";
import { checkDesign } from "../monitor/settings.ts";
import { simulateNullDistribution } from "../thresholds/null-distribution.ts";
import { choosePaths, designNull } from "../thresholds/null-model.ts";
import { DESIGN_OPTIONS, type Plan, planExperiments, type StudyOptions } from "./options.ts";

const DEFAULT_REPLICATIONS = 10_000;
const ALTERNATIVES = { H1: [0, 0.5], H2: [-0.8, 0.8] };

/** The paper's name for a change, if it is one of its two. */
export function alternativeOf({ change }: Design): keyof typeof ALTERNATIVES | null {
  return (["H1", "H2"] as const).find((name) => String(ALTERNATIVES[name]) === String(change?.by)) ?? null;
}

function paperPlans(options: StudyOptions): Plan[] {
  const stray = DESIGN_OPTIONS.find((name) => options[name] !== undefined);
  if (stray) {
    throw new InputError(`'paper' fixes the design, so it contradicts '${stray}'`);
  }
  const delays = (train: number): StudyOptions => ({
    train,
    changeAt: [1, train, 5 * train],
    alpha: DELAY_ALPHA,
  });
  return [
    { train: [100, 200, 500, 1000], gamma: STUDY_GAMMAS, alpha: SIZE_ALPHAS },
    // The appendix has m = 200 and 1000; the figures have m = 100 and 1000.
    ...[100, 200, 1000].map((train) => ({ ...delays(train), change: ALTERNATIVES.H1, gamma: STUDY_GAMMAS })),
    { ...delays(1000), change: ALTERNATIVES.H2, gamma: 0, residuals: "squared" as const },
  ].flatMap(planExperiments);
}

/** A study with all its options checked, before any time is spent on its thresholds. */
interface StudyRequest {
  plans: Plan[];
  paths: number;
  seed: number;
  paper: boolean;
  critical: StudyTask["critical"];
}

function checkStudy(options: StudyOptions): StudyRequest {
  const { paper = false } = options;
  const plans = paper ? paperPlans(options) : planExperiments(options);
  const counts = plans.reduce((total, plan) => total + cellsOf(plan).length * (plan.horizon + 1), 0);
  if (counts > MAX_COUNTS) {
    throw new InputError(
      `the study has ${counts} possible stopping times over all its cells, and the limit is ${MAX_COUNTS}; shorten 'horizon' or split the lists`,
    );
  }
  const critical = checkChoice("critical", options.critical ?? "asymptotic", ["asymptotic", "calibrated"]);
  return {
    plans,
    paths: checkPaths(options, DEFAULT_REPLICATIONS),
    seed: checkSeed(options.seed),
    paper,
    critical,
  };
}

/** Gives the study its thresholds, which become part of the job: those of an `earlier` task if it has them. */
export async function studyRun(
  platform: Platform,
  options: StudyOptions,
  earlier?: Task,
): Promise<Run<StudyTask>> {
  const { plans, paths, seed, paper, critical } = checkStudy(options);
  checkMachine(options, platform.threads);
  const designs = plans.map((plan) => {
    const { detectors, residuals, gammas, alphas, train, lags } = plan;
    const horizon = critical === "calibrated" ? plan.horizon : null;
    const settings = checkDesign({ detector: detectors, residuals, lags, horizon });
    const design = designNull(settings, { critical, train, parameters: STUDY_PARAMETERS, alpha: alphas[0] });
    return { ...design, gammas, paths: choosePaths(alphas) };
  });

  async function simulateExperiments(): Promise<Experiment[]> {
    const asymptotic =
      critical === "asymptotic" && (await simulateNullDistribution(platform, designs[0], options));
    const experiments: Experiment[] = [];
    for (const [index, plan] of plans.entries()) {
      const { critical } = asymptotic || (await simulateNullDistribution(platform, designs[index], options));
      const thresholds = cellsOf(plan).map((cell) =>
        critical(cell.detector, cell.residuals, cell.alpha, cell.gamma),
      );
      experiments.push({ ...plan, thresholds });
    }
    return experiments;
  }

  const stored = earlier?.command === "study" && earlier.critical === critical ? earlier.job.experiments : [];
  const storedPlans = stored.map(({ thresholds: _, ...plan }) => plan);
  const experiments = difference(storedPlans, plans) === null ? stored : await simulateExperiments();
  return startRun({ command: "study", job: { kind: "study", seed, experiments }, paper, critical }, paths);
}
