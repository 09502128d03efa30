// The date, direction and size of a change in a slope, from a regression on the rows since it. The sum cannot
// give them: a change of one slope moves the level too, and shows in the sums of correlated regressors.
import type { ScoredRow } from "../model/residuals.ts";
import { type ChangeEstimate, PLAUSIBLE } from "./change.ts";
import { emptyFit, type RecursiveFit, rotateIn, slopesOf } from "./recursive-fit.ts";
import type { Fit } from "./regression.ts";

/** The latest monitored rows, in a ring: for each the regressors' deviations, then the residual of the training fit. */
export interface RecentRows {
  capacity: number;
  values: number[];
}

/** What the regression needs of a monitor. */
export interface SlopeEvidence {
  fit: Fit;
  recent: RecentRows;
  monitored: number;
  /** The standard deviation and the autocorrelation of the training residuals. */
  deviation: number;
  persistence: number;
}

/** Twice the training rows pin down any change that can raise an alarm. */
const CAPACITY = { perTrainingRow: 2, min: 200, max: 2000 };

/** The work grows with their square, for each of their sums. With more, the mean score gives the size. */
const MAX_REGRESSORS = 30;

/** Rows beyond the number of coefficients: with the first a slope is worth giving, and with the second it is final. */
const SPARE_ROWS = { least: 3, enough: 20 };

export function startRecentRows(train: number, regressors: number): RecentRows | null {
  const capacity = Math.min(Math.max(CAPACITY.perTrainingRow * train, CAPACITY.min), CAPACITY.max);
  return regressors > MAX_REGRESSORS ? null : { capacity, values: [] };
}

export function keepRow(
  { capacity, values }: RecentRows,
  { deviations, residual }: ScoredRow,
  k: number,
): void {
  let at = ((k - 1) % capacity) * (deviations.length + 1);
  for (let i = 0; i < deviations.length; i++) values[at++] = deviations[i];
  values[at] = residual;
}

/** An estimate from few rows is made again 1, 2, 4, … rows after the alarm, until it has had enough. */
export function isDueAgain(sinceAlarm: number, rowsAtAlarm: number, regressors: number): boolean {
  const isPowerOfTwo = Number.isInteger(Math.log2(sinceAlarm));
  return isPowerOfTwo && rowsAtAlarm + (sinceAlarm >> 1) <= regressors + SPARE_ROWS.enough;
}

/** Calls `visit` for each kept row from the latest back to `first`, with the fit to the rows from that one on. */
function fitBackwards(
  { fit, recent, monitored, deviation }: SlopeEvidence,
  first: number,
  visit: (row: number, deviations: Float64Array, residual: number, recursive: number) => void,
): RecursiveFit {
  const width = fit.slopes.length;
  const units = fit.slopes.map(
    (_, i) =>
      recent.values.reduce(
        (unit, value, at) => (at % (width + 1) === i ? Math.max(unit, Math.abs(value)) : unit),
        0,
      ) || 1,
  );
  const since = emptyFit(units);
  const deviations = new Float64Array(width);
  for (let row = monitored; row >= first; row--) {
    const at = ((row - 1) % recent.capacity) * (width + 1);
    for (let i = 0; i < width; i++) deviations[i] = recent.values[at + i];
    const residual = recent.values[at + width] / deviation;
    visit(row, deviations, residual, rotateIn(since, deviations, residual));
  }
  return since;
}

/** For each first row from `oldest` to `stop`, the squares that new coefficients from there on would explain. */
function weighDates(evidence: SlopeEvidence, oldest: number, stop: number): number[] {
  const gains = new Array<number>(stop - oldest + 1);
  let gain = 0;
  fitBackwards(evidence, oldest, (row, _, residual, recursive) => {
    // A row that raises the rank is fitted exactly, and pays Akaike's 2 for that.
    gain += residual ** 2 - (Number.isNaN(recursive) ? 2 : recursive ** 2);
    if (row <= stop) gains[row - oldest] = gain;
  });
  return gains;
}

/** The change in one slope, from the rows from `first` on. */
function slopeSince(evidence: SlopeEvidence, regressor: number, first: number): number {
  const { fit, monitored, deviation } = evidence;
  let [products, squares] = [0, 0];
  const since = fitBackwards(evidence, first, (_, deviations, residual) => {
    const x = deviations[regressor] + fit.regressorMeans[regressor];
    products += x * residual;
    squares += x * x;
  });
  const isDetermined =
    monitored - first >= fit.slopes.length + SPARE_ROWS.least && since.pivots[regressor + 1] > 0;
  // Until the rows can tell the coefficients apart, take it that nothing else has changed.
  return deviation * (isDetermined ? slopesOf(since)[regressor] : products / squares);
}

/** Improves on `bySum`, the estimate from the sum that raised an alarm at `stop`. */
export function estimateSlopeChange(
  evidence: SlopeEvidence,
  regressor: number,
  stop: number,
  bySum: ChangeEstimate,
): ChangeEstimate {
  const { recent, monitored, persistence } = evidence;
  const oldest = Math.max(monitored - recent.capacity + 1, 1);
  const gains = weighDates(evidence, oldest, stop);
  const best = Math.max(...gains);
  // Autocorrelation inflates the squares that an intercept explains by chance.
  const least = best - PLAUSIBLE * Math.max((1 + persistence) / (1 - persistence), 1);
  const isPlausible = (gain: number): boolean => gain >= least;
  const reachesBack = isPlausible(gains[0]) && bySum.fromRow < oldest;
  const { row, fromRow, toRow } =
    reachesBack && bySum.row < oldest
      ? bySum
      : {
          row: oldest + gains.indexOf(best),
          fromRow: reachesBack ? bySum.fromRow : oldest + gains.findIndex(isPlausible),
          toRow: oldest + gains.findLastIndex(isPlausible),
        };
  const shift = slopeSince(evidence, regressor, Math.max(row, oldest));
  if (!Number.isFinite(shift) || !Number.isFinite(best)) return bySum;
  return { row, fromRow, toRow, direction: shift < 0 ? "down" : "up", shift };
}
