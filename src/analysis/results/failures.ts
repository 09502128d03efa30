// Why a series has no results.
import { InputError } from "../../base/errors.ts";
import { formatLabel } from "../../data/index.ts";
import type { Failure, Notice } from "../contract/notices.ts";
import { type FailedSeries, isMonitored, type SeriesResult } from "../contract/result-types.ts";
import { startingRows } from "../contract/term-options.ts";
import type { Context } from "../panel/context.ts";
import type { Group } from "../panel/group.ts";
import type { Series } from "../panel/series.ts";
import { type HeldRows, unpack } from "../rows/held-rows.ts";
import { showLabel } from "../rows/span.ts";
import { trainingPeriod } from "../rows/training-period.ts";
import { wordFailure, wordRefusal } from "./sentences.ts";

function findShortfall({ settings, index }: Context, trainingRows: HeldRows): Failure {
  const rows = unpack(trainingRows, settings.factor.length);
  if (rows.length === 0) return { kind: "no-rows" };
  const last = formatLabel(index.kind, rows[rows.length - 1].label);
  const { count: asked } = trainingPeriod(settings, index, rows[0].key, () => {});
  if (asked === null) return { kind: "ends-in-training", last };
  return { kind: "short-of-training", asked, rows: Math.max(rows.length - startingRows(settings), 0), last };
}

function findFailure(context: Context, group: Group, series: Series, mayGoOn: boolean): Failure | null {
  const { halted, trainingRows, clock, training, monitoring } = group.state;
  const { error } = series.state;
  const refused = (message: string): Failure => ({
    kind: "refused",
    message,
    alarm: showLabel(context.index.kind, series.firstAlarm),
  });
  if (halted !== null) return refused(halted.problem);
  if (trainingRows !== null) return findShortfall(context, trainingRows);
  if (clock.latest === null) return { kind: "none-in-training" };
  if (error?.hasTooFewRows) return { kind: "too-few-rows", message: error.message };
  if (error !== null) return refused(error.message);
  if (monitoring.rows > 0 || mayGoOn) return null;
  return clock.latest.key === training.to || typeof training.to === "string"
    ? { kind: "all-in-training", rows: training.rows }
    : { kind: "all-new-categories" };
}

/**
 * Null for a series that has results.
 *
 * @param mayGoOn whether more rows may yet come, as they may to a state.
 */
export function showFailure(
  context: Context,
  group: Group,
  series: Series,
  mayGoOn: boolean,
): FailedSeries | null {
  const failure = findFailure(context, group, series, mayGoOn);
  if (failure === null) return null;
  const isTraining = group.state.halted === null && group.state.trainingRows !== null;
  const error = wordFailure(failure, group.dropped ?? [], context.settings);
  return { ...series.name, error, pending: mayGoOn && isTraining };
}

/** @throws InputError if every series of these groups has failed, so that there is no point in reading on. */
export function checkAnyLeft(context: Context, groups: Group[]): void {
  if (!groups.every(({ hasFailed }) => hasFailed)) return;
  const failed = groups.flatMap((group) =>
    group.series.flatMap((series) => showFailure(context, group, series, true) ?? []),
  );
  throw new InputError(wordRefusal(failed));
}

/**
 * Tells of the series that have no results.
 *
 * @throws InputError if that is all of them, and none is only waiting for rows.
 */
export function failureNotices(all: SeriesResult[]): Notice[] {
  const lacking = all.filter((series): series is FailedSeries => !isMonitored(series));
  const pending = lacking.filter((series) => series.pending);
  const failed = lacking.filter((series) => !series.pending);
  if (failed.length === all.length) throw new InputError(wordRefusal(failed));
  const tell = (kind: "failed" | "pending", some: FailedSeries[]): Notice[] =>
    some.length === 0 ? [] : [{ kind, first: some[0], count: some.length, among: all.length }];
  return [...tell("failed", failed), ...tell("pending", pending)];
}
