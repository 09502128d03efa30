// Serial correlation in what is summed, which changes the variance of the sum but not its plain scale.
import { autocorrelations, normalise, persistence, prewhiten } from "../../model/moments.ts";
import { RESIDUAL_KINDS } from "../../model/residuals.ts";
import type { Variance } from "../scale.ts";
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
      const rest = `, so false alarms are rarer than asked for and true ones late; ${advice}`;
      return found(sum, r, 1, rest, remedy);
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
  const walk = settings.variance === "cosine" ? checkRandomWalk(sum, evidence) : null;
  if (walk) return walk;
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
