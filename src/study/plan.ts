// From options to the experiments of a study, all checked before any time is spent on thresholds.
import { checkAlpha, checkCount, checkList } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { StudyJob, StudyMonitor } from "../engine/jobs/job.ts";
import { kernelsHave } from "../engine/programs/replication.ts";
import { checkBoundary, exponentBeside } from "../model/boundary.ts";
import { type Design, type Experiment, MAX_CELLS, meanVolatility, PAPER_PROCESS } from "../model/design.ts";
import { CUSUM_DETECTORS } from "../model/detectors.ts";
import { arCondition, burnIn } from "../model/error-processes.ts";
import { DELAY_ALPHA, SIZE_ALPHAS, STUDY_GAMMAS } from "../model/printed-study.ts";
import { countParameters, REGRESSOR_PROCESSES } from "../model/regressor-processes.ts";
import { PAPER_RESIDUALS } from "../model/residuals.ts";
import { monitoredRows } from "../model/setting.ts";
import {
  checkDesign,
  chooseLags,
  isRobust,
  MONITOR_DEFAULTS,
  type MonitorSettings,
  planScale,
} from "../monitor/settings.ts";
import { checkChanges, checkDataModel, type DataModel, MAX_ROWS } from "./data-options.ts";
import { DESIGN_OPTIONS, type DesignOptions, STUDY_DEFAULTS } from "./options.ts";

/** An experiment that still lacks its thresholds. */
export type PlannedExperiment = Omit<Experiment, "thresholds">;

export interface StudyPlan extends Pick<StudyJob, "monitor"> {
  experiments: PlannedExperiment[];
}

const MIN_TRAIN = 5;

/** `Monitor` is some seventy times slower than the kernels, so it diagnoses about this many rows. */
const DIAGNOSED = { rows: 1e6, fewest: 10, most: 400 };

/** How many times the data may magnify a rounding error of 6 × 10⁻⁸. An AR(1) of 0.9999 is well within it. */
const MAX_CONDITION = 3e4;

/** `Monitor` holds a replication whole, on every thread. */
const MAX_HELD_VALUES = 3e7;

/** The two changes of Fremdt's section 4.1. */
const ALTERNATIVES = { H1: [0, 0.5], H2: [-0.8, 0.8] };

/** The paper's name for a change, if it is one of its two. */
export function alternativeOf({ change, process }: Design): keyof typeof ALTERNATIVES | null {
  if (process) return null;
  return (["H1", "H2"] as const).find((name) => String(ALTERNATIVES[name]) === String(change?.by)) ?? null;
}

export function planPaperStudy(options: DesignOptions): StudyPlan {
  const stray = DESIGN_OPTIONS.find((name) => options[name] !== undefined);
  if (stray) throw new InputError(`'paper' fixes the design, so it contradicts '${stray}'`);
  const delays = (train: number): DesignOptions => ({
    train,
    changeAt: [1, train, 5 * train],
    alpha: DELAY_ALPHA,
  });
  const designs: DesignOptions[] = [
    { train: [100, 200, 500, 1000], gamma: STUDY_GAMMAS, alpha: SIZE_ALPHAS },
    // The appendix has m = 200 and 1000; the figures have m = 100 and 1000.
    ...[100, 200, 1000].map((train) => ({ ...delays(train), change: ALTERNATIVES.H1, gamma: STUDY_GAMMAS })),
    { ...delays(1000), change: ALTERNATIVES.H2, gamma: 0, residuals: "squared" },
  ];
  return { experiments: designs.flatMap((design) => planStudy(design).experiments) };
}

function isPapersMonitor({ fit, clip, variance, residuals, detector }: MonitorSettings): boolean {
  return (
    fit === "fixed" &&
    clip === null &&
    variance !== "cosine" &&
    residuals.every((kind) => PAPER_RESIDUALS.includes(kind)) &&
    detector.every((name) => (CUSUM_DETECTORS as readonly string[]).includes(name))
  );
}

function isIllConditioned({ process = PAPER_PROCESS, errorVariance, garch }: DataModel): boolean {
  // A lag is the sum of the random regressors and the error, which their rounding must not drown.
  const regressorVariance = process.regressors.includes("garch") ? Math.max(meanVolatility(garch), 1) : 1;
  const hasRandom = process.regressors.some((name) => REGRESSOR_PROCESSES[name].random);
  const ofLags = process.ar && hasRandom ? Math.sqrt(regressorVariance / errorVariance) : 0;
  return Math.max(arCondition(process.errorAr), ofLags) > MAX_CONDITION;
}

/** Whether the kernels run the study, and how many replications are then diagnosed. */
function chooseRoute(
  settings: MonitorSettings,
  experiments: PlannedExperiment[],
  diagnostics = false,
): Pick<StudyMonitor, "diagnosed" | "offKernels"> {
  if (diagnostics) return { offKernels: "diagnostics" };
  if (!kernelsHave(settings, experiments[0])) return { offKernels: "monitor" };
  if (isIllConditioned(experiments[0])) return { offKernels: "rounding" };
  const early = burnIn(experiments[0].process ?? PAPER_PROCESS);
  const rows = experiments.reduce((total, { train, horizon }) => total + early + train + horizon, 0);
  return {
    diagnosed: Math.min(Math.max(Math.floor(DIAGNOSED.rows / rows), DIAGNOSED.fewest), DIAGNOSED.most),
  };
}

export function planStudy(options: DesignOptions): StudyPlan {
  if (options.train === undefined) throw new InputError("study needs 'train', or 'paper'");
  const trains = checkList(
    "train",
    options.train,
    (train) => checkCount("train", train, MIN_TRAIN, MAX_ROWS),
    100,
  );
  const {
    robust,
    fit,
    clip,
    variance,
    lags,
    cosines,
    boundary,
    detector = STUDY_DEFAULTS.detector,
  } = options;
  const monitor = { robust, fit, clip, variance, lags, cosines, boundary, detector };
  // A detector may make `robust` the default.
  const wantsRobust = isRobust(robust, checkDesign(monitor).detector) || clip === "auto";
  const { residuals = wantsRobust ? STUDY_DEFAULTS.robustResiduals : PAPER_RESIDUALS } = options;
  const settings = checkDesign({ ...monitor, residuals });
  const model = checkDataModel(options);
  const parameters = countParameters(model.process ?? PAPER_PROCESS);
  if (parameters === 1 && settings.residuals.includes("slopes"))
    throw new InputError("'residuals: slopes' contradicts 'regressors: none'");
  const grid = {
    detectors: settings.detector,
    residuals: settings.residuals,
    gammas: checkList(
      "gamma",
      boundary === undefined ? (options.gamma ?? MONITOR_DEFAULTS.gamma) : exponentBeside(options.gamma),
      (gamma) => checkDesign({ ...monitor, gamma }).gamma,
    ),
    ...(boundary !== undefined && { boundary }),
    alphas: checkList("alpha", options.alpha ?? MONITOR_DEFAULTS.alpha, checkAlpha, MAX_CELLS),
  };
  const changes = checkChanges(options, model);

  const experiments = trains.flatMap((train) =>
    changes.map((change) => {
      const byDefault = change
        ? change.at + STUDY_DEFAULTS.rowsAfterChange
        : STUDY_DEFAULTS.horizonRatio * train;
      const horizon = checkCount(
        "horizon",
        options.horizon ?? byDefault,
        1,
        STUDY_DEFAULTS.horizonRatio * MAX_ROWS,
      );
      if (change && change.at > horizon)
        throw new InputError(`'changeAt' ${change.at} lies beyond 'horizon' ${horizon}`);
      checkBoundary({ gamma: Math.max(...grid.gammas), boundary }, monitoredRows(train, horizon));
      for (const kind of settings.residuals) planScale(settings, kind, train, parameters);
      return { train, horizon, change, lags: chooseLags(settings, train, parameters), ...model, ...grid };
    }),
  );
  if (isPapersMonitor(settings) && !model.process && !options.diagnostics) return { experiments };

  const held = experiments.reduce((total, { train, horizon }) => total + (train + horizon) * parameters, 0);
  if (held > MAX_HELD_VALUES) {
    throw new InputError(
      `a replication of this study has ${held} values, and the limit is ${MAX_HELD_VALUES}; shorten 'horizon' or split the lists`,
    );
  }
  const choice = {
    fit: settings.fit,
    clip: settings.clip,
    variance: settings.variance,
    ...(cosines && { cosines }),
  };
  return { experiments, monitor: { ...choice, ...chooseRoute(settings, experiments, options.diagnostics) } };
}
