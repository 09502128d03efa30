import { normalise, persistence, standardDeviation } from "../model/moments.ts";
import { RECENT_MEAN_RATE, RESIDUAL_KINDS, type ScoredRow } from "../model/residuals.ts";
import type { TrainingScores } from "./channel.ts";
import { type FitInUse, levelOf, trainFitInUse } from "./fit-in-use.ts";
import { followNetResponse, type NetResponse, trainNetResponse } from "./net-response.ts";
import { deviationsFrom } from "./recursive-fit.ts";
import { deviationOf, type Fit, residualOf, type Sample } from "./regression.ts";
import { type MonitorSettings, planScale } from "./settings.ts";

/** What turns a row of data into the quantities that its scores are made of. */
export interface Scorer extends FitInUse {
  /** The AR(1) coefficient of the training levels, and the latest level. */
  persistence: number;
  level: number;
  /** Of the residuals of the training fit. Null without `slopes`, and under the rules of 1.1, whose scores leave it in. */
  recentMean: number | null;
  /** Null without lags of the response, and under the rules of 1.1. */
  net: NetResponse | null;
}

export function emptyRow(regressors: number): ScoredRow {
  return {
    residual: Number.NaN,
    local: Number.NaN,
    level: Number.NaN,
    innovation: Number.NaN,
    deviations: new Float64Array(regressors),
  };
}

function takeRecentMean(scorer: Pick<Scorer, "recentMean">, residual: number): number {
  if (scorer.recentMean === null) return residual;
  const local = residual - scorer.recentMean;
  scorer.recentMean += RECENT_MEAN_RATE * local;
  return local;
}

/** Takes in one monitored row, and fills `row`. */
export function scoreRow(scorer: Scorer, y: number, x: ArrayLike<number>, row: ScoredRow): void {
  const { fit, recursive, net } = scorer;
  deviationsFrom(fit, x, row.deviations);
  row.residual = residualOf(fit, y, x);
  row.local = takeRecentMean(scorer, row.residual);
  const frozen = net === null || followNetResponse(net, y, x, row.deviations) ? 0 : net.ar;
  row.level = levelOf(recursive, row.deviations, row.residual, frozen);
  row.innovation = row.level - scorer.persistence * scorer.level;
  scorer.level = row.level;
}

/** The training rows and their fit. */
export interface Trained {
  sample: Sample;
  fit: Fit;
  residuals: Float64Array;
  /** How many of the last regressors are lags of the response. */
  ar: number;
}

/** The scores of the training rows: one set for each kind of residual, or for each of its regressors. */
export function scoreTraining(
  settings: MonitorSettings,
  { sample, fit, residuals, ar }: Trained,
  hasOldRules: boolean,
): { scorer: Scorer; sets: TrainingScores[] } {
  const { x, names } = sample;
  const { recursive, levels } = trainFitInUse(settings, fit, sample, residuals);
  const net = ar > 0 && !hasOldRules ? trainNetResponse(settings, sample, fit, ar) : null;
  const isLocal = !hasOldRules && settings.residuals.some((kind) => RESIDUAL_KINDS[kind].perRegressor);
  const recent = { recentMean: isLocal ? 0 : null };
  const locals = isLocal ? residuals.map((residual) => takeRecentMean(recent, residual)) : residuals;
  const deviation = deviationOf(fit, residuals);
  const phi = persistence(normalise(levels));
  // With q fitted coefficients, φ among them, innovations have the variance 1 − q/n in training and
  // 1 + q/n after it (Akaike's final prediction error). Left alone, that would look like a growing spread.
  const fitted = recursive ? 2 : names.length + 2;
  const optimism = Math.sqrt((levels.length + fitted) / Math.max(levels.length - fitted, 1));
  const row = emptyRow(names.length);

  function loadLevel(t: number): void {
    row.level = levels[t];
    // The first level has none before it, and is scaled to an innovation's variance instead.
    row.innovation =
      optimism * (t === 0 ? Math.sqrt(1 - phi * phi) * levels[0] : levels[t] - phi * levels[t - 1]);
  }

  function loadResidual(t: number): void {
    row.local = locals[t];
    deviationsFrom(fit, x[t], row.deviations);
  }

  function deviationOfRegressor(i: number): number {
    const column = residuals.map((_, t) => x[t][i] - fit.regressorMeans[i]);
    return standardDeviation(column, column.length - 1);
  }

  const sets = settings.residuals.flatMap((name) => {
    const kind = RESIDUAL_KINDS[name];
    const plan = planScale(settings, name, residuals.length, names.length + 1);
    const load = kind.perRegressor ? loadResidual : loadLevel;
    return (kind.perRegressor ? names : [null]).map((coefficient, regressor): TrainingScores => {
      const scores = new Float64Array(plan.train);
      for (let t = 0; t < plan.train; t++) {
        load(t);
        scores[t] = kind.score(row, regressor);
      }
      return {
        residuals: name,
        regressor,
        coefficient,
        // A shift of the level is measured on the series itself, not on what its lags leave of it.
        deviation: net && kind.subject === "level" ? net.deviation : deviation,
        regressorDeviation: kind.perRegressor ? deviationOfRegressor(regressor) : 1,
        scores,
        plan,
      };
    });
  });
  const level = levels[levels.length - 1];
  return { scorer: { fit, recursive, persistence: phi, level, ...recent, net }, sets };
}
