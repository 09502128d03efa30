import { PAPER_PROCESS } from "../../model/design.ts";
import { PAPER_RESIDUALS } from "../../model/residuals.ts";
import { tabulate } from "../../random/knots.ts";
import { inverseBeta } from "../../random/scores.ts";
import { STREAMS } from "../../random/streams.ts";
import type { CalibrationJob } from "../jobs/job.ts";
import { calibrationBins, calibrationUnit } from "../jobs/layout.ts";
import { detectorConstants, detectorRows } from "./detectors.ts";
import { CalibrationStep, Columns, ReplicationParameters, ReplicationState } from "./layouts/replications.ts";
import { countingStage, type Program, rowStage } from "./program.ts";
import { dataConstants, modelOf, type ScoredDesign, scoreConstants } from "./replication.ts";
import { pack, wordsOf } from "./struct.ts";
import { heldConstants, heldStage } from "./training.ts";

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

/** Training on an intercept alone, but with the degrees of freedom of all the parameters. */
function trainingDesign({ train, parameters, lags, residuals: kinds }: CalibrationJob): ScoredDesign {
  const scale = {
    variance: lags === null ? "plain" : "bartlett",
    train,
    parameters,
    lags,
    degreesOfFreedom: train - parameters,
  } as const;
  return {
    train,
    horizon: 0,
    change: null,
    garch: [1, 0, 0],
    errorVariance: 1,
    errors: { kind: "gaussian" },
    lags,
    process: { ...PAPER_PROCESS, regressors: [] },
    recursive: false,
    channels: PAPER_RESIDUALS.filter((kind) => kinds.includes(kind)).map((residuals) => ({
      residuals,
      clip: null,
      ...scale,
    })),
  };
}

/**
 * The null distribution with Gaussian errors and regressors. However many regressors there are, it is
 * the one with an intercept alone, with the monitored residuals inflated by 1/Beta(m − p, p − 1);
 * `docs/bridge.md` shows why.
 */
export function calibrationProgram(job: CalibrationJob): Program {
  const { train, parameters, gammas } = job;
  const pairs = job.detectors.length * job.residuals.length;
  const inflation = tabulate(parameters > 1 ? inverseBeta(train - parameters, parameters - 1) : () => 1);
  const rows = calibrationRows(train, job.horizon);
  const design = trainingDesign(job);
  const scoring = {
    ...dataConstants(design),
    ...scoreConstants(design),
    DATA_STREAM: STREAMS.CALIBRATION_STREAM,
  };
  const constants = {
    ...scoring,
    ...heldConstants(design, scoring),
    ...detectorConstants(job, 0),
    DESIGNS: 1,
    THRESHOLDS: 0,
    PEAKS: pairs * gammas.length,
  };
  const detectorsAt = detectorRows(job, [train], constants, (gamma) => calibrationUnit(job, gamma));
  const stage = { entry: "calibrate", steps: rows.length - 1, loopsPerStep: 1, cost: 4 + pairs };
  const monitoring = rowStage(stage, CalibrationStep, constants, (step) => {
    const taken = rows[step + 1] - rows[step];
    return {
      last: detectorsAt(rows[step + 1]),
      sizes: [taken, Math.sqrt(taken), Math.sqrt(2 * (taken - 1))],
    };
  });
  const designs = [{ model: modelOf(design) }];
  return {
    constants,
    parameters: Float32Array.from(pack(ReplicationParameters, constants, { designs, scores: inflation })),
    stateWords: wordsOf(ReplicationState, constants),
    scratchWords: wordsOf(Columns, constants),
    stages: [heldStage(design, constants, []), monitoring, countingStage("countPeaks", pairs)],
    designs: 1,
    firstCount: 0,
    bins: calibrationBins(job),
  };
}
