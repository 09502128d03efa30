import { boundary } from "../../model/boundary.ts";
import { tabulate } from "../../random/knots.ts";
import { inverseBeta } from "../../random/scores.ts";
import { STREAMS } from "../../random/streams.ts";
import type { CalibrationJob } from "../jobs/job.ts";
import { calibrationBins, calibrationUnit } from "../jobs/layout.ts";
import { countingStage, type Program, rowStage } from "./program.ts";
import { detectorConstants, modelParameters, REPLICATION_WORDS, trainingStages } from "./replication.ts";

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

  // `engine/backends/cpu/assembly/calibration.ts` names these.
  function row(step: number): number[] {
    const [monitored, taken] = [rows[step + 1], rows[step + 1] - rows[step]];
    const weights = gammas.map(
      (gamma) => 1 / (boundary(train, monitored, gamma) * calibrationUnit(job, gamma)),
    );
    return [
      train + monitored,
      1 / (train + monitored),
      taken,
      Math.sqrt(taken),
      Math.sqrt(2 * (taken - 1)),
      ...weights,
    ];
  }

  return {
    constants: {
      ...detectorConstants(job, job.lags),
      DATA_STREAM: STREAMS.CALIBRATION_STREAM,
      STUDENT: false,
      GAMMAS: gammas.length,
    },
    parameters: Float32Array.from([...modelParameters({ ...job, horizon: 0, firstCount: 0 }), ...inflation]),
    stateWords: REPLICATION_WORDS + pairs * (2 + gammas.length),
    stages: [
      ...trainingStages([job]),
      rowStage({ entry: "calibrate", steps: rows.length - 1, loopsPerStep: 1, cost: 4 + pairs }, row),
      countingStage("countMaxima", pairs),
    ],
    designs: 1,
    firstCount: 0,
    bins: calibrationBins(job),
  };
}
