// Serial correlation in what is summed, which changes the variance of the sum but not its plain scale.
import { autocorrelations, normalise, persistence, prewhiten } from "../../model/moments.ts";
import { RESIDUAL_KINDS } from "../../model/residuals.ts";
import type { Variance } from "../scale.ts";
import type { MonitorSettings } from "../settings.ts";
import {
  type Check,
  type Diagnostic,
  describeScores,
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

const COSINE_REMEDY = { variance: "cosine", lags: null };

/** For the plain scale, which is Bartlett's with no lags. */
function checkShortScale(sum: TrainedSum, settings: MonitorSettings): Diagnostic | null {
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

function checkCosineScale(sum: TrainedSum): Diagnostic | null {
  const phi = persistence(sum.z);
  if (phi > UNIT_ROOT) {
    const rest =
      " almost as a random walk is, so false alarms may be more likely than asked for; 'transform: diff' monitors the steps instead";
    return found(sum, autocorrelations(sum.z, 1)[0], 1, rest, { transform: "diff" });
  }
  const lasting = memoryBeyond(sum.z, phi);
  const rest =
    " even after prewhitening, so false alarms may be more likely than asked for; only a longer 'train' or a regressor for the slow movement mends that";
  return lasting && found(sum, lasting.largest, lasting.lag, rest, null);
}

const BY_SCALE: Record<Variance, (sum: TrainedSum, settings: MonitorSettings) => Diagnostic | null> = {
  plain: checkShortScale,
  bartlett: checkShortScale,
  cosine: checkCosineScale,
};

const isSpread = ({ residuals }: TrainedSum): boolean => RESIDUAL_KINDS[residuals].subject === "spread";

export const checkAutocorrelation: Check = ({ settings, sums }) =>
  firstFinding(
    sums.filter((sum) => !isSpread(sum)),
    (sum) => BY_SCALE[settings.variance](sum, settings),
  );

function adviseOnVolatility(settings: MonitorSettings): [advice: string, remedy: Diagnostic["remedy"]] {
  if (settings.residuals.includes("squared") || robustChangesScale(settings))
    return ["'robust' with 'residuals: absolute' mends most of that", spreadRemedy(settings)];
  return settings.variance === "cosine"
    ? ["only a longer 'train' mends that", null]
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
