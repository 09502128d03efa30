import type {
  Coefficients,
  DetectorOutcome,
  MonitorResult,
  SeriesResult,
  Stretch,
  TestedOutcome,
} from "../analysis/result.ts";
import { counted } from "../base/wording.ts";
import { RESIDUAL_KINDS } from "../model/residuals.ts";
import type { Column, CsvRecord, Report, Table } from "./table.ts";

const RISE_AND_FALL = { up: "rose", down: "fell" };
const MOVES = { level: RISE_AND_FALL, slope: RISE_AND_FALL, spread: { up: "grew", down: "shrank" } };

const words = (...headings: string[]): Column[] => headings.map((heading) => ({ heading, align: "left" }));
const numbers = (...headings: string[]): Column[] => headings.map((heading) => ({ heading }));
const significant = (value: number, digits: number): string => String(Number(value.toPrecision(digits)));
const period = ({ from, to }: Stretch): string => `${from} to ${to}`;

function change({ residuals, direction }: DetectorOutcome): string {
  const { subject } = RESIDUAL_KINDS[residuals];
  return direction === null ? "" : `${subject} ${MOVES[subject][direction]}`;
}

function pValue({ pValue, pValueBound }: TestedOutcome): string {
  return `${{ below: "< ", above: "> ", exact: "" }[pValueBound ?? "exact"]}${significant(pValue, 2)}`;
}

export function alarmSentence(response: string, alarm: DetectorOutcome): string {
  const { label, stop, detector, residuals, onsetLabel } = alarm;
  return `Alarm at ${label} for ${response}: the ${change(alarm)}, probably from ${onsetLabel} (monitored row ${stop}; ${detector} on ${residuals} residuals).`;
}

export function periodsSentence({ data: { training, monitoring } }: MonitorResult): string {
  const monitored = monitoring.rows === 0 ? "none yet" : `${monitoring.rows} (${period(monitoring)})`;
  return `Trained on ${training.rows} rows (${period(training)}), monitored ${monitored}`;
}

function settingsSentence({ settings }: MonitorResult): string {
  const { critical, alpha, gamma, horizon, lags, subtract } = settings;
  return [
    typeof critical === "number"
      ? `Critical value ${critical} as given`
      : `Thresholds are ${critical} for α = ${alpha}`,
    `γ = ${gamma}`,
    horizon === null ? "open end" : `horizon of ${counted(horizon, "row")}`,
    lags === null ? "plain scale" : `Bartlett scale with ${counted(lags, "lag")}`,
    ...(subtract === null ? [] : [`responses less ${subtract}`]),
  ].join(", ");
}

function alarmTable(result: MonitorResult): Table {
  return {
    title: periodsSentence(result),
    columns: [
      ...words("Response", "Residuals", "Detector", "Alarm"),
      ...numbers("Stop"),
      ...words("Change", "Onset"),
      ...numbers("Statistic", "Critical", "p-value"),
    ],
    rows: result.series.flatMap(({ response, results }) =>
      results.map((found) => [
        response,
        found.residuals,
        found.detector,
        found.label ?? "none",
        String(found.stop ?? ""),
        change(found),
        found.onsetLabel ?? "",
        found.statistic.toFixed(3),
        found.critical.toFixed(3),
        pValue(found),
      ]),
    ),
  };
}

function coefficientTables({ series }: MonitorResult): Table[] {
  const names = Object.keys(series[0].coefficients);
  const cells = (coefficients: Coefficients | null): string[] =>
    names.map((name) => {
      if (coefficients === null) return "n/a";
      const value = coefficients[name];
      return Math.abs(value) >= 1e-3 && Math.abs(value) < 1e15 ? value.toFixed(4) : significant(value, 3);
    });
  const fit: Table = {
    title: "Coefficients from training",
    columns: [...words("Response"), ...numbers(...names)],
    rows: series.map(({ response, coefficients }) => [response, ...cells(coefficients)]),
  };
  const segments: Table = {
    title: "Coefficients on either side of the retrospective break",
    columns: [...words("Response", "Residuals", "Period"), ...numbers("Rows", ...names)],
    rows: series.flatMap(({ response, segments = [] }) =>
      segments.flatMap(({ residuals, before, after }) =>
        [before, after].map((side) => [
          response,
          residuals,
          period(side),
          String(side.rows),
          ...cells(side.coefficients),
        ]),
      ),
    ),
  };
  return segments.rows.length > 0 ? [fit, segments] : [fit];
}

function verdicts({ series }: MonitorResult): string[] {
  const sentences = series.flatMap(({ response, results }) => {
    const alarms = results.filter(({ stop }) => stop !== null);
    const [earliest] = alarms.sort((one, other) => Number(one.stop) - Number(other.stop));
    return earliest ? [alarmSentence(response, earliest)] : [];
  });
  if (sentences.length === 0) return ["No alarm: the monitored rows are consistent with training."];
  return sentences.length <= 5
    ? sentences
    : [`${sentences.length} of ${series.length} responses raised an alarm.`];
}

function leftOutNotes({ data: { dropped, pastHorizon } }: MonitorResult): string[] {
  return [
    ...(dropped > 0 ? [`Dropped for a missing value: ${counted(dropped, "row")}.`] : []),
    ...(pastHorizon > 0 ? [`Past the horizon and not monitored: ${counted(pastHorizon, "row")}.`] : []),
  ];
}

function records({ response, results, segments = [] }: SeriesResult): CsvRecord[] {
  const prefixed = (prefix: string, coefficients: Coefficients | null): CsvRecord =>
    Object.fromEntries(
      Object.entries(coefficients ?? {}).map(([name, value]) => [`${prefix} ${name}`, value]),
    );
  return results.map((found) => {
    const split = segments.find(({ residuals }) => residuals === found.residuals);
    return {
      response,
      ...found,
      ...(split && {
        break: split.label,
        ...prefixed("before", split.before.coefficients),
        ...prefixed("after", split.after.coefficients),
      }),
    };
  });
}

export function monitorReport(result: MonitorResult): Report {
  return {
    json: result,
    records: result.series.flatMap(records),
    tables: [alarmTable(result), ...coefficientTables(result)],
    notes: [...verdicts(result), ...leftOutNotes(result), `${settingsSentence(result)}.`],
  };
}
