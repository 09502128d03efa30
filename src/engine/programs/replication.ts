// A replication's data and scores, as constants and parameters for the study and calibration kernels.
// Residuals depend neither on the true coefficients nor on units, so the kernels work with errors of variance 1.
import { type Design, meanVolatility, PAPER_PROCESS } from "../../model/design.ts";
import { armaMoments, burnIn } from "../../model/error-processes.ts";
import { GROSS } from "../../model/gross.ts";
import { MAX_PERSISTENCE } from "../../model/moments.ts";
import { countParameters, REGRESSOR_PROCESSES, type Regressor } from "../../model/regressor-processes.ts";
import { innovationTransform, outlierCutOff, PARTS, streamOf } from "../../model/replication.ts";
import { RECENT_MEAN_RATE, RESIDUAL_KINDS, type Residuals } from "../../model/residuals.ts";
import { DISPLACED } from "../../monitor/net-response.ts";
import type { ScalePlan, Variance } from "../../monitor/scale.ts";
import type { MonitorSettings } from "../../monitor/settings.ts";
import { tabulate } from "../../random/knots.ts";
import { hasKernel } from "./detectors.ts";
import type { Model } from "./layouts/replications.ts";
import { maskOf, roundUp } from "./program.ts";
import type { Constants, Values } from "./struct.ts";

/** What the kernels have, beside every shared regressor. A study of anything else runs through `Monitor`. */
const IN_KERNELS: readonly (Residuals | Variance | Regressor)[] = [
  ...(["plain", "squared", "absolute", "slopes"] as const),
  ...(["plain", "bartlett", "cosine"] as const),
  ...(["garch", "gaussian", "walk"] as const),
];

export function kernelsHave({ detector, residuals, variance }: MonitorSettings, design: Design): boolean {
  return (
    detector.every(hasKernel) &&
    [...residuals, variance, ...randomRegressors(design)].every((name) => IN_KERNELS.includes(name))
  );
}

/** Of several slopes, a study follows the first, which is the one that a change moves. */
export interface ChannelPlan extends ScalePlan {
  residuals: Residuals;
  clip: number | null;
}

/** The data, and how they are scored. The channels are in the order of the counts. */
export interface ScoredDesign extends Design {
  recursive: boolean;
  channels: ChannelPlan[];
}

type ModelValues = Values<keyof typeof Model.fields>;

function randomRegressors({ process = PAPER_PROCESS }: Design): Regressor[] {
  return process.regressors.filter((name) => REGRESSOR_PROCESSES[name].random);
}

function arTerms({ errors, process = PAPER_PROCESS }: Design): number[] {
  return errors.kind === "ar1" ? [errors.phi] : process.errorAr;
}

/** The masks have a bit for each random regressor. */
export function dataConstants(design: Design): Constants {
  const { errors, process = PAPER_PROCESS } = design;
  const random = randomRegressors(design);
  const own = random.length + (process.ar ?? 0);
  return {
    DATA_STREAM: streamOf(PARTS.paired),
    BURN_IN_STREAM: streamOf(PARTS.burnIn),
    RESAMPLING_STREAM: streamOf(PARTS.resampling),
    OUTLIER_STREAM: streamOf(PARTS.outliers),
    NOISE_STREAM: streamOf(PARTS.noise),
    SHARED: countParameters(process) - own,
    OWN: own,
    CARRIED: own + 1,
    RANDOM: random.length,
    RESPONSE_LAGS: process.ar ?? 0,
    FIRST_IS_RANDOM: random.length > 0 && random[0] === process.regressors[0],
    GARCH: maskOf(random, (name) => name === "garch"),
    WALK: maskOf(random, (name) => name === "walk"),
    BURN_IN: burnIn(process),
    TRANSFORMED: innovationTransform(errors) !== null,
    RESAMPLED: errors.kind === "resampled" ? errors.innovations.length : 0,
    GARCH_ERRORS: process.errorGarch !== null,
    OUTLIERS: process.outliers !== null,
    AR_TERMS: arTerms(design).length,
    MA_TERMS: process.errorMa.length,
    NOISY: process.noise > 0,
  };
}

/** The table that the innovations come from. */
export function innovationTable({ errors }: Design): number[] {
  if (errors.kind === "resampled") return errors.innovations;
  const transform = innovationTransform(errors);
  return transform ? tabulate(transform) : [0];
}

function regressorModel(design: Design): ModelValues {
  const { garch, errorVariance, change, process = PAPER_PROCESS } = design;
  const [intercept, slope] = change?.by ?? [0, 0];
  const deviation = Math.sqrt(errorVariance);
  // The kernels' garch regressor is (x − 1)/√(mean volatility).
  const unitOf = (name: Regressor): number => (name === "garch" ? Math.sqrt(meanVolatility(garch)) : 1);
  const [first] = process.regressors;
  return {
    shock: garch[1] / meanVolatility(garch),
    memory: garch[2],
    regressors: randomRegressors(design).map((name) => ({
      stream: streamOf(PARTS.regressors + process.regressors.indexOf(name)),
      loading: unitOf(name) / deviation,
    })),
    shift: (intercept + (first === "garch" ? slope : 0)) / deviation,
    slope: (slope * unitOf(first)) / deviation,
    spread: process.spreadChange - 1,
  };
}

/** Each filter of `model/error-processes.ts` divides by its own standard deviation. Here that is done once. */
function errorModel(design: Design): ModelValues {
  const { errors, process = PAPER_PROCESS } = design;
  const { errorAr, errorMa, errorGarch, outliers, noise } = process;
  const ofOutliers = outliers ? 1 + outliers[0] * (outliers[1] ** 2 - 1) : 1;
  const first = 1 / Math.sqrt(ofOutliers * armaMoments(errorAr, errorMa).variance * (1 + noise));
  return {
    errorShock: errorGarch?.[0],
    errorMemory: errorGarch?.[1],
    outlierScore: outliers ? outlierCutOff(outliers[0]) : 0,
    outlierSize: outliers?.[1],
    firstInnovation: first,
    innovation: errors.kind === "ar1" ? first * Math.sqrt(1 - errors.phi ** 2) : first,
    noise: Math.sqrt(noise / (1 + noise)),
    ar: arTerms(design),
    ma: errorMa,
  };
}

/** The m of the boundary: that of the levels, and that of `slopes` if a recursive fit makes it another. */
export function boundaryTrains({ channels }: ScoredDesign): number[] {
  return [...new Set(channels.map(({ train }) => train))];
}

/** The masks have a bit for each channel. */
export function scoreConstants(design: ScoredDesign): Constants {
  const { channels, recursive, lags, process } = design;
  const ofKind = (kind: Residuals): number => maskOf(channels, ({ residuals }) => residuals === kind);
  const clipped = channels[0].clip !== null;
  return {
    CHANNELS: channels.length,
    PLAIN: ofKind("plain"),
    SQUARED: ofKind("squared"),
    ABSOLUTE: ofKind("absolute"),
    SLOPES: ofKind("slopes"),
    RECURSIVE: recursive,
    CLIPPED: clipped,
    // The response net of the other regressors matters only to a recursive fit and to the gross rule.
    NET: Boolean(process?.ar) && (recursive || clipped),
    LENGTHS: boundaryTrains(design).length,
    SECOND_LENGTH: maskOf(channels, ({ train }) => train !== channels[0].train),
    RING: lags ? roundUp(lags + 1, 8) : 0,
  };
}

/** What the estimators of `monitor/scale.ts` divide their sums of squares by. */
function divisorOf({ variance, train, lags, degreesOfFreedom }: ScalePlan): number {
  if (variance === "cosine") return ((train - 1) * degreesOfFreedom) / 2;
  return lags === null ? degreesOfFreedom : train * (lags + 1);
}

export function cosinesOf({ variance, degreesOfFreedom }: ScalePlan): number {
  return variance === "cosine" ? degreesOfFreedom : 0;
}

/** @param cosineTables where each channel's table of cosines starts, if the kernel reads one. */
export function modelOf(design: ScoredDesign, cosineTables: number[] = []): ModelValues {
  const { train, horizon, lags, recursive, channels, process = PAPER_PROCESS } = design;
  const slopes = countParameters(process) - 1;
  const [levels, fitted] = recursive ? [train - slopes, 2] : [train, slopes + 2];
  return {
    train,
    horizon,
    unchanged: design.change ? design.change.at - 1 : horizon,
    lags: lags ?? 0,
    ...regressorModel(design),
    ...errorModel(design),
    optimism: Math.sqrt((levels + fitted) / Math.max(levels - fitted, 1)),
    netCount: recursive ? levels + (process.ar ?? 0) : train,
    maxPersistence: MAX_PERSISTENCE,
    recentMeanRate: RECENT_MEAN_RATE,
    grossRows: GROSS.rows,
    grossMeans: GROSS.means,
    ...DISPLACED,
    channels: channels.map((channel, index) => ({
      count: channel.train,
      clip: channel.clip ?? 0,
      divisor: divisorOf(channel),
      cosines: cosinesOf(channel),
      cosineTable: cosineTables[index],
      shortestWindow: RESIDUAL_KINDS[channel.residuals].shortestWindow ?? 1,
    })),
  };
}
