import { endOfHorizon } from "../../model/clock.ts";
import { type Design, type DetectorGrid, statisticsOf } from "../../model/design.ts";
import { DETECTOR_DEFINITIONS, type Detector } from "../../model/detectors.ts";
import { FUNCTIONALS, type Functional } from "../../model/functionals.ts";
import { degreesOfFreedomOf, monitoredRows } from "../../model/setting.ts";
import { binsUpTo, weightedBinsFor } from "./histogram.ts";
import type { CalibrationJob, FunctionalJob, Job, MultiscaleJob } from "./job.ts";
import { countBlocks, multiscaleSchedule } from "./multiscale-schedule.ts";
import { buildSchedule } from "./schedule.ts";
import { formulaUnit, unitOf } from "./shape.ts";
import { diagnosticBins } from "./study.ts";

/** The counts of a job must fit one storage binding within WebGPU's default limits. */
export const MAX_COUNTS = 2 ** 25;

/** The bins of a study's peaks. */
export const PEAK_BINS = binsUpTo(10);

/** The unit in which a study's peaks are binned. A formula may be of any size, and a multiscale detector ignores it. */
export function peakUnit({ train, horizon, boundary }: Design & DetectorGrid, detector?: Detector): number {
  if (boundary === undefined || (detector && DETECTOR_DEFINITIONS[detector].boundary)) return 1;
  return formulaUnit(boundary, monitoredRows(train, horizon));
}

/** The number of bins in each of a job's histograms, in the order of the counts. */
function histogramSizes(job: Job): number[] {
  switch (job.kind) {
    case "functionals":
      return Array(job.gammas.length * job.functionals.length).fill(functionalBins(job));
    case "multiscale":
      return Array(2).fill(multiscaleBins(job));
    case "study":
      if (job.peaks) return job.experiments.flatMap((each) => statisticsOf(each).map(() => PEAK_BINS));
      return job.experiments.flatMap(({ thresholds, horizon }) => [
        ...thresholds.map(() => horizon + 1),
        ...(job.monitor ? [diagnosticBins(job)] : []),
      ]);
    case "calibration":
      return statisticsOf(job).map(() => calibrationBins(job));
  }
}

export function countsLength(job: Job): number {
  return histogramSizes(job).reduce((total, size) => total + size, 0);
}

/** Views of the counts, one for each histogram. */
export function histogramsOf<Counts extends Float64Array | Uint32Array>(job: Job, counts: Counts): Counts[] {
  let end = 0;
  return histogramSizes(job).map((size) => {
    end += size;
    return counts.subarray(end - size, end) as Counts;
  });
}

/** The degrees of freedom of the estimate of σ that each path draws, or null if it draws none. */
export function drawnDegrees({ setting, drawsSigma }: FunctionalJob): number | null {
  return drawsSigma ? degreesOfFreedomOf(setting) : null;
}

/** With σ known, values stay below 16. Dividing by σ̂ gives a tail of order x^−ν, followed to 2⁻³². */
export function functionalBins(job: FunctionalJob): number {
  const bins = binsUpTo(4 + Math.floor(32 / (drawnDegrees(job) ?? Infinity)));
  return job.tilt === undefined ? bins : weightedBinsFor(bins);
}

export function multiscaleBins({ tilt }: MultiscaleJob): number {
  return tilt === undefined ? binsUpTo(4) : weightedBinsFor(binsUpTo(4));
}

/** Squared residuals have the heaviest tail, of order x^−ν/2. */
export function calibrationBins({ train, parameters }: CalibrationJob): number {
  return binsUpTo(7 + Math.floor(64 / (train - parameters)));
}

/** The functionals in the order in which kernels count them, within each γ. */
export function countedFunctionals(job: FunctionalJob): Functional[] {
  return FUNCTIONALS.filter((functional) => job.functionals.includes(functional));
}

export function calibrationUnit({ train, horizon, boundary }: CalibrationJob, gamma: number): number {
  if (boundary !== undefined) return formulaUnit(boundary, monitoredRows(train, horizon));
  return unitOf(endOfHorizon(horizon === null ? null : horizon / train).time, gamma);
}

/** Roughly how many steps one path takes. */
export function stepsPerPath(job: Job): number {
  if (job.kind === "functionals") {
    const { points, knots } = buildSchedule(job);
    return points + knots.length;
  }
  if (job.kind === "multiscale") return countBlocks(multiscaleSchedule(job));
  const designs = job.kind === "study" ? job.experiments : [job];
  return designs.reduce((total, { train, horizon }) => total + 2 * train + (horizon ?? train), 0);
}
