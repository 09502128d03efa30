import {
  isMonitored,
  type MonitorResult,
  type Timeline,
  type Traces,
} from "../../analysis/contract/result-types.ts";
import type { IndexKind } from "../../data/index.ts";
import type { Figure } from "../figure.ts";
import { withFlags } from "../flags.ts";
import { figureToSvg } from "../svg.ts";
import { monitorHtml } from "./html.ts";
import { listAlarms, needsOverview } from "./outcomes.ts";
import { overviewFigure } from "./overview-figure.ts";
import { monitorParts } from "./report.ts";
import { seriesFigure, type TracedSeries } from "./series-figure.ts";
import { diagnosticNotes } from "./warnings.ts";

/** What the figures need of an analysis. */
export interface Plottable {
  result: MonitorResult;
  notices: string[];
  labels: IndexKind;
  timelines(): Timeline[];
  traces(series: number): Traces | null;
}

/** The HTML report draws no more series than this one by one. */
const MAX_SERIES_FIGURES = 30;

/** Those of these series whose rows were kept. */
function traceSeries(analysis: Plottable, places: number[]): TracedSeries[] {
  return places.flatMap((place) => {
    const [series, traces] = [analysis.result.series[place], analysis.traces(place)];
    return isMonitored(series) && traces ? [{ series, traces }] : [];
  });
}

/** All the series: side by side if they are few and their rows were kept, or else as an overview. */
export function monitorFigure(analysis: Plottable): Figure {
  const { result, labels } = analysis;
  const traced = needsOverview(result) ? [] : traceSeries(analysis, [...result.series.keys()]);
  return traced.length === result.series.length
    ? seriesFigure(traced, result, labels)
    : overviewFigure(result, analysis.timelines(), labels);
}

/** The series at `place`, if its rows were kept; or for null the overview. */
export function chosenFigure(analysis: Plottable, place: number | null): Figure | null {
  const { result, labels } = analysis;
  if (place === null) return overviewFigure(result, analysis.timelines(), labels);
  const traced = traceSeries(analysis, [place]);
  return traced.length > 0 ? seriesFigure(traced, result, labels) : null;
}

function htmlReport(analysis: Plottable, sourceName: string): string {
  const { result, labels } = analysis;
  const timelines = analysis.timelines();
  const alarmed = listAlarms(result, timelines).map(({ place }) => place);
  const quiet = result.series.length <= MAX_SERIES_FIGURES ? result.series.keys() : [];
  const traced = traceSeries(analysis, [...new Set([...alarmed, ...quiet])].slice(0, MAX_SERIES_FIGURES));
  const parts = monitorParts(result, { timelines });
  if (traced.length < result.series.filter(isMonitored).length) {
    parts.omissions.push(
      `${traced.length} of the series have a figure of their own; to draw another, monitor it alone with --y or --where.`,
    );
  }
  const hasOverview = result.series.length > 1 || traced.length === 0;
  return monitorHtml({
    ...parts,
    title: `Change-point monitoring of ${sourceName}`,
    warnings: diagnosticNotes(result),
    notices: analysis.notices.map(withFlags),
    svgs: {
      overview: hasOverview ? figureToSvg(overviewFigure(result, timelines, labels)) : null,
      series: traced.map((each) => figureToSvg(seriesFigure([each], result, labels))),
    },
  });
}

/** What `--plot` writes: one figure, or a report with the tables and figures. */
export function plotText(analysis: Plottable, format: "svg" | "html", sourceName: string): string {
  return format === "svg" ? figureToSvg(monitorFigure(analysis)) : htmlReport(analysis, sourceName);
}
