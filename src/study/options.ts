import {
  checkAlpha,
  checkChoice,
  checkCount,
  checkFinite,
  checkGamma,
  checkList,
  checkPositive,
  type OneOrMany,
} from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { SimulationOptions } from "../engine/runs/options.ts";
import {
  type Design,
  type ErrorDistribution,
  type Experiment,
  MAX_CELLS,
  meanVolatility,
  STUDY_PARAMETERS,
} from "../model/design.ts";
import { DETECTORS, type Detector } from "../model/detectors.ts";
import { PAPER_RESIDUALS, type Residuals } from "../model/residuals.ts";
import type { Variance } from "../monitor/scale.ts";
import { checkDesign, chooseLags } from "../monitor/settings.ts";

/** A study's own design. Whatever is left out is as in the paper. */
export interface DesignOptions {
  /** Training lengths m. */
  train?: OneOrMany<number>;
  /** Rows monitored. Default 5m, or `changeAt` + 2000 with a change. */
  horizon?: number;
  /** The first changed row k*, counting monitored rows from 1. */
  changeAt?: OneOrMany<number>;
  /** How far the intercept and the slope move. */
  change?: readonly number[];
  /** Default 0.25. */
  gamma?: OneOrMany<number>;
  /** Default 0.05. */
  alpha?: OneOrMany<number>;
  /** Default `page`, `cusum`, `page-up` and `cusum-up`. */
  detector?: OneOrMany<Detector>;
  /** Default both. */
  residuals?: OneOrMany<Residuals>;
  /** The regressor's ω, α and β. Default 0.5, 0.2, 0.3. */
  garch?: readonly number[];
  /** Default 0.5. */
  errorVariance?: number;
  /** Default `gaussian`. `t` needs `df`, and `ar1` needs `phi`. */
  errors?: ErrorDistribution["kind"];
  df?: number;
  phi?: number;
  /** Default `plain`, or `bartlett` if `lags` is given. */
  variance?: Variance;
  lags?: number;
}

/** What {@link study} takes. `paths` counts replications, 10,000 by default. */
export interface StudyOptions extends DesignOptions, SimulationOptions {
  /** Runs the paper's whole study, in place of a design. */
  paper?: boolean;
  /** Default `asymptotic`, the paper's open-ended thresholds. */
  critical?: "asymptotic" | "calibrated";
}

export const DESIGN_OPTIONS: (keyof DesignOptions)[] = [
  "train",
  "horizon",
  "changeAt",
  "change",
  "gamma",
  "alpha",
  "detector",
  "residuals",
  "garch",
  "errorVariance",
  "errors",
  "df",
  "phi",
  "variance",
  "lags",
];

/** An experiment that still lacks its thresholds. */
export type Plan = Omit<Experiment, "thresholds">;

const MIN_TRAIN = 5;
const MAX_ROWS = 1e6;
const LARGEST_PHI = 0.9999;

/** In error standard deviations. Beyond it, the f32 kernels' squares would lose all else. */
const LARGEST_CHANGE = 1e6;

export function planExperiments(options: DesignOptions): Plan[] {
  if (options.train === undefined) throw new InputError("study needs 'train', or 'paper'");
  const trains = checkList(
    "train",
    options.train,
    (train) => checkCount("train", train, MIN_TRAIN, MAX_ROWS),
    100,
  );
  const { detector = ["page", "cusum", "page-up", "cusum-up"], residuals = PAPER_RESIDUALS } = options;
  const scale = checkDesign({ variance: options.variance, lags: options.lags });
  const shared = {
    garch: checkGarch(options.garch ?? [0.5, 0.2, 0.3]),
    errorVariance: checkPositive("errorVariance", options.errorVariance ?? 0.5),
    errors: checkErrors(options),
    detectors: checkList("detector", detector, (name: string) => checkChoice("detector", name, DETECTORS)),
    residuals: checkList("residuals", residuals, (name: string) =>
      checkChoice("residuals", name, PAPER_RESIDUALS),
    ),
    gammas: checkList("gamma", options.gamma ?? 0.25, checkGamma),
    alphas: checkList("alpha", options.alpha ?? 0.05, checkAlpha, MAX_CELLS),
  };
  const changes = checkChanges(options, shared);

  return trains.flatMap((train) =>
    changes.map((change) => {
      const usual = change ? change.at + 2000 : 5 * train;
      const horizon = checkCount("horizon", options.horizon ?? usual, 1, 5 * MAX_ROWS);
      if (change && change.at > horizon) {
        throw new InputError(`'changeAt' ${change.at} lies beyond 'horizon' ${horizon}`);
      }
      return { train, horizon, change, lags: chooseLags(scale, train, STUDY_PARAMETERS), ...shared };
    }),
  );
}

function checkGarch(values: readonly number[]): Design["garch"] {
  if (values.length !== 3) throw new InputError(`'garch' takes three numbers, ω,α,β, not ${values.length}`);
  const [omega, alpha, beta] = values.map((value) => checkFinite("garch", value));
  if (omega <= 0 || alpha < 0 || beta < 0) {
    throw new InputError(
      "'garch' needs ω > 0, α ≥ 0 and β ≥ 0, or the variance could vanish or turn negative",
    );
  }
  // The recursion takes z², not the squared observation, so α has no part in stationarity.
  if (beta >= 1) throw new InputError(`'garch' with β = ${beta} is not stationary; β must be below 1`);
  if (!Number.isFinite(meanVolatility([omega, alpha, beta])))
    throw new InputError("'garch' gives an infinite variance");
  return [omega, alpha, beta];
}

function checkErrors({ errors = "gaussian", df, phi }: DesignOptions): ErrorDistribution {
  const kind = checkChoice("errors", errors, ["gaussian", "t", "ar1"]);
  if ((kind === "t") !== (df !== undefined)) throw new InputError("'errors: t' and 'df' need each other");
  if ((kind === "ar1") !== (phi !== undefined))
    throw new InputError("'errors: ar1' and 'phi' need each other");
  if (df !== undefined) {
    if (checkFinite("df", df) <= 2)
      throw new InputError(`'df' must exceed 2 for a finite variance, not ${df}`);
    if (df > 1e4) throw new InputError(`'df' must be at most 10000, not ${df}; use 'errors: gaussian'`);
    return { kind: "t", df };
  }
  if (phi === undefined) return { kind: "gaussian" };
  if (Math.abs(checkFinite("phi", phi)) >= 1) {
    throw new InputError(`'phi' ${phi} is not stationary; it must lie strictly between -1 and 1`);
  }
  if (Math.abs(phi) > LARGEST_PHI) {
    throw new InputError(
      `'phi' must lie within ±${LARGEST_PHI}, not ${phi}: nearer 1, the kernels' rounding would show`,
    );
  }
  return { kind: "ar1", phi };
}

function checkChanges(
  { changeAt, change }: DesignOptions,
  { garch, errorVariance }: Pick<Design, "garch" | "errorVariance">,
): Design["change"][] {
  if (changeAt === undefined && change === undefined) return [null];
  if (changeAt === undefined || change === undefined)
    throw new InputError("'changeAt' and 'change' need each other");
  if (change.length !== 2) {
    throw new InputError(
      `'change' takes two numbers, the moves of the intercept and the slope, not ${change.length}`,
    );
  }
  const [intercept, slope] = change.map((value) => checkFinite("change", value));
  const size = Math.abs(intercept) + Math.abs(slope) * (1 + Math.sqrt(meanVolatility(garch)));
  if (size > LARGEST_CHANGE * Math.sqrt(errorVariance)) {
    throw new InputError(`'change' must be within ${LARGEST_CHANGE} standard deviations of the errors`);
  }
  const times = checkList("changeAt", changeAt, (at) => checkCount("changeAt", at, 1, MAX_ROWS), 100);
  return times.map((at) => ({ at, by: [intercept, slope] }));
}
