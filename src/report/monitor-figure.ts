import * as Plot from "@observablehq/plot";
import type { Analysis } from "../analysis/analyse.ts";
import type { DetectorOutcome } from "../analysis/result.ts";
import { tracesOf } from "../analysis/traces.ts";
import { formatLabel, isDated } from "../data/row-index.ts";
import { type Figure, PALETTE } from "./figure.ts";
import { periodsSentence } from "./monitor.ts";
import { singleLine } from "./table.ts";

const [BLUE, RED, GREEN, PINK, , , GREY] = PALETTE;
const LINES = {
  data: { label: "data", color: GREY },
  detector: { label: "detector ÷ scale", color: BLUE },
  boundary: { label: "boundary", color: PINK },
  training: { label: "end of training", color: "#888888", dash: "2,3" },
  onset: { label: "estimated onset", color: GREEN, dash: "6,3" },
  alarm: { label: "alarm", color: RED },
};
type Line = { color: string; dash?: string };

const BUCKETS = 800;
/** After a change a detector runs away. The panel stops here, in boundaries, to keep the crossing legible. */
const HEADROOM = 2.5;

/** The lowest and highest point of each pixel's worth of rows: the same picture from far fewer points. */
function thinned(values: ArrayLike<number>): number[] {
  const size = Math.ceil(values.length / BUCKETS);
  const kept = new Set<number>();
  for (let start = 0; start < values.length; start += size) {
    let [low, high] = [start, start];
    for (let row = start; row < Math.min(start + size, values.length); row++) {
      if (values[row] < values[low]) low = row;
      if (values[row] > values[high]) high = row;
    }
    kept.add(Math.min(low, high)).add(Math.max(low, high));
  }
  return [...kept];
}

function timeAxis({ job: { labels }, history }: Analysis): Plot.ScaleOptions {
  const domain = [history[0].key, history[history.length - 1].key];
  if (isDated(labels)) return { type: "utc", domain };
  const tickFormat = (key: number): string =>
    labels === "text"
      ? singleLine(formatLabel(labels, history.find((row) => row.key === key)?.label ?? ""))
      : String(key);
  return { type: "linear", domain, ticks: 6, tickFormat };
}

/** Room for the longest tick label, which a large offset or a tiny unit makes long. */
function leftMargin(y: number[]): number {
  const [low, high] = y.reduce(([a, b], value) => [Math.min(a, value), Math.max(b, value)], [y[0], y[0]]);
  const decimals = Math.max(0, Math.ceil(-Math.log10((high - low) / 50)));
  const whole = Math.round(Math.max(-low, high)).toLocaleString("en").length;
  return Math.min(Math.max(64, 24 + 7 * (whole + decimals)), 200);
}

function panelsOf(analysis: Analysis, response: number): Plot.PlotOptions[] {
  const { job, history, result } = analysis;
  const { response: name, results } = result.series[response];
  const train = job.training.rows;
  const traces = tracesOf(analysis, response);
  const marginLeft = leftMargin(traces.y);
  const stroke = ({ color, dash }: Line) => ({ stroke: color, strokeDasharray: dash });
  const curve = (values: ArrayLike<number>, start: number, line: Line, strokeWidth: number) =>
    Plot.line(thinned(values), {
      x: (i) => history[start + i].key,
      y: (i) => values[i],
      ...stroke(line),
      strokeWidth,
      clip: "frame",
    });
  const rule = (k: number | null | undefined, line: Line) =>
    typeof k === "number"
      ? Plot.ruleX([history[train + k - 1].key], { ...stroke(line), strokeWidth: 1.5 })
      : null;
  const panel = (
    label: string,
    found: DetectorOutcome | undefined,
    marks: Plot.Markish[],
    domain?: number[],
  ): Plot.PlotOptions => ({
    marginLeft,
    marginTop: 28,
    marginBottom: 34,
    x: { ...timeAxis(analysis), label: null },
    y: {
      label: singleLine(label),
      labelArrow: "none",
      grid: true,
      ticks: 4,
      nice: domain === undefined,
      domain,
    },
    marks: [
      rule(0, LINES.training),
      rule(found?.onset, LINES.onset),
      rule(found?.stop, LINES.alarm),
      ...marks,
    ],
  });

  const [earliest] = results
    .filter(({ stop }) => stop !== null)
    .sort((a, b) => Number(a.stop) - Number(b.stop));
  const { subtract } = job.settings;
  return [
    panel(subtract === null ? name : `${name} less ${subtract}`, earliest, [
      curve(traces.y, 0, LINES.data, 1),
    ]),
    panel("Residuals from the training fit", earliest, [curve(traces.residuals, 0, LINES.data, 1)]),
    ...results.map((found, index) => {
      const { values, boundary } = traces.detectors[index];
      const end = boundary.at(-1) ?? 1;
      const [low, high] = values.reduce(
        ([a, b], value) => [Math.min(a, value), Math.max(b, value)],
        [0, end],
      );
      const outcome = found.stop === null ? "no alarm" : `alarm at ${found.label}, onset ${found.onsetLabel}`;
      return panel(
        `${found.detector} on ${found.residuals} residuals: ${outcome}`,
        found,
        [curve(boundary, train, LINES.boundary, 1.5), curve(values, train, LINES.detector, 1.5)],
        [Math.max(low, -end), 1.05 * Math.min(high, HEADROOM * end)],
      );
    }),
  ];
}

/**
 * The series, its residuals and each detector against its boundary, one above the other on one time axis.
 *
 * @param analysis made with `keepRows`.
 * @param responses which to draw, by position; all by default. Several stand in two columns.
 */
export function monitorFigure(analysis: Analysis, responses = [...analysis.job.responses.keys()]): Figure {
  const columns = Math.min(responses.length, 2);
  const stacks = responses.map((response) => panelsOf(analysis, response));
  const panels = stacks.flatMap((stack, at) =>
    at % columns > 0
      ? []
      : stack.flatMap((_, level) =>
          Array.from({ length: columns }, (_, column) => stacks[at + column]?.[level] ?? {}),
        ),
  );
  const subject = columns === 1 ? analysis.job.responses[responses[0]] : `${responses.length} responses`;
  return {
    title: singleLine(`Monitoring ${subject}`),
    subtitle: singleLine(periodsSentence(analysis.result)),
    legend: Object.values(LINES),
    panels,
    columns,
    panelWidth: columns === 1 ? 860 : 620,
    panelHeight: 170,
  };
}
