/** What one row gives its scores. */
export interface ScoredRow {
  /** ε̂ of the fit to the training rows. */
  residual: number;
  /** The residual of the fit in use, fixed or recursive. */
  level: number;
  /** The level, less what the last one predicts of it. */
  innovation: number;
  /** The regressors, less their training means. */
  deviations: Float64Array;
}

/** What a detector sums for each row, and what a change in that sum means. */
export interface ResidualKind {
  /** What an alarm says has changed. */
  subject: "level" | "spread" | "slope";
  /** Whether there is one sum for each regressor. Those rest on the training fit, whichever fit is in use. */
  perRegressor: boolean;
  score(row: ScoredRow, regressor: number): number;
  /** What a row counts for in a mean of scores, if not 1. */
  weight?(row: ScoredRow, regressor: number): number;
  /** Twice the log likelihood ratio, for each row, of a mean that has moved by `move` from `centre`, in scales. */
  deviance(move: number, centre: number): number;
  /** The size of a change, from the mean score since it began and that in training. */
  shift(meanScore: number, baseline: number): number;
  /** Where `clip: "auto"` clips, in mean absolute training scores; null if no clipping makes it robust. */
  clip: number | null;
  /** The number of cosines in its scale, if not the usual rule's. */
  cosines?: number;
}

const normalDeviance = (move: number): number => move * move;

/** A gamma distribution's: sizes vary more as they grow, so one large score is weak evidence. */
function gammaDeviance(move: number, centre: number): number {
  const growth = Math.max(move / centre, Number.EPSILON - 1);
  return 2 * centre * centre * (growth - Math.log1p(growth));
}

const KINDS = {
  // Fremdt, section 3: Q(m, k).
  plain: {
    subject: "level",
    perRegressor: false,
    score: ({ level }) => level,
    deviance: normalDeviance,
    shift: (meanScore, baseline) => meanScore - baseline,
    clip: 2.5,
  },
  // Fremdt, section 3: S_R(m, k), with Theorem 4. It needs four moments.
  squared: {
    subject: "spread",
    perRegressor: false,
    score: ({ level }) => level * level,
    deviance: gammaDeviance,
    shift: (meanScore, baseline) => Math.sqrt(meanScore / baseline),
    clip: null,
  },
  // Needs only two moments. Volatility moves slowly, so its scale takes only the lowest frequencies.
  absolute: {
    subject: "spread",
    perRegressor: false,
    score: ({ innovation }) => Math.abs(innovation),
    deviance: gammaDeviance,
    shift: (meanScore, baseline) => meanScore / baseline,
    clip: 4,
    cosines: 5,
  },
  // One term of the normal equations: a slope that moves by Δ adds Δ times the weight, so the
  // weighted mean is the least-squares slope of the residuals.
  slopes: {
    subject: "slope",
    perRegressor: true,
    score: ({ residual, deviations }, regressor) => deviations[regressor] * residual,
    weight: ({ deviations }, regressor) => deviations[regressor] ** 2,
    deviance: normalDeviance,
    shift: (meanScore) => meanScore,
    clip: 2.5,
  },
} satisfies Record<string, ResidualKind>;

/** What a detector sums: `plain` for the level, `squared` or `absolute` for the spread, or `slopes`. */
export type Residuals = keyof typeof KINDS;

export const RESIDUAL_KINDS: Record<Residuals, ResidualKind> = KINDS;
export const RESIDUALS = Object.keys(KINDS) as readonly Residuals[];

/** The kinds that the paper treats, in the order in which kernels count them. */
export const PAPER_RESIDUALS: readonly Residuals[] = ["plain", "squared"];
