import {
  type DetectorOutcome,
  isMonitored,
  type MonitorResult,
  type Period,
  type SeriesName,
  type StretchResult,
  stretchesOf,
} from "../../analysis/contract/result-types.ts";
import type { Transform } from "../../analysis/contract/term-options.ts";
import { counted } from "../../base/wording.ts";
import { GROSS } from "../../model/gross.ts";
import { RESIDUAL_KINDS } from "../../model/residuals.ts";
import { distinct, groupsOf } from "../fields.ts";
import { grouped } from "../wording.ts";
import { delayOf, tellChange, tellSensitivity } from "./changes.ts";
import {
  endsFarOut,
  firstAlarm,
  isBlind,
  listStretches,
  nameSeries,
  type PlacedOutcome,
  type PlacedStretch,
} from "./outcomes.ts";

/** With alarms in more series or stretches, the table alone tells of them. */
const MAX_ALARM_SENTENCES = 5;

export function describePeriod({ rows, from, to }: Period): string {
  if (rows === 0) return "none yet";
  return from === to ? String(from) : `${from} to ${to}`;
}

/** Names a detector by what it watches, as in "level, page detector". */
export function describeDetector({ detector, residuals, coefficient }: DetectorOutcome): string {
  const { subject } = RESIDUAL_KINDS[residuals];
  const watched = coefficient === null ? subject : `slope of ${coefficient}`;
  return `${detector} detector of the ${watched}${subject === "spread" ? ` (${residuals} residuals)` : ""}`;
}

export function alarmSentence(
  series: SeriesName,
  alarm: DetectorOutcome,
  transform: Transform | null,
): string {
  const gross = ` It is a gross change: ${GROSS.rows} rows in a row lie far outside the training range.`;
  return `Alarm at ${alarm.label} for ${nameSeries(series)}: ${tellChange(alarm, transform)}.${alarm.cause === "gross" ? gross : ""}`;
}

export function periodsSentence({ training, monitoring }: { training: Period; monitoring: Period }): string {
  const monitored =
    monitoring.rows === 0 ? "none yet" : `${grouped(monitoring.rows)} (${describePeriod(monitoring)})`;
  return `Trained on ${grouped(training.rows)} rows (${describePeriod(training)}), monitored ${monitored}`;
}

/** The rows of one series, or their range where the series differ. The totals would say little. */
function panelPeriodsSentence({ series, data }: MonitorResult): string {
  const monitored = series.filter(isMonitored);
  const describe = (period: "training" | "monitoring"): string => {
    const counts = monitored.map((each) => each[period].rows).sort((one, other) => one - other);
    const range = distinct([counts[0], counts[counts.length - 1]])
      .map(grouped)
      .join(" to ");
    return data[period].rows === 0 ? "none yet" : `${range} rows (${describePeriod(data[period])})`;
  };
  return `Each series was trained on ${describe("training")}, and monitored for ${describe("monitoring")}.`;
}

/** What silence is worth: how soon the quickest detector of the first kind of residual would see a change. */
function sensitivitySentences({ results, monitoring }: StretchResult, { settings }: MonitorResult): string[] {
  const left = (settings.horizon ?? Infinity) - monitoring.rows;
  if (left === 0) return ["The horizon is reached, so no later change will be seen."];
  const [{ residuals, coefficient }] = results;
  const [quickest] = results
    .filter((each) => each.residuals === residuals && each.coefficient === coefficient)
    .sort((one, other) => delayOf(one) - delayOf(other) || 0);
  const sentence = tellSensitivity(quickest, settings.transform);
  if (sentence === null) return [];
  const isCutShort = quickest.sensitivity?.some(({ rows }) => rows !== null && rows > left);
  return [isCutShort ? `${sentence} But the horizon ends monitoring in ${counted(left, "row")}.` : sentence];
}

function quietSentence({ series, stretch, restart }: PlacedStretch): string {
  const { monitoring } = stretch;
  if (monitoring.rows === 0) return `No row has been monitored ${restart > 0 ? "since the restart" : "yet"}.`;
  const quiet = `No ${restart > 0 ? "further " : ""}alarm for ${nameSeries(series)} up to ${monitoring.to}`;
  if (endsFarOut(stretch)) return `${quiet}, but the series ends far from the model: see ${WARNING_BELOW}.`;
  if (isBlind(stretch)) return `${quiet}, but that says little: this monitor is nearly blind.`;
  return stretch.diagnostics.length > 0 ? `${quiet}, but see ${WARNING_BELOW}.` : `${quiet}.`;
}

/** The first alarm about each of the level, the spread and the slopes, which one change can set off together. */
function alarmSentences({ series, stretch }: PlacedStretch, transform: Transform | null): string[] {
  const subjects = groupsOf(stretch.results, ({ residuals }) => RESIDUAL_KINDS[residuals].subject);
  return subjects
    .flatMap(([, results]) => firstAlarm({ ...stretch, results }) ?? [])
    .sort((one, other) => Number(one.stop) - Number(other.stop))
    .map((alarm) => alarmSentence(series, alarm, transform));
}

/** For a lone series: the alarms of each stretch, and if the last has none, what it would see. */
export function verdictSentences(result: MonitorResult): string[] {
  const stretches = listStretches(result);
  const all = stretches
    .map((placed) => alarmSentences(placed, result.settings.transform))
    .filter((sentences) => sentences.length > 0);
  const alarms =
    all.length > MAX_ALARM_SENTENCES
      ? [`${grouped(all.length)} stretches ended in an alarm. The latest:`, ...all[all.length - 1]]
      : all.flat();
  const last = stretches[stretches.length - 1];
  if (firstAlarm(last.stretch))
    return result.settings.restart
      ? [...alarms, "Monitoring starts again once there are enough later rows to train on."]
      : alarms;
  return [...alarms, quietSentence(last), ...sensitivitySentences(last.stretch, result)];
}

/** For several series: how many raised an alarm, which came first, and how many could not be monitored. */
export function summarySentences(result: MonitorResult, alarms: PlacedOutcome[]): string[] {
  const firsts = groupsOf(alarms, ({ place }) => place).map(([, [first]]) => first);
  const { series, settings } = result;
  const blind = series.filter((each) => stretchesOf(each).slice(-1).some(isBlind)).length;
  const far = series.filter((each) => stretchesOf(each).slice(-1).some(endsFarOut)).length;
  const monitored = series.filter(isMonitored).length;
  const pending = series.filter((each) => !isMonitored(each) && each.pending).length;
  const failed = series.length - monitored - pending;
  const total = `${grouped(monitored)} ${monitored < series.length ? "monitored " : ""}series`;
  const told = firsts.length <= MAX_ALARM_SENTENCES;
  const counts = [
    monitored === 0
      ? "No series was monitored"
      : firsts.length > 0
        ? `${grouped(firsts.length)} of ${total} raised an alarm${told ? "" : `, the first at ${firsts[0].outcome.label}`}`
        : `No alarm in ${total}`,
    ...(far > 0 ? [`${grouped(far)} without an alarm ${far === 1 ? "ends" : "end"} far from the model`] : []),
    ...(blind > 0
      ? [`${grouped(blind)} ${blind === 1 ? "has" : "have"} a monitor that is nearly blind`]
      : []),
    ...(failed > 0 ? [`${grouped(failed)} could not be monitored`] : []),
    ...(pending > 0 ? [`${grouped(pending)} still ${pending === 1 ? "lacks" : "lack"} training rows`] : []),
  ];
  return [
    `${counts.join("; ")}.`,
    ...(told ? firsts.map((first) => alarmSentence(first.series, first.outcome, settings.transform)) : []),
    ...(monitored > 0 ? [panelPeriodsSentence(result)] : []),
  ];
}

export function leftOutSentences({ data }: MonitorResult): string[] {
  const causes: [string, number][] = [
    ["Dropped for a missing value", data.dropped],
    ["Past the horizon and not monitored", data.pastHorizon],
    ["Of a category that training lacked, and not monitored", data.unknownCategory],
  ];
  return causes.filter(([, rows]) => rows > 0).map(([cause, rows]) => `${cause}: ${counted(rows, "row")}.`);
}

/** A shell that shows the warnings elsewhere puts its own words for these. */
export const WARNING_BELOW = "the warning below";
