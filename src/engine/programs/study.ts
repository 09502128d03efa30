import { type Experiment, MAX_CELLS, PAPER_PROCESS, statisticsOf } from "../../model/design.ts";
import { countParameters } from "../../model/regressor-processes.ts";
import { sharedRegressors } from "../../model/replication.ts";
import { RESIDUAL_KINDS, RESIDUALS } from "../../model/residuals.ts";
import { checkDesign, planScale } from "../../monitor/settings.ts";
import type { StudyJob } from "../jobs/job.ts";
import { PEAK_BINS, peakUnit } from "../jobs/layout.ts";
import { diagnosticBins } from "../jobs/study.ts";
import { detectorConstants, detectorRows } from "./detectors.ts";
import { Columns, MonitoredRow, ReplicationParameters, ReplicationState } from "./layouts/replications.ts";
import { countingStage, inRuns, type PassLimits, type Program, rowStage, type Stage } from "./program.ts";
import {
  boundaryTrains,
  dataConstants,
  innovationTable,
  modelOf,
  type ScoredDesign,
  scoreConstants,
} from "./replication.ts";
import { sharedRows } from "./shared-fit.ts";
import { type Constants, pack, wordsOf } from "./struct.ts";
import {
  cosineTables,
  costOfRow,
  heldConstants,
  heldStage,
  loopsPerRow,
  redrawnConstants,
  redrawnStages,
  type SharedRows,
} from "./training.ts";

/** An experiment, or as many of its γ as a kernel's bit mask of cells has room for. */
interface Part extends Experiment, ScoredDesign {
  firstCount: number;
  constants: Constants;
}

/** Parameters are floats, which hold a part's place among its program's counts exactly only below this. */
const MAX_OFFSET = 2 ** 24;

/** A window's rows and columns then fit the first-level cache, and little is drawn after the last alarm. */
const MONITORED_WINDOW = 160;

/** Neighbouring parts that need the same kernels share a program. */
export function studyPrograms(job: StudyJob, limits: PassLimits): Program[] {
  const kernelsOf = (part: Part): string => JSON.stringify([part.constants, part.errors]);
  const groups: Part[][] = [];
  for (const part of splitExperiments(job, limits)) {
    const group = groups.at(-1);
    const joins =
      group &&
      group.length < limits.designs &&
      kernelsOf(group[0]) === kernelsOf(part) &&
      part.firstCount - group[0].firstCount < MAX_OFFSET;
    if (joins) group.push(part);
    else groups.push([part]);
  }
  return groups.map((parts) => groupProgram(parts, limits));
}

function scored(job: StudyJob, experiment: Experiment): Experiment & ScoredDesign {
  const settings = checkDesign({ ...job.monitor, lags: experiment.lags, residuals: experiment.residuals });
  const parameters = countParameters(experiment.process ?? PAPER_PROCESS);
  const channels = RESIDUALS.filter((name) => experiment.residuals.includes(name)).map((residuals) => ({
    residuals,
    clip: settings.clip === "auto" ? RESIDUAL_KINDS[residuals].clip : settings.clip,
    ...planScale(settings, residuals, experiment.train, parameters),
  }));
  // With an intercept alone, a recursive fit gives the levels of the fixed one.
  return { ...experiment, recursive: settings.fit === "recursive" && parameters > 1, channels };
}

function splitExperiments(job: StudyJob, { holdsTraining }: PassLimits): Part[] {
  let counts = 0;
  return job.experiments.flatMap((experiment) => {
    const design = scored(job, experiment);
    const scoring = { ...dataConstants(design), ...scoreConstants(design) };
    const training = (holdsTraining ? heldConstants : redrawnConstants)(design, scoring);
    const alphas = job.peaks ? 1 : experiment.alphas.length;
    const perGamma = statisticsOf({ ...experiment, gammas: [0] }).length * alphas;
    const parts = inRuns(experiment.gammas, Math.floor(MAX_CELLS / alphas)).map(
      ({ first, items: gammas }) => {
        const histograms = gammas.length * perGamma;
        const thresholds = job.peaks
          ? []
          : experiment.thresholds.slice(first * perGamma, first * perGamma + histograms);
        const constants = {
          ...scoring,
          ...training,
          ...detectorConstants({ ...experiment, gammas }, experiment.horizon),
          ALPHAS: alphas,
          THRESHOLDS: thresholds.length,
          PEAKS: job.peaks ? histograms : 0,
        };
        const firstCount = counts;
        counts += histograms * (job.peaks ? PEAK_BINS : experiment.horizon + 1);
        return { ...design, gammas, thresholds, firstCount, constants };
      },
    );
    counts += diagnosticBins(job);
    return parts;
  });
}

/** The shared regressors but the intercept, from the first training row on. */
function sharedColumns(part: Part): Float64Array[] {
  const { made, given } = sharedRegressors(part);
  return [...made.flatMap((columns) => columns ?? []), ...given].map((column) =>
    column.subarray(part.process?.ar),
  );
}

function monitoringStage(
  parts: Part[],
  constants: Constants,
  shared: SharedRows,
  columns: Float64Array[][],
): Stage {
  const { PAIRS, PEAKS, THRESHOLDS, CHANNELS, WINDOWS, TIERS } = constants;
  const horizons = parts.map(({ horizon }) => horizon);
  const detectors = parts.map((part) =>
    detectorRows(part, boundaryTrains(part), constants, PEAKS ? () => peakUnit(part) : undefined),
  );
  const stage = {
    entry: "monitor",
    steps: Math.max(...horizons),
    designSteps: horizons,
    loopsPerStep:
      loopsPerRow(constants) +
      Number(PAIRS) +
      2 * Number(THRESHOLDS) +
      6 * Number(CHANNELS) * Math.min(Number(TIERS), 2),
    cost:
      1 + costOfRow(constants) + Number(PAIRS) / 2 + Number(PEAKS) / 8 + (WINDOWS ? 3 * Number(CHANNELS) : 0),
    mayEndEarly: !PEAKS,
    cpuWindow: MONITORED_WINDOW,
  };
  return rowStage(stage, MonitoredRow, constants, (step, design) => {
    const { train, horizon, change, errorVariance } = parts[design];
    if (step >= horizon) return {};
    return Object.assign(detectors[design](step + 1), {
      moved: ((change?.by[1] ?? 0) * (columns[design][0]?.[train + step] ?? 0)) / Math.sqrt(errorVariance),
      fit: shared[design](train + step),
    });
  });
}

function groupProgram(parts: Part[], { holdsTraining }: PassLimits): Program {
  const [first] = parts;
  const constants: Constants = { ...first.constants, DESIGNS: parts.length };
  const columns = parts.map(sharedColumns);
  const shared = parts.map(({ train, recursive }, design) =>
    sharedRows({
      columns: columns[design],
      train,
      random: Number(constants.RANDOM),
      lags: Number(constants.RESPONSE_LAGS),
      fixed: Boolean(constants.FIXED),
      // A GPU finds the fixed fit by rotations too.
      rotatedRows: recursive ? Infinity : holdsTraining ? 0 : train,
    }),
  );
  const innovations = innovationTable(first);
  const cosines = holdsTraining ? cosineTables(first, innovations.length) : { values: [], starts: [] };
  const designs = parts.map((part) => ({
    model: { ...modelOf(part, cosines.starts), firstCount: part.firstCount - first.firstCount },
    thresholds: part.thresholds,
  }));
  const scores = innovations.concat(cosines.values);
  const histograms = Number(constants.PEAKS) + Number(constants.THRESHOLDS);
  return {
    constants,
    parameters: Float32Array.from(pack(ReplicationParameters, constants, { designs, scores })),
    stateWords: wordsOf(ReplicationState, constants),
    scratchWords: holdsTraining ? wordsOf(Columns, constants) : 0,
    stages: [
      ...(holdsTraining ? [heldStage(first, constants, shared)] : redrawnStages(parts, constants, shared)),
      monitoringStage(parts, constants, shared, columns),
      countingStage(constants.PEAKS ? "countPeaks" : "censor", histograms * parts.length),
    ],
    designs: parts.length,
    firstCount: first.firstCount,
    bins: constants.PEAKS ? PEAK_BINS : first.horizon + 1,
  };
}
