// From options to the data of a study.
import {
  checkChoice,
  checkCount,
  checkFinite,
  checkList,
  checkPositive,
  type OneOrMany,
} from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { type Design, meanVolatility, PAPER_PROCESS, type Process } from "../model/design.ts";
import {
  armaMoments,
  burnIn,
  ERROR_KINDS,
  type ErrorDistribution,
  type ErrorProcess,
  MAX_BURN_IN,
} from "../model/error-processes.ts";
import { REGRESSORS } from "../model/regressor-processes.ts";
import { type DataOptions, STUDY_DEFAULTS } from "./options.ts";

export type DataModel = Pick<Design, "garch" | "errorVariance" | "errors" | "process">;

export const MAX_ROWS = 1e6;
const LARGEST_PHI = 0.9999;
const MAX_ARMA_TERMS = 100;
const MAX_CHANGES = 100;
const MAX_SEASON = 200;

/** In error standard deviations. Beyond it, the f32 kernels' squares would lose all else. */
const LARGEST_CHANGE = 1e6;

export function checkDataModel(options: DataOptions): DataModel {
  const model = {
    garch: checkGarch(options.garch ?? STUDY_DEFAULTS.garch),
    errorVariance: checkPositive("errorVariance", options.errorVariance ?? STUDY_DEFAULTS.errorVariance),
    errors: checkErrors(options),
  };
  const spreadChange = checkModerate("spreadChange", options.spreadChange ?? PAPER_PROCESS.spreadChange);
  const process: Process = {
    ...PAPER_PROCESS,
    ...checkRegressors(options),
    ...checkErrorProcess(options),
    spreadChange,
    ...(options.given?.[0].length ? { given: options.given } : {}),
    ...(options.ar === undefined ? {} : { ar: checkCount("ar", options.ar, 1, MAX_ARMA_TERMS) }),
  };
  const isPapers =
    JSON.stringify(process) === JSON.stringify(PAPER_PROCESS) &&
    !["exponential", "resampled"].includes(model.errors.kind);
  return isPapers ? model : { ...model, process };
}

function checkModerate(option: string, factor: number): number {
  if (checkPositive(option, factor) > LARGEST_CHANGE)
    throw new InputError(`'${option}' must be at most ${LARGEST_CHANGE}, not ${factor}`);
  return factor;
}

function checkPair(option: string, values: readonly number[], meaning: string): [number, number] {
  if (values.length !== 2)
    throw new InputError(`'${option}' takes two numbers, ${meaning}, not ${values.length}`);
  return [checkFinite(option, values[0]), checkFinite(option, values[1])];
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

function checkErrors({
  errors = STUDY_DEFAULTS.errors,
  df,
  phi,
  innovations,
}: DataOptions): ErrorDistribution {
  if (innovations) return { kind: "resampled", innovations };
  const kind = checkChoice("errors", errors, ERROR_KINDS);
  if ((kind === "t") !== (df !== undefined)) throw new InputError("'errors: t' and 'df' need each other");
  if ((kind === "ar1") !== (phi !== undefined))
    throw new InputError("'errors: ar1' and 'phi' need each other");
  if (df !== undefined) {
    if (checkFinite("df", df) <= 2)
      throw new InputError(`'df' must exceed 2 for a finite variance, not ${df}`);
    if (df > 1e4) throw new InputError(`'df' must be at most 10000, not ${df}; use 'errors: gaussian'`);
    return { kind: "t", df };
  }
  if (phi === undefined) return { kind: kind === "exponential" ? kind : "gaussian" };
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

function checkRegressors({
  regressors: given = PAPER_PROCESS.regressors,
  period,
  garch,
}: DataOptions): Pick<Process, "regressors" | "period"> {
  const names = checkList("regressors", given, (name: string) =>
    checkChoice("regressors", name, [...REGRESSORS, "none"] as const),
  );
  if (names.includes("none") && names.length > 1)
    throw new InputError("'regressors: none' contradicts the other regressors");
  const regressors = names.filter((name) => name !== "none");
  const [season, harmonic] = [regressors.includes("season"), regressors.includes("harmonic")];
  if (season && harmonic) throw new InputError("'regressors' season and harmonic are collinear; choose one");
  if (garch !== undefined && !regressors.includes("garch"))
    throw new InputError("'garch' needs 'regressors: garch'");
  if (period === undefined) return { regressors, period: PAPER_PROCESS.period };
  if (!season && !harmonic)
    throw new InputError("'period' needs 'regressors: season' or 'regressors: harmonic'");
  if (season) checkCount("period", period, 2, MAX_SEASON);
  else if (checkModerate("period", period) <= 2)
    throw new InputError(`'period' must exceed 2 rows for a harmonic, not ${period}`);
  return { regressors, period };
}

function checkTerms(option: string, given: OneOrMany<number> = []): number[] {
  const terms = [given].flat().map((term) => checkFinite(option, term));
  if (terms.length > MAX_ARMA_TERMS)
    throw new InputError(`'${option}' takes at most ${MAX_ARMA_TERMS} terms, not ${terms.length}`);
  const huge = terms.find((term) => Math.abs(term) > LARGEST_CHANGE);
  if (huge !== undefined) throw new InputError(`'${option}' must lie within ±${LARGEST_CHANGE}, not ${huge}`);
  return terms;
}

function checkErrorProcess(options: DataOptions): ErrorProcess {
  const process = {
    errorAr: checkTerms("errorAr", options.errorAr),
    errorMa: checkTerms("errorMa", options.errorMa),
    errorGarch: options.errorGarch ? checkPair("errorGarch", options.errorGarch, "α and β") : null,
    outliers: options.outliers ? checkPair("outliers", options.outliers, "a fraction and a size") : null,
    noise: options.noise === undefined || options.noise === 0 ? 0 : checkModerate("noise", options.noise),
  };
  const { errorAr, errorMa, errorGarch, outliers } = process;
  if (options.errors === "ar1" && errorAr.length + errorMa.length > 0) {
    throw new InputError(
      "'errors: ar1' contradicts 'errorAr' and 'errorMa'; give its 'phi' to 'errorAr' instead",
    );
  }
  if (errorGarch && (Math.min(...errorGarch) < 0 || errorGarch[0] + errorGarch[1] >= 1)) {
    throw new InputError("'errorGarch' needs α ≥ 0, β ≥ 0 and α + β < 1, or the errors have no variance");
  }
  if (outliers && (outliers[0] <= 0 || outliers[0] >= 0.5)) {
    throw new InputError(`'outliers' needs a fraction strictly between 0 and 0.5, not ${outliers[0]}`);
  }
  if (outliers) checkModerate("outliers", outliers[1]);
  // The autoregression must be stationary alone: where a moving average cancels a bad root, rounding errors still grow.
  const arMemory = Math.max(armaMoments(errorAr, []).memory, armaMoments(errorAr, errorMa).memory);
  if (Math.max(arMemory, burnIn(process)) > MAX_BURN_IN) {
    const option = arMemory > MAX_BURN_IN ? "errorAr" : "errorGarch";
    throw new InputError(
      `'${option}' is not stationary, or so nearly that it remembers its start for over ${MAX_BURN_IN} rows`,
    );
  }
  return process;
}

export function checkChanges(
  { changeAt, change, spreadChange }: DataOptions,
  { garch, errorVariance, process }: DataModel,
): Design["change"][] {
  const what = change === undefined && spreadChange !== undefined ? "spreadChange" : "change";
  if ((changeAt === undefined) !== ((change ?? spreadChange) === undefined)) {
    throw new InputError(`'changeAt' and '${what}' need each other`);
  }
  if (changeAt === undefined) return [null];
  // The size of the regressor whose slope moves.
  const reach =
    process?.given && process.regressors.length === 0
      ? process.given.reduce((largest, [first]) => Math.max(largest, Math.abs(first)), 0)
      : 1 + Math.sqrt(meanVolatility(garch));
  const changes = checkList("change", listChanges(change ?? [0, 0]), checkChange, MAX_CHANGES);
  checkList("change", changes.map(String), String);
  const times = checkList("changeAt", changeAt, (at) => checkCount("changeAt", at, 1, MAX_ROWS), 100);
  return times.flatMap((at) => changes.map((by) => ({ at, by })));

  function checkChange(by: readonly number[]): [number, number] {
    const [intercept, slope] = checkPair("change", by, "the moves of the intercept and the slope");
    if (slope !== 0 && process?.regressors.length === 0 && !process.given)
      throw new InputError("'change' moves a slope, and the model has no regressor");
    const size = Math.abs(intercept) + Math.abs(slope) * reach;
    if (size > LARGEST_CHANGE * Math.sqrt(errorVariance)) {
      throw new InputError(`'change' must be within ${LARGEST_CHANGE} standard deviations of the errors`);
    }
    return [intercept, slope];
  }
}

/** One change or several, as a list of them. */
export function listChanges(change: NonNullable<DataOptions["change"]>): (readonly number[])[] {
  const items = [change].flat() as unknown[];
  return (items.some(Array.isArray) ? items.map((item) => [item].flat()) : [items]) as number[][];
}
