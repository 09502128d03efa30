/** What one row gives its scores. */
export interface ScoredRow {
  /** ε̂ of the fit to the training rows. */
  residual: number;
  /** ε̂, less the recent mean of the ε̂ before it. */
  local: number;
  /** The residual of the fit in use, fixed or recursive. */
  level: number;
  /** The level, less what the last one predicts of it. */
  innovation: number;
  /** The regressors, less their training means. */
  deviations: Float64Array;
}

/** The recent mean moves this part of the way to each residual. It is 0 before the first training row. */
export const RECENT_MEAN_RATE = 0.1;

/** What turns a number of standard deviations into a score or a shift. */
export interface ScoreUnits {
  /** The mean training score. */
  baseline: number;
  /** The standard deviation of the training residuals. */
  deviation: number;
  /** That of the regressor, for `slopes`; otherwise 1. */
  regressorDeviation: number;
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
  /**
   * Twice the log likelihood ratio, for each row, of a mean that has moved by `move` from `from`.
   * `centre` is the mean in training. All three are in scales.
   */
  deviance(move: number, from: number, centre: number): number;
  /** The size of a change, from the mean score since it began and that in training. */
  shift(meanScore: number, baseline: number): number;
  /** A typical score after a change of `sds` standard deviations, for a standard normal z. */
  scoreAfter(z: number, sds: number, units: ScoreUnits): number;
  /** That change, in the units of `shift`. */
  shiftOf(sds: number, units: ScoreUnits): number;
  /** Where `clip: "auto"` clips, in mean absolute training scores; null if no clipping makes it robust. */
  clip: number | null;
  /** The number of cosines in its scale, if not the usual rule's. */
  cosines?: number;
  /** The multiscale detector's shortest window, if not one row. A mean of few skewed scores is far from normal. */
  shortestWindow?: number;
}

const normalDeviance = (move: number): number => move * move;

/** A gamma distribution's: sizes vary more as they grow, so one large score is weak evidence. Its shape stays centre². */
function gammaDeviance(move: number, from: number, centre: number): number {
  const growth = Math.max(move / from, Number.EPSILON - 1);
  return 2 * centre * centre * (growth - Math.log1p(growth));
}

/** A standard deviation that grows by `sds` of itself, or shrinks by the same factor. */
const spreadRatio = (sds: number): number => (sds < 0 ? 1 / (1 - sds) : 1 + sds);

/** E|Z| for a standard normal Z. */
export const MEAN_ABSOLUTE_NORMAL = Math.sqrt(2 / Math.PI);

const KINDS = {
  // Fremdt, section 3: Q(m, k).
  plain: {
    subject: "level",
    perRegressor: false,
    score: ({ level }) => level,
    deviance: normalDeviance,
    shift: (meanScore, baseline) => meanScore - baseline,
    scoreAfter: (z, sds, { deviation }) => deviation * (z + sds),
    shiftOf: (sds, { deviation }) => deviation * sds,
    clip: 2.5,
  },
  // Fremdt, section 3: S_R(m, k), with Theorem 4. It needs four moments.
  squared: {
    subject: "spread",
    perRegressor: false,
    score: ({ level }) => level * level,
    deviance: gammaDeviance,
    shift: (meanScore, baseline) => Math.sqrt(meanScore / baseline),
    scoreAfter: (z, sds, { baseline }) => baseline * (z * spreadRatio(sds)) ** 2,
    shiftOf: spreadRatio,
    clip: null,
  },
  // Needs only two moments. Volatility moves slowly, so its scale takes only the lowest frequencies.
  absolute: {
    subject: "spread",
    perRegressor: false,
    score: ({ innovation }) => Math.abs(innovation),
    deviance: gammaDeviance,
    shift: (meanScore, baseline) => meanScore / baseline,
    scoreAfter: (z, sds, { baseline }) => (baseline * Math.abs(z) * spreadRatio(sds)) / MEAN_ABSOLUTE_NORMAL,
    shiftOf: spreadRatio,
    clip: 4,
    cosines: 5,
    shortestWindow: 16,
  },
  // One term of the normal equations: a slope that moves by Δ adds Δ times the weight. It also
  // moves the level, by Δ times the regressor's mean, which would swamp that if the recent mean stayed in.
  slopes: {
    subject: "slope",
    perRegressor: true,
    score: ({ local, deviations }, regressor) => deviations[regressor] * local,
    weight: ({ deviations }, regressor) => deviations[regressor] ** 2,
    deviance: normalDeviance,
    shift: (meanScore) => meanScore,
    // z is the regressor here. A change of one standard deviation moves the response by that where z is 1.
    scoreAfter: (z, sds, { deviation, regressorDeviation }) => deviation * regressorDeviation * sds * z * z,
    shiftOf: (sds, { deviation, regressorDeviation }) => (deviation / regressorDeviation) * sds,
    clip: 2.5,
  },
} satisfies Record<string, ResidualKind>;

/** What a detector sums: `plain` for the level, `squared` or `absolute` for the spread, or `slopes`. */
export type Residuals = keyof typeof KINDS;

export const RESIDUAL_KINDS: Record<Residuals, ResidualKind> = KINDS;
export const RESIDUALS = Object.keys(KINDS) as readonly Residuals[];

/** The kinds that the paper treats, in the order in which kernels count them. */
export const PAPER_RESIDUALS: readonly Residuals[] = ["plain", "squared"];
