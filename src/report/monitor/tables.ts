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
import { dateOfChange, delayOf, describeChange, describeShift, intervalOfChange } from "./changes.ts";
import { hasOneResponse, type PlacedOutcome, type PlacedStretch } from "./outcomes.ts";
import { describeDetector, describePeriod } from "./sentences.ts";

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
  if (Number.isNaN(pValue)) return "none (gross)";
  return `${{ below: "< ", above: "> ", exact: "" }[pValueBound ?? "exact"]}${significant(pValue, 2)}`;
}

function delayText(outcome: TestedOutcome): string | undefined {
  if (!outcome.sensitivity?.length) return undefined;
  return delayOf(outcome) === Infinity ? "never" : grouped(delayOf(outcome));
}

function coefficientText(value: number): string {
  return Math.abs(value) >= 1e-3 && Math.abs(value) < 1e15 ? value.toFixed(4) : significant(value, 3);
}

/** A column that would repeat one word is left out. For many series, the title then names the detector. */
export function outcomeTable(title: string, result: MonitorResult, rows: PlacedOutcome[]): Table {
  const isLone = result.series.length === 1;
  const results = rows[0]?.stretch.results ?? [];
  const shared = !isLone && results.length === 1 && results[0].coefficient === null;
  const varies = (field: "residuals" | "detector"): boolean =>
    results.some((each) => each[field] !== results[0][field]);
  return tableOf(shared ? `${title}: ${describeDetector(results[0])}` : title, rows, [
    ...(isLone && result.settings.by === null ? [] : nameFields(result)),
    stretchField(result),
    ["Residuals", ({ outcome }) => (varies("residuals") ? outcome.residuals : undefined), "left"],
    ["Coefficient", ({ outcome }) => outcome.coefficient ?? undefined, "left"],
    ["Detector", ({ outcome }) => (varies("detector") ? outcome.detector : undefined), "left"],
    ["Alarm", ({ outcome }) => outcome.label ?? (isLone ? "none" : undefined), "left"],
    ["Change", ({ outcome }) => describeChange(outcome), "left"],
    ["Shift", ({ outcome }) => describeShift(outcome)],
    ["From", ({ outcome }) => dateOfChange(outcome) ?? undefined, "left"],
    ["95 % interval", ({ outcome }) => intervalOfChange(outcome)?.join(" to "), "left"],
    ["Rows to see 3 sd", ({ outcome }) => delayText(outcome)],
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

/**
 * A row for each fit, or a column where there are few fits of many coefficients, as with seasonal dummies.
 * `names` then head the columns, and `facts` come before the coefficients.
 */
function fitTable<Row>(
  title: string,
  rows: Row[],
  { names, facts = [] }: { names: Field<Row>[]; facts?: Field<Row>[] },
  fitOf: (row: Row) => Coefficients | null,
): Table {
  const coefficients = coefficientFields(rows, fitOf);
  if (coefficients.length <= Math.max(MAX_COEFFICIENTS_ACROSS, rows.length)) {
    return tableOf(title, rows, [...names, ...facts, ...coefficients]);
  }
  const headingOf = (row: Row): string =>
    names
      .filter(([, text]) => text(row) !== undefined)
      // A number says nothing without its heading.
      .map(([heading, text, align]) =>
        align === "left" ? text(row) : `${heading.toLowerCase()} ${text(row)}`,
      )
      .join(", ");
  const body = tableOf(title, rows, [...facts, ...coefficients]);
  return {
    title,
    columns: [
      { heading: facts.length > 0 ? "" : "Coefficient", align: "left" },
      ...rows.map((row) => ({ heading: headingOf(row) })),
    ],
    rows: body.columns.map(({ heading }, column) => [heading, ...body.rows.map((cells) => cells[column])]),
  };
}

export function coefficientTable(result: MonitorResult, stretches: PlacedStretch[]): Table {
  const names = [...nameFields(result), stretchField(result)];
  return fitTable("Coefficients from training", stretches, { names }, ({ stretch }) => stretch.coefficients);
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
    {
      names: nameFields(result),
      facts: [
        ["Residuals", ({ residuals }) => residuals, "left"],
        ["Coefficient", ({ coefficient }) => coefficient ?? undefined, "left"],
        ["Period", ({ side }) => describePeriod(side), "left"],
        ["Rows", ({ side }) => String(side.rows)],
      ],
    },
    ({ side }) => side.coefficients,
  );
}
