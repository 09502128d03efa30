// Why a series has no results, in words.
import { InputError } from "../../base/errors.ts";
import { counted } from "../../base/wording.ts";
import { formatLabel } from "../../data/index.ts";
import { type FailedSeries, isMonitored, type SeriesResult } from "../contract/result-types.ts";
import { startingRows } from "../contract/term-options.ts";
import type { Context } from "../panel/context.ts";
import type { Group } from "../panel/group.ts";
import { describeSeries, type Series } from "../panel/series.ts";
import { unpack } from "../rows/held-rows.ts";
import { showLabel } from "../rows/span.ts";
import { trainingPeriod } from "../rows/training-period.ts";

/** How many rows a group lost and why, to follow a complaint that it has too few. */
function lostRows({ dropped }: Group, { settings }: Context): string {
  const starting = startingRows(settings);
  const causes = [...(dropped ?? [])].sort(([, one], [, other]) => other - one);
  return [
    ...causes.map(([cause, rows]) => `; ${counted(rows, "row")} dropped for ${cause}`),
    starting > 0
      ? `; the first ${starting === 1 ? "row only starts" : `${starting} rows only start`} the lags and differences`
      : "",
  ].join("");
}

function shortfall({ state }: Group, { settings, index }: Context): string {
  const rows = state.opening ? unpack(state.opening, settings.factor.length) : [];
  if (rows.length === 0) return "too few rows: none is left to train on";
  const last = formatLabel(index.kind, rows[rows.length - 1].label);
  const { count } = trainingPeriod(settings, index, rows[0].key, () => {});
  return count === null
    ? `nothing left to monitor: the rows end at ${last}, within 'train' ${settings.train}`
    : `too few rows: 'train' asks for ${count}, and there are only ${Math.max(rows.length - startingRows(settings), 0)}, up to ${last}`;
}

/**
 * Null for a series that has results.
 *
 * @param mayGoOn whether more rows may yet come, as they may to a state.
 */
export function findFailure(
  context: Context,
  group: Group,
  series: Series,
  mayGoOn: boolean,
): FailedSeries | null {
  const { halted, opening, seen, training, monitoring } = group.state;
  const failure = (error: string, pending = false): FailedSeries => ({ ...series.name, error, pending });
  const withLosses = (error: string): string => error + lostRows(group, context);
  if (halted === null && opening === null && seen === null) {
    return failure(withLosses(`too few training rows: none lies within 'train' ${context.settings.train}`));
  }
  const problem = halted?.problem ?? series.state.error;
  if (problem !== null) {
    const alarm = showLabel(context.index.kind, series.firstAlarm);
    const earlier = alarm === null ? "" : ` (before that, an alarm at ${alarm})`;
    return failure(problem.startsWith("too few") ? withLosses(problem) : problem + earlier);
  }
  if (opening !== null) return failure(withLosses(shortfall(group, context)), mayGoOn && opening.count > 0);
  if (monitoring.rows > 0 || mayGoOn) return null;
  return failure(
    seen?.lastKey === training.to || typeof training.to === "string"
      ? withLosses(
          `nothing left to monitor: 'train' ${context.settings.train} takes all ${training.rows} rows`,
        )
      : "nothing left to monitor: every row after training has a category that training lacked",
  );
}

function describeFailure(series: FailedSeries): string {
  return `${describeSeries(series)}: ${series.error}`;
}

/** The refusal of a run in which no series can be monitored. */
export function refuseAll(failed: FailedSeries[]): InputError {
  const [first] = failed;
  if (first === undefined) return new InputError("too few rows: none is left to train on");
  if (failed.length === 1) return new InputError(`cannot monitor ${describeFailure(first)}`);
  return new InputError(
    `none of the ${failed.length} series can be monitored; the first is ${describeFailure(first)}`,
  );
}

/**
 * Tells of the series that have no results.
 *
 * @throws InputError if that is all of them, and none is only waiting for rows.
 */
export function failureNotices(all: SeriesResult[]): string[] {
  const lacking = all.filter((series): series is FailedSeries => !isMonitored(series));
  const [pending, failed] = [true, false].map((state) =>
    lacking.filter((series) => series.pending === state),
  );
  if (failed.length === all.length) throw refuseAll(failed);
  const tell = (some: FailedSeries[], state: string): string[] =>
    some
      .slice(0, 1)
      .map((first) =>
        some.length === 1
          ? `${describeSeries(first)} ${state.replace("are ", "is ")}: ${first.error}`
          : `${some.length} of ${all.length} series ${state}; the first is ${describeFailure(first)}`,
      );
  return [...tell(failed, "cannot be monitored"), ...tell(pending, "are still in training")];
}
