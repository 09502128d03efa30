import {
  type Coefficients,
  type FailedSeries,
  isMonitored,
  type MonitorResult,
  type SeriesName,
  stretchesOf,
  type TestedOutcome,
} from "../../analysis/contract/result-types.ts";
import { distinct, type Field, tableOf } from "../fields.ts";
import type { Table } from "../table.ts";
import { grouped, significant } from "../wording.ts";
import { hasOneResponse, type PlacedOutcome, type PlacedStretch } from "./outcomes.ts";
import { describeChange, describeDetector, describePeriod, describeShift } from "./sentences.ts";

/** Beyond this many columns, a lone fit reads better down the page. */
const MAX_COEFFICIENTS_ACROSS = 7;

function nameFields(result: MonitorResult): Field<{ series: SeriesName }>[] {
  const { by } = result.settings;
  const response: Field<{ series: SeriesName }> = ["Response", ({ series }) => series.response, "left"];
  if (by === null) return [response];
  return [[by, ({ series }) => String(series.group), "left"], ...(hasOneResponse(result) ? [] : [response])];
}

function stretchField({ settings }: MonitorResult): Field<PlacedStretch> {
  return ["Stretch", ({ restart }) => (settings.restart ? String(restart + 1) : undefined)];
}

function pValueText({ pValue, pValueBound }: TestedOutcome): string {
  if (Number.isNaN(pValue)) return "";
  return `${{ below: "< ", above: "> ", exact: "" }[pValueBound ?? "exact"]}${significant(pValue, 2)}`;
}

function coefficientText(value: number): string {
  return Math.abs(value) >= 1e-3 && Math.abs(value) < 1e15 ? value.toFixed(4) : significant(value, 3);
}

const DETECTOR_FIELDS: Field<PlacedOutcome>[] = [
  ["Residuals", ({ outcome }) => outcome.residuals, "left"],
  ["Coefficient", ({ outcome }) => outcome.coefficient ?? undefined, "left"],
  ["Detector", ({ outcome }) => outcome.detector, "left"],
];

/** Where many series have one detector, the title names it in place of the columns. */
export function outcomeTable(title: string, result: MonitorResult, rows: PlacedOutcome[]): Table {
  const isLone = result.series.length === 1;
  const shared = !isLone && rows[0]?.stretch.results.length === 1 && rows[0].outcome.coefficient === null;
  return tableOf(shared ? `${title}: ${describeDetector(rows[0].outcome)}` : title, rows, [
    ...nameFields(result),
    stretchField(result),
    ...(shared ? [] : DETECTOR_FIELDS),
    ["Alarm", ({ outcome }) => outcome.label ?? (isLone ? "none" : undefined), "left"],
    ["Stop", ({ outcome }) => outcome.stop?.toString()],
    ["Change", ({ outcome }) => describeChange(outcome), "left"],
    ["Shift", ({ outcome }) => describeShift(outcome)],
    ["Onset", ({ outcome }) => outcome.onsetLabel ?? undefined, "left"],
    ["Statistic", ({ outcome }) => outcome.statistic.toFixed(3)],
    ["Critical", ({ outcome }) => outcome.critical.toFixed(3)],
    ["p-value", ({ outcome }) => pValueText(outcome)],
  ]);
}

export function errorTable(title: string, result: MonitorResult, failed: FailedSeries[]): Table {
  const rows = failed.map((series) => ({ series }));
  return tableOf(title, rows, [...nameFields(result), ["Cause", ({ series }) => series.error, "left"]]);
}

/** What each row of a restarted series was used for. */
export function periodTable(result: MonitorResult): Table {
  const rows = result.series.filter(isMonitored).flatMap((series) => [
    ...stretchesOf(series).flatMap(({ training, monitoring }, restart) => [
      { series, stretch: restart + 1, period: training, use: "training, not monitored" },
      { series, stretch: restart + 1, period: monitoring, use: "monitored" },
    ]),
    ...series.unmonitored.map((period) => ({
      series,
      stretch: undefined,
      period,
      use: `not monitored: ${period.reason}`,
    })),
  ]);
  return tableOf("Stretches", rows, [
    ...nameFields(result),
    ["Stretch", ({ stretch }) => stretch?.toString()],
    ["Period", ({ period }) => describePeriod(period), "left"],
    ["Rows", ({ period }) => grouped(period.rows)],
    ["Use", ({ use }) => use, "left"],
  ]);
}

/** Groups may differ in their categories and seasons, so the columns are those that any of them has. */
function coefficientFields<Row>(rows: Row[], fitOf: (row: Row) => Coefficients | null): Field<Row>[] {
  return distinct(rows.flatMap((row) => Object.keys(fitOf(row) ?? {}))).map((name) => [
    name,
    (row) => {
      const fit = fitOf(row);
      if (fit === null) return "n/a";
      return Object.hasOwn(fit, name) ? coefficientText(fit[name]) : undefined;
    },
  ]);
}

function transposed({ title, columns, rows }: Table): Table {
  const [[corner, ...headings], ...body] = columns.map(({ heading }, column) => [
    heading,
    ...rows.map((row) => row[column]),
  ]);
  return {
    title,
    columns: [{ heading: corner, align: "left" }, ...headings.map((heading) => ({ heading }))],
    rows: body,
  };
}

/** A row for each fit, or a column where there are few fits of many coefficients, as with seasonal dummies. */
function fitTable<Row>(
  title: string,
  rows: Row[],
  labels: Field<Row>[],
  fitOf: (row: Row) => Coefficients | null,
): Table {
  const coefficients = coefficientFields(rows, fitOf);
  const table = tableOf(title, rows, [...labels, ...coefficients]);
  return coefficients.length > Math.max(MAX_COEFFICIENTS_ACROSS, rows.length) ? transposed(table) : table;
}

export function coefficientTable(result: MonitorResult, stretches: PlacedStretch[]): Table {
  const labels = [...nameFields(result), stretchField(result)];
  return fitTable("Coefficients from training", stretches, labels, ({ stretch }) => stretch.coefficients);
}

export function segmentTable(result: MonitorResult): Table {
  const rows = result.series
    .filter(isMonitored)
    .flatMap((series) =>
      (series.segments ?? []).flatMap(({ residuals, coefficient, before, after }) =>
        [before, after].map((side) => ({ series, residuals, coefficient, side })),
      ),
    );
  return fitTable(
    "Coefficients on either side of the retrospective break",
    rows,
    [
      ...nameFields(result),
      ["Residuals", ({ residuals }) => residuals, "left"],
      ["Coefficient", ({ coefficient }) => coefficient ?? undefined, "left"],
      ["Period", ({ side }) => describePeriod(side), "left"],
      ["Rows", ({ side }) => String(side.rows)],
    ],
    ({ side }) => side.coefficients,
  );
}
