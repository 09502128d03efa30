// The words for an analysis' notices and failures. Each shell then spells the 'options' in its own way.
import { counted, quoted } from "../../base/wording.ts";
import type { Failure, GapNotice, Notice, OldRows } from "../contract/notices.ts";
import type { AnalysisSettings } from "../contract/request.ts";
import type { FailedSeries, SeriesName } from "../contract/result-types.ts";
import { followsTime, startingRows } from "../contract/term-options.ts";

export function describeSeries({ response, group }: SeriesName): string {
  return group === null ? quoted(response) : `${quoted(response)} in ${quoted(group)}`;
}

function describeFailed(series: SeriesName & { error: string }): string {
  return `${describeSeries(series)}: ${series.error}`;
}

function describeOld({ rows, from, to, groups: [first, ...others] }: OldRows): string {
  const more = others.length > 0 ? ` and ${counted(others.length, "more group")}` : "";
  const groups = first === undefined ? "" : `, in ${quoted(first)}${more}`;
  return `${counted(rows, "row")} (${from === to ? from : `${from} to ${to}`}${groups})`;
}

function describeGap({ group, before, after }: GapNotice): string {
  return `${group === null ? "" : `in ${quoted(group)} `}between ${before} and ${after}`;
}

function describeTime({ group, label }: { group: string | null; label: string }): string {
  return `the rows of ${label}${group === null ? "" : ` in ${quoted(group)}`}`;
}

const roundedRate = (rate: number): number => Number(Math.min(rate, 1).toPrecision(2));

/** @param input what messages call the table. */
export function wordNotice(notice: Notice, times: number, settings: AnalysisSettings, input: string): string {
  const { alpha } = settings;
  const firstOf = (things: string): string => (times > 1 ? ` (the first of ${times} ${things})` : "");
  const calibrate = `the false-alarm rate can be far from ${alpha}; consider 'critical: calibrated'`;
  switch (notice.kind) {
    case "reading":
      return notice.message;
    case "no-effect":
      return `'${notice.option}' has no effect when 'critical' is a number`;
    case "counting-groups":
      return "'joint' must count the groups first, so alarms come when the input ends; 'groups' gives their number in advance";
    case "uncalibrated-cosines":
      return "the cosine scale has few degrees of freedom, which only 'critical: calibrated' allows for; a threshold from the limit distribution raises more false alarms than it promises";
    case "short-for-absolute":
      return `with absolute residuals and ${notice.rows} training rows false alarms can be half as likely again as asked for, whatever the threshold; a 'train' of ${notice.needed} rows or more mends that`;
    case "high-gamma":
      return `with γ = ${settings.gamma} ${calibrate}`;
    case "short-training":
      return `with ${notice.residuals} residuals and ${notice.rows} training rows ${calibrate}`;
    case "multiple-testing": {
      const found = `multiple testing: ${notice.series} ${settings.by === null ? "responses" : "series"} are monitored separately, so their false alarms add up`;
      if (typeof settings.critical === "number") return found;
      return `${found}; 'joint' holds the chance of any to ${alpha}, as 'alpha' ${roundedRate(alpha / notice.series)} does for one detector`;
    }
    case "more-series": {
      const { series, allowedFor } = notice;
      return `'joint' divided ${alpha} among ${allowedFor} series, and there are now ${series}, so the chance of any false alarm is up to ${roundedRate((alpha * series) / allowedFor)}; a larger 'groups' from the start allows for more`;
    }
    case "crowded":
      return `the step ${describeGap(notice)} does not fit the schedule of the training rows, so trends and seasons put both rows at one time${firstOf("such steps")}; if the schedule has changed, train on rows after that, and if times are in UTC, give them their local offset`;
    case "gap":
      return `there is a gap in the dates ${describeGap(notice)}; the monitor goes on across it${firstOf("gaps")}`;
    case "gap-in-numbers": {
      const effect = followsTime(settings)
        ? "trends and seasons count the absent rows, unless you give 'index: none'"
        : "the monitor goes on across it";
      return `there is a gap in the index ${describeGap(notice)}; ${effect}${firstOf("gaps")}`;
    }
    case "lag-across-gap":
      return `there is a gap ${describeGap(notice)}; lags and differences reach across it to the last rows before${firstOf("gaps")}`;
    case "uneven-numbers":
      return "the numbers of the index are unevenly spaced, and 'trend' follows them; to count the rows instead, give 'index: none'";
    case "new-category": {
      const { name, value } = notice.category;
      return `the row at ${notice.label} is not monitored for ${describeSeries(notice.series)}: no training row has the ${name} ${quoted(value)}, so there is nothing to compare it with${firstOf("rows with a new category")}`;
    }
    case "horizon": {
      const series = notice.series ? ` for ${describeSeries(notice.series)}` : "";
      return `the horizon of ${counted(settings.horizon as number, "row")} is reached${series}; rows from ${notice.label} on are not monitored${firstOf("series that reach it")}`;
    }
    case "step-in-restart":
      return `${describeSeries(notice.series)} seems to have changed again at about ${notice.label}, while it was being trained after an alarm; training starts afresh from there${firstOf("such changes")}`;
    case "restart-failed":
      return `cannot train ${describeSeries(notice.series)} again on the rows from ${notice.label}, so those after them are tried: ${notice.reason}${firstOf("such failures")}`;
    case "dropped":
      return `dropped ${counted(notice.rows, "row")} with a missing value; the first is ${notice.first}`;
    case "lost-value":
      return `${describeSeries(notice.series)} has a value at ${notice.label}, but the row is dropped because another response has none${firstOf("such rows")}; a change there goes unseen, unless 'missing: each' lets each response keep its own rows`;
    case "held-back": {
      const { times, label } = notice;
      if (times === null) {
        return `${label ?? "each group's last time"} is not monitored yet, since more of its rows may come; the state keeps them until a later time appears. If they are all there, give 'holdBack: 0'`;
      }
      const which = label === null ? "each group's last rows" : `the rows from ${label} on`;
      return `${which} are left for the next run, as 'holdBack: ${times}' asks`;
    }
    case "open-time-added":
      return `${describeTime(notice)} are added to those of earlier runs${firstOf("groups")}; if they are to replace them, give the earlier times too`;
    case "open-time-repeated":
      return `${describeTime(notice)} start with rows that an earlier run had, which count once${firstOf("groups")}; if they are new, give 'append'`;
    case "open-time-replaced":
      return `${describeTime(notice)} differ from those of earlier runs, and replace them${firstOf("groups")}`;
    case "late":
      return `${input} has ${describeOld(notice.old)} that no earlier run had, but later rows have been taken since; a monitor cannot go back, so what comes this late is left out. To include it, start a new state from all the rows`;
    case "revised":
      return `${input} has changed in rows already seen, with revised values in ${describeOld(notice.old)}; the monitor keeps the earlier ones`;
    case "changed":
      return `${input} has changed in rows already seen; the monitor keeps their earlier values`;
    case "too-old":
      return `skipped ${describeOld(notice.old)} within the period already monitored; the state does not reach back far enough to compare them`;
    case "skipped":
      return `skipped ${counted(notice.rows, "row")} already seen${notice.last === null ? "" : `; continuing after ${notice.last}`}`;
    case "no-new-rows":
      return `${input} has no new rows`;
    case "failed":
    case "pending": {
      const { first, count, among } = notice;
      const state =
        notice.kind === "failed" ? "cannot be monitored" : `${count === 1 ? "is" : "are"} still in training`;
      return count === 1
        ? `${describeSeries(first)} ${state}: ${first.error}`
        : `${count} of ${among} series ${state}; the first is ${describeFailed(first)}`;
    }
  }
}

const NO_ROWS = "too few rows: none is left to train on";

/** @param dropped the rows that the series lost in this run, by cause. */
export function wordFailure(
  failure: Failure,
  dropped: Iterable<[cause: string, rows: number]>,
  settings: AnalysisSettings,
): string {
  const { train } = settings;
  const starting = startingRows(settings);
  const losses = [...dropped]
    .sort(([, one], [, other]) => other - one)
    .map(([cause, rows]) => `${counted(rows, "row")} dropped for ${cause}`);
  if (starting > 0) {
    const first = starting === 1 ? "row only starts" : `${starting} rows only start`;
    losses.push(`the first ${first} the lags and differences`);
  }
  const withLosses = (lack: string): string => [lack, ...losses].join("; ");
  switch (failure.kind) {
    case "no-rows":
      return withLosses(NO_ROWS);
    case "none-in-training":
      return withLosses(`too few training rows: none lies within 'train' ${train}`);
    case "ends-in-training":
      return withLosses(`nothing left to monitor: the rows end at ${failure.last}, within 'train' ${train}`);
    case "short-of-training":
      return withLosses(
        `too few rows: 'train' asks for ${failure.asked}, and there are only ${failure.rows}, up to ${failure.last}`,
      );
    case "all-in-training":
      return withLosses(`nothing left to monitor: 'train' ${train} takes all ${failure.rows} rows`);
    case "all-new-categories":
      return "nothing left to monitor: every row after training has a category that training lacked";
    case "too-few-rows":
      return withLosses(failure.message);
    case "refused":
      return failure.message + (failure.alarm === null ? "" : ` (before that, an alarm at ${failure.alarm})`);
  }
}

/** For a run in which no series can be monitored. */
export function wordRefusal(failed: FailedSeries[]): string {
  const [first] = failed;
  if (first === undefined) return NO_ROWS;
  if (failed.length === 1) return `cannot monitor ${describeFailed(first)}`;
  return `none of the ${failed.length} series can be monitored; the first is ${describeFailed(first)}`;
}
