import { boundaryOf } from "../../model/boundary.ts";
import { tabulate } from "../../random/knots.ts";
import { inverseBeta } from "../../random/scores.ts";
import { STREAMS } from "../../random/streams.ts";
import type { CalibrationJob } from "../jobs/job.ts";
import { calibrationBins, calibrationUnit } from "../jobs/layout.ts";
import { pairConstants } from "./detectors.ts";
import { CalibrationStep, ReplicationParameters, ReplicationState } from "./layouts/replications.ts";
import { countingStage, type Program, rowStage } from "./program.ts";
import { modelParameters, trainingStages } from "./replication.ts";
import { pack, type Values, wordsOf } from "./struct.ts";

// Far from the start a row barely moves t = k/(m + k), so a step takes several rows at once and reads the
// detectors only at its end. That misses an excursion inside the step, of about the root of its length in t.
// So a step moves t by at most `TIME_STEP`; and since a boundary with γ > 0 is low at first, it moves t
// by at most the fraction `RELATIVE_STEP` of t itself.
const TIME_STEP = 5e-5;
const RELATIVE_STEP = 1e-3;

/** The monitored rows at which the detectors are read: all at first, then ever fewer. */
export function calibrationRows(train: number, horizon: number | null): number[] {
  const last = horizon ?? Math.ceil(train / TIME_STEP);
  const rows = [0];
  for (let row = 0; row < last; rows.push(row)) {
    // With r = 1 − t, a row moves t by r²/m, and log t by r/k.
    const remaining = train / (train + row);
    // Far out, t has all but stopped, and the step may double the row.
    const relative = remaining < 0.01 ? 1 : RELATIVE_STEP / remaining;
    const stride = Math.min((TIME_STEP * train) / remaining ** 2, relative * row);
    row = Math.min(row + Math.max(Math.floor(stride), 1), last);
  }
  return rows;
}

/**
 * The null distribution with Gaussian errors and regressors. However many regressors there are, it is
 * the one with an intercept alone, with the monitored residuals inflated by 1/Beta(m − p, p − 1);
 * `docs/study.md` shows why.
 */
export function calibrationProgram(job: CalibrationJob): Program {
  const { train, parameters, gammas } = job;
  const pairs = job.detectors.length * job.residuals.length;
  const inflation = tabulate(parameters > 1 ? inverseBeta(train - parameters, parameters - 1) : () => 1);
  const rows = calibrationRows(train, job.horizon);
  const boundaries = gammas.map((gamma) => boundaryOf({ ...job, gamma }));
  const units = gammas.map((gamma) => calibrationUnit(job, gamma));

  function row(step: number): Values<keyof typeof CalibrationStep.fields> {
    const [monitored, taken] = [rows[step + 1], rows[step + 1] - rows[step]];
    const weights = boundaries.map((boundary, index) => 1 / (boundary.at(train, monitored) * units[index]));
    const length = train + monitored;
    const scatter = Math.sqrt(2 * (taken - 1));
    return { length, inverseLength: 1 / length, taken, rootTaken: Math.sqrt(taken), scatter, weights };
  }

  const constants = {
    ...pairConstants(job),
    LAGGED: Boolean(job.lags),
    DATA_STREAM: STREAMS.CALIBRATION_STREAM,
    STUDENT: false,
    GAMMAS: gammas.length,
    DESIGNS: 1,
    HISTOGRAMS: 0,
    RECORDS: pairs * gammas.length,
  };
  const designs = [
    { model: modelParameters({ train, parameters, lags: job.lags, horizon: 0, firstCount: 0 }) },
  ];
  return {
    constants,
    parameters: Float32Array.from(pack(ReplicationParameters, constants, { designs, scores: inflation })),
    stateWords: wordsOf(ReplicationState, constants),
    stages: [
      ...trainingStages([job]),
      rowStage(
        { entry: "calibrate", steps: rows.length - 1, loopsPerStep: 1, cost: 4 + pairs },
        CalibrationStep,
        constants,
        row,
      ),
      countingStage("countMaxima", pairs),
    ],
    designs: 1,
    firstCount: 0,
    bins: calibrationBins(job),
  };
}
