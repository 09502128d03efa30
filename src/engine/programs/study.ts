import { type Experiment, MAX_CELLS, meanVolatility, STUDY_PARAMETERS } from "../../model/design.ts";
import { boundary } from "../../model/detectors.ts";
import { standardisedStudent, tabulate } from "../../random/scores.ts";
import { STREAMS } from "../../random/streams.ts";
import type { StudyJob } from "../jobs/job.ts";
import { inRuns, type Program, plainStage, rowStage } from "./program.ts";
import {
  type DataModel,
  detectorConstants,
  modelParameters,
  REPLICATION_WORDS,
  trainingStages,
} from "./replication.ts";

export function studyPrograms({ experiments }: StudyJob): Program[] {
  let firstCount = 0;
  return experiments.flatMap((experiment) => {
    const programs = experimentPrograms(experiment, firstCount);
    firstCount += experiment.thresholds.length * (experiment.horizon + 1);
    return programs;
  });
}

/** Residuals do not depend on the true coefficients or on units, so the kernel works with variance 1. */
function modelOf(experiment: Experiment): DataModel {
  const { train, lags, garch, errors, errorVariance, change } = experiment;
  const [intercept, slope] = change?.by ?? [0, 0];
  return {
    train,
    lags,
    parameters: STUDY_PARAMETERS,
    shock: garch[1] / meanVolatility(garch),
    memory: garch[2],
    persistence: errors.kind === "ar1" ? errors.phi : 0,
    shift: (intercept + slope) / Math.sqrt(errorVariance),
    slope: slope * Math.sqrt(meanVolatility(garch) / errorVariance),
  };
}

function experimentPrograms(experiment: Experiment, firstCount: number): Program[] {
  const { train, horizon, change, errors, alphas, thresholds } = experiment;
  const model = modelOf(experiment);
  const series = experiment.detectors.length * experiment.residuals.length;
  const scores = errors.kind === "t" ? tabulate(standardisedStudent(errors.df)) : [0];
  const perGamma = series * alphas.length;

  return inRuns(experiment.gammas, Math.floor(MAX_CELLS / alphas.length)).map(({ first, items: gammas }) => {
    const loopsPerStep = 1 + series + 2 * perGamma * gammas.length;
    // The fields of `Row` in `shaders/study.wgsl`.
    const row = (step: number): number[] => [
      train + step + 1,
      1 / (train + step + 1),
      Number(change !== null && step + 1 >= change.at),
      ...gammas.map((gamma) => boundary(train, step + 1, gamma)),
    ];
    return {
      constants: {
        ...detectorConstants(experiment, experiment.lags),
        DATA_STREAM: STREAMS.STUDY_STREAM,
        STUDENT: errors.kind === "t",
        GAMMAS: gammas.length,
        ALPHAS: alphas.length,
      },
      parameters: Float32Array.from([
        ...modelParameters(model),
        ...thresholds.slice(first * perGamma, (first + gammas.length) * perGamma),
        ...scores,
      ]),
      stateWords: REPLICATION_WORDS + 4 * series,
      stages: [
        ...trainingStages(model),
        rowStage(
          { entry: "monitor", steps: horizon, loopsPerStep, cost: 4 + series / 2, mayEndEarly: true },
          row,
        ),
        plainStage("censor", 1, perGamma * gammas.length),
      ],
      firstCount: firstCount + first * perGamma * (horizon + 1),
      bins: horizon + 1,
    };
  });
}
