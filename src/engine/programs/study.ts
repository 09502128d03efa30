import { boundary } from "../../model/boundary.ts";
import { type Experiment, MAX_CELLS, meanVolatility } from "../../model/design.ts";
import { tabulate } from "../../random/knots.ts";
import { standardisedStudent } from "../../random/scores.ts";
import { STREAMS } from "../../random/streams.ts";
import type { StudyJob } from "../jobs/job.ts";
import { pairConstants } from "./detectors.ts";
import { MonitoredRow, ReplicationParameters, ReplicationState } from "./layouts/replications.ts";
import { countingStage, inRuns, type Program, rowStage } from "./program.ts";
import { type DataModel, modelParameters, trainingStages } from "./replication.ts";
import { pack, type Values, wordsOf } from "./struct.ts";

/** An experiment, or as many of its γ as a kernel's bit mask of cells has room for. */
interface Part extends Experiment {
  firstCount: number;
}

/** Parameters are floats, which hold a part's place among its program's counts exactly only below this. */
const MAX_OFFSET = 2 ** 24;

/** Neighbouring parts that need the same kernels share a program, at most `maxDesigns` to each. */
export function studyPrograms({ experiments }: StudyJob, maxDesigns: number): Program[] {
  const kernelsOf = (part: Part): string => JSON.stringify([kernelConstants(part), part.errors]);
  const groups: Part[][] = [];
  for (const part of splitExperiments(experiments)) {
    const group = groups.at(-1);
    const joins =
      group &&
      group.length < maxDesigns &&
      kernelsOf(group[0]) === kernelsOf(part) &&
      part.firstCount - group[0].firstCount < MAX_OFFSET;
    if (joins) group.push(part);
    else groups.push([part]);
  }
  return groups.map(groupProgram);
}

function splitExperiments(experiments: Experiment[]): Part[] {
  let counts = 0;
  return experiments.flatMap((experiment) => {
    const perGamma = experiment.thresholds.length / experiment.gammas.length;
    const runs = inRuns(experiment.gammas, Math.floor(MAX_CELLS / experiment.alphas.length));
    return runs.map(({ first, items: gammas }) => {
      const thresholds = experiment.thresholds.slice(first * perGamma, (first + gammas.length) * perGamma);
      const firstCount = counts;
      counts += thresholds.length * (experiment.horizon + 1);
      return { ...experiment, gammas, thresholds, firstCount };
    });
  });
}

function kernelConstants(part: Part): Program["constants"] {
  return {
    ...pairConstants(part),
    LAGGED: Boolean(part.lags),
    DATA_STREAM: STREAMS.STUDY_STREAM,
    STUDENT: part.errors.kind === "t",
    GAMMAS: part.gammas.length,
    ALPHAS: part.alphas.length,
    HISTOGRAMS: part.thresholds.length,
    RECORDS: 0,
  };
}

/** Residuals do not depend on the true coefficients or on units, so the kernel works with variance 1. */
function standardise(experiment: Experiment, firstCount: number): DataModel {
  const { train, horizon, lags, garch, errors, errorVariance, change } = experiment;
  const [intercept, slope] = change?.by ?? [0, 0];
  return {
    train,
    lags,
    horizon,
    firstCount,
    parameters: 2,
    shock: garch[1] / meanVolatility(garch),
    memory: garch[2],
    persistence: errors.kind === "ar1" ? errors.phi : 0,
    shift: (intercept + slope) / Math.sqrt(errorVariance),
    slope: slope * Math.sqrt(meanVolatility(garch) / errorVariance),
  };
}

function monitoredRow(
  { train, change, gammas }: Part,
  step: number,
): Values<keyof typeof MonitoredRow.fields> {
  return {
    length: train + step + 1,
    inverseLength: 1 / (train + step + 1),
    changed: Number(change !== null && step + 1 >= change.at),
    boundaries: gammas.map((gamma) => boundary(train, step + 1, gamma)),
  };
}

function groupProgram(parts: Part[]): Program {
  const [first] = parts;
  const pairs = first.detectors.length * first.residuals.length;
  const cells = first.thresholds.length;
  const scores = first.errors.kind === "t" ? tabulate(standardisedStudent(first.errors.df)) : [0];
  const constants = { ...kernelConstants(first), DESIGNS: parts.length };
  const designs = parts.map((part) => ({
    model: modelParameters(standardise(part, part.firstCount - first.firstCount)),
    thresholds: part.thresholds,
  }));
  const horizons = parts.map(({ horizon }) => horizon);
  const monitoring = {
    entry: "monitor",
    steps: Math.max(...horizons),
    designSteps: horizons,
    loopsPerStep: 1 + pairs + 2 * cells,
    cost: 4 + pairs / 2,
    mayEndEarly: true,
  };
  return {
    constants,
    parameters: Float32Array.from(pack(ReplicationParameters, constants, { designs, scores })),
    stateWords: wordsOf(ReplicationState, constants),
    stages: [
      ...trainingStages(parts),
      rowStage(monitoring, MonitoredRow, constants, (step, design) => monitoredRow(parts[design], step)),
      countingStage("censor", cells * parts.length),
    ],
    designs: parts.length,
    firstCount: first.firstCount,
    bins: first.horizon + 1,
  };
}
