import type { Platform } from "../backends/platform.ts";
import { checkChoice } from "../checks.ts";
import { InputError } from "../errors.ts";
import { DELAY_ALPHA, SIZE_ALPHAS, STUDY_GAMMAS } from "../paper/study.ts";
import { checkMachine, checkPaths, checkSeed } from "../runs/options.ts";
import { type Run, type StudyTask, startRun } from "../runs/run.ts";
import { MOST_COUNTS } from "../simulation/layout.ts";
import { simulateNull, thresholdOf } from "../thresholds/null-law.ts";
import { cellsOf, type Design, type Experiment, STUDY_PARAMETERS } from "./design.ts";
import { DESIGN_OPTIONS, type Plan, plansOf, type StudyOptions } from "./options.ts";

const USUAL_REPLICATIONS = 10_000;
const ALTERNATIVES = { H1: [0, 0.5], H2: [-0.8, 0.8] };

/** The paper's name for a change, if it is one of its two. */
export function alternativeOf({ change }: Design): keyof typeof ALTERNATIVES | null {
  return (["H1", "H2"] as const).find((name) => String(ALTERNATIVES[name]) === String(change?.by)) ?? null;
}

function paperPlans(options: StudyOptions): Plan[] {
  const stray = DESIGN_OPTIONS.find((name) => options[name] !== undefined);
  if (stray) {
    const flag = stray.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
    throw new InputError(`--paper fixes the design, so it contradicts --${flag}`);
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
  ].flatMap(plansOf);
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
  const plans = paper ? paperPlans(options) : plansOf(options);
  const counts = plans.reduce((total, plan) => total + cellsOf(plan).length * (plan.horizon + 1), 0);
  if (counts > MOST_COUNTS) {
    throw new InputError(
      `the study has ${counts} possible stopping times over all its cells, and the limit is ${MOST_COUNTS}; shorten --horizon or split the lists`,
    );
  }
  const critical = checkChoice("--critical", options.critical ?? "asymptotic", ["asymptotic", "calibrated"]);
  return {
    plans,
    paths: checkPaths(options, USUAL_REPLICATIONS),
    seed: checkSeed(options.seed),
    paper,
    critical,
  };
}

/** Simulates the thresholds, which become part of the job. */
export async function studyRun(platform: Platform, options: StudyOptions): Promise<Run<StudyTask>> {
  const { plans, paths, seed, paper, critical } = checkStudy(options);
  checkMachine(options, platform.threads);
  // The paper's first plan has every watcher, and users' plans differ only in their rows.
  const [widest] = plans;
  const lawsFor = (plan: Plan): ReturnType<typeof simulateNull> => {
    const horizon = critical === "calibrated" ? plan.horizon : null;
    const model = { critical, train: plan.train, horizon, parameters: STUDY_PARAMETERS, lags: plan.lags };
    return simulateNull(platform, model, plan, plan.alphas, options);
  };
  const asymptotic = critical === "asymptotic" ? await lawsFor(widest) : undefined;

  const experiments: Experiment[] = [];
  for (const plan of plans) {
    const lawOf = asymptotic ?? (await lawsFor(plan));
    experiments.push({
      ...plan,
      thresholds: cellsOf(plan).map((cell) => thresholdOf(lawOf(cell), cell.alpha)),
    });
  }
  return startRun({ command: "study", job: { kind: "study", seed, experiments }, paper, critical }, paths);
}
