import { normalise, persistence } from "../model/moments.ts";
import { RESIDUAL_KINDS, type ScoredRow } from "../model/residuals.ts";
import type { TrainingScores } from "./channel.ts";
import { deviationsFrom, nextLevel, type RecursiveFit, rotateIn, trainRecursively } from "./recursive-fit.ts";
import { type Fit, residualOf, type Sample } from "./regression.ts";
import { type MonitorSettings, planScale } from "./settings.ts";

/** What turns a row of data into the quantities that its scores are made of. */
export interface Scorer {
  /** The fit to the training rows. */
  fit: Fit;
  /** Null for a fixed fit, and for an intercept alone. */
  recursive: RecursiveFit | null;
  /** The AR(1) coefficient of the training levels, and the latest level. */
  persistence: number;
  level: number;
}

export function emptyRow(regressors: number): ScoredRow {
  return {
    residual: Number.NaN,
    level: Number.NaN,
    innovation: Number.NaN,
    deviations: new Float64Array(regressors),
  };
}

/** Takes in one monitored row, and fills `row`. */
export function scoreRow(scorer: Scorer, y: number, x: ArrayLike<number>, row: ScoredRow): void {
  const { fit, recursive } = scorer;
  deviationsFrom(fit, x, row.deviations);
  row.residual = residualOf(fit, y, x);
  // Training gave the fit its full rank, so only a row of boundless leverage has no residual. Its limit is 0.
  row.level = recursive
    ? nextLevel(recursive, rotateIn(recursive, row.deviations, row.residual) || 0)
    : row.residual;
  row.innovation = row.level - scorer.persistence * scorer.level;
  scorer.level = row.level;
}

/** The scores of the training rows: one set for each kind of residual, or for each of its regressors. */
export function scoreTraining(
  settings: MonitorSettings,
  sample: Sample,
  fit: Fit,
  residuals: Float64Array,
): { scorer: Scorer; sets: TrainingScores[] } {
  const { x, names } = sample;
  // With an intercept alone the levels are the residuals. The way round would only lose digits to an outlier.
  const { recursive, levels } =
    settings.fit === "recursive" && names.length > 0
      ? trainRecursively(fit, sample, residuals)
      : { recursive: null, levels: residuals };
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
    row.residual = residuals[t];
    deviationsFrom(fit, x[t], row.deviations);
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
      return { residuals: name, regressor, coefficient, scores, plan };
    });
  });
  return { scorer: { fit, recursive, persistence: phi, level: levels[levels.length - 1] }, sets };
}
