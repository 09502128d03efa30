// Serial correlation in what is summed, which changes the variance of the sum but not its plain scale.
import { DETECTOR_DEFINITIONS } from "../../model/detectors.ts";
import { autocorrelations, laggedProduct, normalise, persistence, prewhiten } from "../../model/moments.ts";
import { RESIDUAL_KINDS } from "../../model/residuals.ts";
import { automaticCosines, cosineVariance, type Variance } from "../scale.ts";
import type { MonitorSettings } from "../settings.ts";
import {
  type Check,
  type Diagnostic,
  describeRemedy,
  describeScores,
  differencing,
  type Evidence,
  figure,
  firstFinding,
  type TrainedSum,
} from "./diagnostic.ts";
import { spreadRemedy } from "./tails.ts";

/** In standard errors: a two-sided test at 1 %, and one-sided ones a little stricter, for their skewness. */
const LAG_ONE_Z = 2.58;
const POOLED_Z = 2.9;

/** A long-run variance this many times its estimate takes a rate of 5 % to about 8 %. */
const MIN_INFLATION = 1.2;

/** Beyond this, prewhitening falls short of a random walk, and the cosine scale with it. */
const UNIT_ROOT = 0.95;

/** The 5 % points of n (1 − Σφ) for a random walk, with an intercept and with a trend too (Dickey and Fuller 1979). */
const DICKEY_FULLER = { level: 14, trend: 21 };
/** So few rows can rule out nothing that Σφ must also pass this. */
const NEAR_WALK = 0.85;

/**
 * A few rows add up to more than a long-run scale allows if its square is below this part of their variance. That
 * takes a rate of 5 % to about 10 %: soon for short windows, and much later for a boundary that grows from √m.
 */
const CANCELLING = { windows: 0.25, boundary: 0.06 };
/** The first autocorrelation must then be negative too, by this many standard errors. */
const CANCELLING_Z = 2;

/**
 * The first autocorrelations with Bartlett's weights, which finds a weak but lasting memory. For
 * independent values each has mean −1/n and variance 1/n. 1 + 2 × the sum is the variance's inflation.
 */
function lastingMemory(z: Float64Array, firstLag = 1): { largest: number; lag: number } | null {
  const n = z.length;
  const correlations = autocorrelations(z, Math.min(Math.floor(n / 5), 10)).slice(firstLag - 1);
  let [sum, variance] = [0, 0];
  for (const [index, correlation] of correlations.entries()) {
    const weight = 1 - index / correlations.length;
    sum += weight * (correlation + 1 / n);
    variance += (weight * weight) / n;
  }
  if (sum < POOLED_Z * Math.sqrt(variance) || 1 + 2 * sum < MIN_INFLATION) return null;
  const largest = Math.max(...correlations);
  return { largest, lag: correlations.indexOf(largest) + firstLag };
}

/** What an AR(1) leaves. Its first lag says little: a cycle makes it positive, and hidden memory negative. */
function memoryBeyond(z: Float64Array, phi: number): ReturnType<typeof lastingMemory> {
  return lastingMemory(normalise(prewhiten(z, phi)), 2);
}

/** An AR(1)'s long-run variance, over what Bartlett's estimator with this bandwidth makes of it. */
function inflation(phi: number, lags: number): number {
  let estimated = 1;
  for (let lag = 1; lag <= lags; lag++) estimated += 2 * (1 - lag / (lags + 1)) * phi ** lag;
  return (1 + phi) / (1 - phi) / estimated;
}

function found(
  sum: TrainedSum,
  value: number,
  lag: number,
  rest: string,
  remedy: Diagnostic["remedy"],
): Diagnostic {
  const message = `${describeScores(sum)} are autocorrelated (${figure(value)} at lag ${lag})${rest}`;
  return { kind: "autocorrelation", value, message, remedy };
}

/** A scale that was asked for wins over `robust`. With a recursive fit and clipping, it is all that `robust` would add. */
function robustChangesScale({ variance, fit, clip }: MonitorSettings): boolean {
  return variance === "plain" && (fit === "fixed" || clip === null);
}

const ONLY_LONGER = "only more training rows or a regressor for the slow movement mends that";
const COSINE_REMEDY = { variance: "cosine", lags: null };

/** Whether successive scores cancel so well that the cosine scale is too small for a short sum of them. */
function cancels({ z, plan }: TrainedSum, { detector }: MonitorSettings): boolean {
  const n = z.length;
  if ((autocorrelations(z, 1)[0] + 1 / n) * Math.sqrt(n) > -CANCELLING_Z) return false;
  const cosines = plan.variance === "cosine" ? plan.degreesOfFreedom : Math.max(automaticCosines(n), 1);
  const hasWindows = detector.some((name) => DETECTOR_DEFINITIONS[name].needsRobust);
  return (
    n * cosineVariance(z, cosines) < CANCELLING[hasWindows ? "windows" : "boundary"] * laggedProduct(z, 0)
  );
}

/** For the plain scale, which is Bartlett's with no lags. */
function checkShortScale(sum: TrainedSum, { settings }: Evidence): Diagnostic | null {
  const { z, plan } = sum;
  const canBeRobust =
    robustChangesScale(settings) && settings.residuals.every((kind) => RESIDUAL_KINDS[kind].clip !== null);
  const [advice, remedy] = canBeRobust
    ? ["'robust' allows for that", { robust: true }]
    : ["'variance: cosine' allows for that", COSINE_REMEDY];
  const [r] = autocorrelations(z, 1);
  const ratio = inflation(r, plan.lags ?? 0);
  const moreLikely = `, so false alarms are more likely than asked for; ${advice}`;
  if (Math.abs(r + 1 / z.length) * Math.sqrt(z.length) > LAG_ONE_Z) {
    if (ratio > MIN_INFLATION) return found(sum, r, 1, moreLikely, remedy);
    if (ratio < 1 / MIN_INFLATION && !plan.lags) {
      const rarer = ", so false alarms are rarer than asked for and true ones late";
      return cancels(sum, settings)
        ? found(sum, r, 1, rarer, null)
        : found(sum, r, 1, `${rarer}; ${advice}`, remedy);
    }
  }
  // Bartlett's scale copes with what one lag explains.
  const lasting = plan.lags ? memoryBeyond(z, r) : lastingMemory(z);
  return lasting && found(sum, lasting.largest, lasting.lag, moreLikely, remedy);
}

function checkRandomWalk(sum: TrainedSum, { model }: Evidence): Diagnostic | null {
  if (persistence(sum.z) <= UNIT_ROOT) return null;
  const remedy = differencing(model);
  const advice = remedy ? `${describeRemedy(remedy)} monitors the steps instead` : ONLY_LONGER;
  const rest = ` almost as a random walk is, so false alarms may be more likely than asked for; ${advice}`;
  return found(sum, autocorrelations(sum.z, 1)[0], 1, rest, remedy);
}

/** Lags that add up to about 1 leave clean residuals. But a walk keeps each large move, and that passes for a step. */
export const checkWalkingLags: Check = ({ lagSum, sums, model, y }) => {
  if (lagSum === null || lagSum < NEAR_WALK || !sums.some(({ residuals }) => residuals === "plain"))
    return null;
  if (y.length * (1 - lagSum) > DICKEY_FULLER[model.trend ? "trend" : "level"]) return null;
  const remedy = differencing(model);
  const advice = remedy ? `${describeRemedy(remedy)} monitors the steps instead` : ONLY_LONGER;
  const message = `the lags' coefficients add up to ${figure(lagSum)}, so the series may be a random walk, in which one large move can raise a false alarm; ${advice}`;
  return { kind: "autocorrelation", value: lagSum, message, remedy };
};

function checkCancelling(sum: TrainedSum, { settings, model }: Evidence): Diagnostic | null {
  if (!cancels(sum, settings)) return null;
  const remedy = { variance: "plain", cosines: null };
  const cause = model.diff ? ", as the differences of a series that needs none are" : "";
  const rest = `${cause}, so the scale is too small for a few rows and false alarms may be far more likely than asked for; 'variance: plain' errs on the safe side`;
  return found(sum, autocorrelations(sum.z, 1)[0], 1, rest, remedy);
}

function checkCosineScale(sum: TrainedSum): Diagnostic | null {
  const phi = persistence(sum.z);
  const lasting = memoryBeyond(sum.z, phi);
  const rest = ` in a way that the scale cannot allow for, so false alarms may be more likely than asked for; ${ONLY_LONGER}`;
  return lasting && found(sum, lasting.largest, lasting.lag, rest, null);
}

const BY_SCALE: Record<Variance, (sum: TrainedSum, evidence: Evidence) => Diagnostic | null> = {
  plain: checkShortScale,
  bartlett: checkShortScale,
  cosine: checkCosineScale,
};

const isSpread = ({ residuals }: TrainedSum): boolean => RESIDUAL_KINDS[residuals].subject === "spread";

function checkMemory(sum: TrainedSum, evidence: Evidence): Diagnostic | null {
  const { settings, residuals, x } = evidence;
  const check = BY_SCALE[settings.variance];
  const extreme =
    settings.variance === "cosine" && (checkRandomWalk(sum, evidence) ?? checkCancelling(sum, evidence));
  if (extreme) return extreme;
  const inSum = check(sum, evidence);
  if (!inSum || settings.fit === "fixed" || sum.coefficient !== null || x[0].length === 0) return inSum;
  // A recursive fit's first forecasts rest on few rows, and their errors can come in runs although the model's do
  // not. So the least-squares residuals must show the memory too, and give the figure.
  return check({ ...sum, z: residuals }, evidence);
}

export const checkAutocorrelation: Check = (evidence) =>
  firstFinding(
    evidence.sums.filter((sum) => !isSpread(sum)),
    (sum) => checkMemory(sum, evidence),
  );

function adviseOnVolatility(settings: MonitorSettings): [advice: string, remedy: Diagnostic["remedy"]] {
  if (settings.residuals.includes("squared"))
    return ["'robust' with 'residuals: absolute' mends most of that", spreadRemedy(settings)];
  if (robustChangesScale(settings)) return ["'robust' mends most of that", spreadRemedy(settings)];
  return settings.variance === "cosine"
    ? ["only more training rows mend that", null]
    : ["'variance: cosine' mends most of that", COSINE_REMEDY];
}

export const checkVolatility: Check = ({ settings, sums }) =>
  firstFinding(sums.filter(isSpread), ({ residuals, scores }) => {
    // The autocorrelations of squares are ruled by a few large ones, so take their roots.
    const lasting = lastingMemory(normalise(residuals === "squared" ? scores.map(Math.sqrt) : scores));
    if (!lasting) return null;
    const [advice, remedy] = adviseOnVolatility(settings);
    return {
      kind: "volatility",
      value: lasting.largest,
      message: `the size of the training residuals comes in bursts (autocorrelation ${figure(lasting.largest)} at lag ${lasting.lag}), so false alarms about the spread are more likely than asked for; ${advice}`,
      remedy,
    };
  });
