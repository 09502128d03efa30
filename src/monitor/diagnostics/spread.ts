// What a monitor of the level is blind to: residuals that grow or shrink, and, under differences, a single jump.
// The spread is measured by the moving range |eₜ − eₜ₋₁|, to which a shift of the level adds only one value.
import { laggedProduct, largestMagnitude, mean, rescale } from "../../model/moments.ts";
import { RESIDUAL_KINDS } from "../../model/residuals.ts";
import { canTakeLogs, type Diagnostic, describeRemedy, type Evidence, figure } from "./diagnostic.ts";

export interface Spread {
  /** The mean moving range in training, and the variance of one over its square. */
  usual: number;
  relativeVariance: number;
  /** The same mean over the latest rows. */
  recent: number;
  /** The mean response in training and over the latest rows. Null where logs cannot be advised. */
  response: { usual: number; recent: number } | null;
  /** Under differences: what a residual must pass to be a jump, and the largest so far with its monitored row. */
  jump: { limit: number; size: number; row: number } | null;
}

/** One moving range counts for at most this many means, so that an outlier is no change of the spread. */
const MAX_RANGE = 4;
/** The latest rows weigh as this many would, or as an eighth of all monitored rows if that is more. */
const MIN_WINDOW = 20;
/** The spread must have doubled or halved, and its logarithm moved by this many standard errors. */
const MIN_RATIO = 2;
const MIN_SCORE = 3.3;
/** Neighbouring ranges share a row. For normal residuals that makes their mean vary this much more. */
const OVERLAP = 1.45;
const NORMAL_RELATIVE_VARIANCE = Math.PI / 2 - 1;
/** A jump passes this many mean absolute training residuals, and this many times the largest. */
const JUMP = { means: 12, largest: 2 };

const windowAt = (k: number): number => Math.max(MIN_WINDOW, k / 8);

/** Null unless the level is monitored and the spread is not. `levels` are the training residuals of the fit in use. */
export function startSpread(
  evidence: Pick<Evidence, "settings" | "model" | "y">,
  levels: Float64Array | undefined,
): Spread | null {
  if (!levels || evidence.settings.residuals.some((kind) => RESIDUAL_KINDS[kind].subject === "spread"))
    return null;
  const all = levels.subarray(1).map((level, row) => Math.abs(level - levels[row]));
  const limit = MAX_RANGE * mean(all);
  const ranges = all.map((range) => Math.min(range, limit));
  const usual = mean(ranges);
  if (!(usual > 0)) return null;
  const variance = laggedProduct(rescale(ranges, usual, usual), 0) / ranges.length;
  const response = mean(evidence.y);
  const jump = (): number =>
    Math.max(JUMP.means * mean(levels.map(Math.abs)), JUMP.largest * largestMagnitude(levels));
  return {
    usual,
    relativeVariance: Math.max(variance, NORMAL_RELATIVE_VARIANCE),
    recent: usual,
    response: canTakeLogs(evidence) ? { usual: response, recent: response } : null,
    jump: evidence.model.diff ? { limit: jump(), size: 0, row: 0 } : null,
  };
}

/** Takes in monitored row k: its response, its residual and the residual before. */
export function followSpread(spread: Spread, k: number, y: number, level: number, before: number): void {
  const weight = 1 / windowAt(k);
  const range = Math.min(Math.abs(level - before), MAX_RANGE * Math.max(spread.usual, spread.recent));
  spread.recent += weight * (range - spread.recent);
  const { response, jump } = spread;
  if (response) response.recent += weight * (y - response.recent);
  if (y <= 0) spread.response = null;
  if (jump && Math.abs(level) > Math.max(jump.limit, Math.abs(jump.size))) [jump.size, jump.row] = [level, k];
}

/** @param changedAt the first row of a change that has raised an alarm. A jump from there on has been seen. */
export function diagnoseSpread(
  spread: Spread,
  train: number,
  monitored: number,
  kinds: string[],
  changedAt: number,
): Diagnostic[] {
  const { usual, recent, relativeVariance, response, jump } = spread;
  const found: Diagnostic[] = [];
  const value = recent / usual;
  // An exponential window of w rows has the variance of a mean of 2w.
  const error = Math.sqrt(OVERLAP * relativeVariance * (1 / train + 1 / (2 * windowAt(monitored))));
  if (Math.abs(Math.log(value)) > Math.max(Math.log(MIN_RATIO), MIN_SCORE * error)) {
    // Logs help where the level has moved the same way, by a fair part as much.
    const followsLevel =
      response !== null && Math.log(response.recent / response.usual) / Math.log(value) > 0.25;
    const remedy = followsLevel ? { transform: "log" } : { residuals: [...new Set([...kinds, "absolute"])] };
    const harm = value > 1 ? "the false-alarm rate is not the one asked for" : "true alarms come late";
    const use = followsLevel ? "allows for a spread that follows the level" : "monitors the spread too";
    const message = `the spread has left the training range (the latest residuals vary ${figure(value)} times as much), so ${harm}; ${describeRemedy(remedy)} ${use}`;
    found.push({ kind: "changing-spread", value, message, remedy });
  }
  if (jump && jump.row > 0 && jump.row < changedAt) {
    const message = `the series jumped by ${figure(jump.size)} at monitored row ${jump.row}, far more than in any training row; this monitor watches the differences between rows, where a single jump need not raise an alarm`;
    found.push({ kind: "jump", value: jump.size, message, remedy: null });
  }
  return found;
}
