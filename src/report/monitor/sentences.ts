import {
  type DetectorOutcome,
  isMonitored,
  type MonitorResult,
  type Period,
  type SeriesName,
} from "../../analysis/contract/result-types.ts";
import { counted } from "../../base/wording.ts";
import { RESIDUAL_KINDS } from "../../model/residuals.ts";
import { groupsOf } from "../fields.ts";
import { grouped, significant } from "../wording.ts";
import {
  firstAlarm,
  hasOneResponse,
  isDoubted,
  listStretches,
  nameSeries,
  type PlacedOutcome,
} from "./outcomes.ts";

/** With alarms in more series or stretches, the table alone tells of them. */
const MAX_ALARM_SENTENCES = 5;

const RISE_AND_FALL = { up: "rose", down: "fell" };
const MOVES = { level: RISE_AND_FALL, slope: RISE_AND_FALL, spread: { up: "grew", down: "shrank" } };

export function describePeriod({ rows, from, to }: Period): string {
  if (rows === 0) return "none yet";
  return from === to ? String(from) : `${from} to ${to}`;
}

export function describeChange({ residuals, direction }: DetectorOutcome): string | undefined {
  const { subject } = RESIDUAL_KINDS[residuals];
  return direction === null ? undefined : `${subject} ${MOVES[subject][direction]}`;
}

/** A difference with its sign, or for the spread a factor. A monitor saved by version 1.0 has none. */
export function describeShift({ residuals, shift }: DetectorOutcome): string | undefined {
  if (shift === null) return undefined;
  const size = significant(shift, 3);
  if (RESIDUAL_KINDS[residuals].subject === "spread") return `× ${size}`;
  return shift > 0 ? `+${size}` : size;
}

export function describeDetector({ detector, residuals, coefficient }: DetectorOutcome): string {
  return `${detector} on ${coefficient === null ? `${residuals} residuals` : `the slope of ${coefficient}`}`;
}

export function alarmSentence(series: SeriesName, alarm: DetectorOutcome): string {
  const { label, stop, onsetLabel } = alarm;
  const shift = describeShift(alarm);
  const change = `${describeChange(alarm)}, probably from ${onsetLabel}`;
  const details = [...(shift ? [`shift ${shift}`] : []), `monitored row ${stop}`, describeDetector(alarm)];
  return `Alarm at ${label} for ${nameSeries(series)}: the ${change} (${details.join("; ")}).`;
}

export function periodsSentence({ training, monitoring }: { training: Period; monitoring: Period }): string {
  const monitored =
    monitoring.rows === 0 ? "none yet" : `${grouped(monitoring.rows)} (${describePeriod(monitoring)})`;
  return `Trained on ${grouped(training.rows)} rows (${describePeriod(training)}), monitored ${monitored}`;
}

/** For a lone series: the first alarm of each stretch. */
export function verdictSentences(result: MonitorResult): string[] {
  const stretches = listStretches(result);
  const sentences = stretches.flatMap(({ series, stretch }) => {
    const alarm = firstAlarm(stretch);
    return alarm ? [alarmSentence(series, alarm)] : [];
  });
  if (sentences.length > MAX_ALARM_SENTENCES) {
    return [`${grouped(sentences.length)} stretches ended in an alarm. The latest:`, ...sentences.slice(-1)];
  }
  if (sentences.length > 0) return sentences;
  return stretches.some(({ stretch }) => stretch.monitoring.rows > 0)
    ? ["No alarm: the monitored rows are consistent with training."]
    : ["No row has been monitored yet."];
}

/** For several series: how many raised an alarm, which came first, and how many could not be monitored. */
export function summarySentences(result: MonitorResult, alarms: PlacedOutcome[]): string[] {
  const firsts = groupsOf(alarms, ({ place }) => place).map(([, [first]]) => first);
  const { series, settings, data } = result;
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
    ...(failed > 0 ? [`${grouped(failed)} could not be monitored`] : []),
    ...(pending > 0 ? [`${grouped(pending)} still ${pending === 1 ? "lacks" : "lack"} training rows`] : []),
  ];
  const response = hasOneResponse(result) ? ` of ${series[0].response}` : "";
  const overGroups = settings.by === null ? "" : `, over all series${response} by ${settings.by}`;
  return [
    `${counts.join("; ")}.`,
    ...(told ? firsts.map((first) => alarmSentence(first.series, first.outcome)) : []),
    ...(monitored > 0 ? [`${periodsSentence(data)}${overGroups}.`] : []),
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

function describeThresholds(result: MonitorResult, doubted: boolean): string {
  const { critical, alpha, joint, restart } = result.settings;
  if (typeof critical === "number") return `Critical value ${critical} as given`;
  const detectors = result.series.find(isMonitored)?.results.length ?? 0;
  const separate = [
    ...(!joint && result.series.length > 1 ? ["series"] : []),
    ...(!joint && detectors > 1 ? ["detector"] : []),
    ...(restart ? ["stretch"] : []),
  ];
  const together = joint ? ` over ${grouped(joint.series)} series and all detectors together` : "";
  const each = separate.length > 0 ? ` for each ${separate.join(", ").replace(/, (?=\w+$)/, " and ")}` : "";
  return `Thresholds are ${critical} for ${doubted ? "a nominal " : ""}α = ${alpha}${together}${each}`;
}

function describeClipping(clip: number | "auto" | null, { series }: MonitorResult): string {
  if (clip === null) return "no clipping";
  if (clip !== "auto") return `clipping at ${clip}`;
  const kinds = new Set(series.find(isMonitored)?.results.map(({ residuals }) => residuals));
  const limits = groupsOf([...kinds], (kind) => RESIDUAL_KINDS[kind].clip).map(
    ([limit, own]) => `${limit} (${own.join(", ")})`,
  );
  return limits.length > 0 ? `clipping at ${limits.join(" and ")}` : "clipping";
}

/** The closing sentence: the monitor that was run, and whether a diagnostic doubts its false-alarm rate. */
export function settingsSentence(result: MonitorResult): string {
  const { gamma, horizon, fit, clip, variance, lags, subtract, transform } = result.settings;
  const doubted = result.series.filter(isDoubted).length;
  const scale = `${variance === "bartlett" ? "Bartlett" : variance} scale`;
  const settings = [
    describeThresholds(result, doubted > 0),
    `γ = ${gamma}`,
    horizon === null ? "open end" : `horizon of ${counted(horizon, "row")}`,
    `${fit} fit`,
    describeClipping(clip, result),
    lags === null ? scale : `${scale} with ${counted(lags, "lag")}`,
    ...(subtract === null ? [] : [`responses less ${subtract}`]),
    ...(transform === null ? [] : [`${transform} transform`]),
  ].join(", ");
  const where = result.series.length > 1 ? ` for ${grouped(doubted)} of the series` : "";
  return doubted === 0 ? `${settings}.` : `${settings}; the true false-alarm rate is in doubt${where}.`;
}
