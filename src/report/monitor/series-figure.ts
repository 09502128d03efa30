import * as Plot from "@observablehq/plot";
import {
  type DetectorOutcome,
  type MonitoredSeries,
  type MonitorResult,
  stretchesOf,
  type Traces,
} from "../../analysis/contract/result-types.ts";
import { counted, listed } from "../../base/wording.ts";
import type { IndexKind } from "../../data/index.ts";
import { type Figure, type LegendEntry, PALETTE, shortened } from "../figure.ts";
import { dateOfChange } from "./changes.ts";
import { firstAlarm, isBlind, isDoubted, nameSeries } from "./outcomes.ts";
import { describeDetector, periodsSentence } from "./sentences.ts";
import { timeAxis } from "./time-axis.ts";

/** A series with the rows that its figure draws. */
export interface TracedSeries {
  series: MonitoredSeries;
  traces: Traces;
}

const [BLUE, RED, GREEN, PINK, , , GREY] = PALETTE;
const KEYS = {
  data: { label: "data", color: GREY },
  fitted: { label: "training fit", color: "#e69f00" },
  detector: { label: "detector", color: BLUE },
  boundary: { label: "boundary", color: PINK },
  training: { label: "training, not monitored", color: "#ececec", shape: "band" },
  change: { label: "likeliest start of the change", color: GREEN, dash: "6,3" },
  interval: { label: "its 95 % interval", color: "#d3eee4", shape: "band" },
  alarm: { label: "alarm", color: RED },
  unmonitored: { label: "not monitored", color: "#fbecc8", shape: "band" },
} satisfies Record<string, LegendEntry>;

const BUCKETS = 800;
/** After a change a detector runs away. The panel stops here, in boundaries, to keep the crossing legible. */
const HEADROOM = 2.5;
const MAX_LABEL_LENGTH = 112;

/** The lowest and highest point of every `size` rows: the same picture from far fewer points. */
function thinned(values: ArrayLike<number>, size: number): number[] {
  const kept = new Set([0]);
  for (let start = 0; start < values.length; start += size) {
    let [low, high] = [start, start];
    for (let row = start; row < Math.min(start + size, values.length); row++) {
      if (values[row] < values[low]) low = row;
      if (values[row] > values[high]) high = row;
    }
    kept.add(Math.min(low, high)).add(Math.max(low, high));
  }
  return values.length === 0 ? [] : [...kept.add(values.length - 1)];
}

function extent(lists: ArrayLike<number>[]): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (const values of lists) {
    for (let row = 0; row < values.length; row++) {
      if (values[row] < low) low = values[row];
      if (values[row] > high) high = values[row];
    }
  }
  return [low, high];
}

/** Room for the longest tick label, which a large offset or a tiny unit makes long. */
function leftMargin(y: number[]): number {
  const [low, high] = extent([y]);
  const decimals = Math.max(0, Math.ceil(-Math.log10((high - low) / 50)));
  const whole = Math.round(Math.max(-low, high)).toLocaleString("en").length;
  return Math.min(Math.max(64, 24 + 7 * (whole + decimals)), 200);
}

/** The runs of rows that belong to no stretch, each from the row before it, where monitoring stopped. */
function unmonitoredRuns({ residuals, stretches }: Traces): [first: number, last: number][] {
  const runs: [number, number][] = [];
  for (let row = stretches[0].trainingRows[0] + 1; row < residuals.length; row++) {
    if (!Number.isNaN(residuals[row])) continue;
    const last = runs.at(-1);
    if (last?.[1] === row - 1) last[1] = row;
    else runs.push([row - 1, row]);
  }
  return runs;
}

function describeAlarms(outcomes: DetectorOutcome[]): string {
  const alarms = outcomes.filter(({ stop }) => stop !== null);
  if (alarms.length === 0) return "no alarm";
  if (alarms.length === 1) return `alarm at ${alarms[0].label}, change from ${dateOfChange(alarms[0])}`;
  const labels = alarms.map(({ label }) => String(label));
  return `alarms at ${listed(labels, 3)}`;
}

function drawPanels(
  { series, traces }: TracedSeries,
  result: MonitorResult,
  kind: IndexKind,
): Plot.PlotOptions[] {
  const { keys, labels } = traces;
  const stretches = stretchesOf(series);
  const marginLeft = leftMargin(traces.y);
  const x = timeAxis(kind, [keys[0], keys[keys.length - 1]], (key) => labels[keys.indexOf(key)]?.toString());
  const trainingRuns = traces.stretches.map(({ trainingRows }) => [
    trainingRows[0],
    trainingRows.at(-1) ?? 0,
  ]);
  const otherRuns = unmonitoredRuns(traces);

  const stroke = ({ color, dash }: LegendEntry) => ({ stroke: color, strokeDasharray: dash });
  const bands = (runs: number[][], { color }: LegendEntry) =>
    Plot.rectX(runs, { x1: ([first]) => keys[first], x2: ([, last]) => keys[last], fill: color });
  const curve = (values: ArrayLike<number>, rows: number[] | null, key: LegendEntry) =>
    Plot.line(thinned(values, Math.ceil(keys.length / BUCKETS)), {
      x: (i) => keys[rows?.[i] ?? i],
      y: (i) => values[i],
      ...stroke(key),
      strokeWidth: key === KEYS.data || key === KEYS.fitted ? 1 : 1.5,
      clip: "frame",
    });
  /** The rows of the figure that `pick` names among each stretch's monitored rows. There is an outcome for each stretch. */
  const rowsOf = (
    outcomes: (DetectorOutcome | undefined)[],
    pick: (alarm: DetectorOutcome) => (number | null)[],
  ) =>
    outcomes.flatMap((outcome, restart) =>
      outcome?.stop ? [pick(outcome).map((k) => traces.stretches[restart].monitoredRows[Number(k) - 1])] : [],
    );
  const rules = (rows: number[][], key: LegendEntry) =>
    Plot.ruleX(rows, { x: ([row]) => keys[row], ...stroke(key), strokeWidth: 1.5 });
  const panel = (
    label: string,
    outcomes: (DetectorOutcome | undefined)[],
    curves: Plot.Markish[],
    domain?: number[],
  ): Plot.PlotOptions => ({
    marginLeft,
    marginTop: 28,
    marginBottom: 34,
    x,
    y: { label: shortened(label, MAX_LABEL_LENGTH), labelArrow: "none", ticks: 4, nice: !domain, domain },
    marks: [
      bands(trainingRuns, KEYS.training),
      bands(otherRuns, KEYS.unmonitored),
      bands(
        rowsOf(outcomes, ({ change, onset }) => [change?.fromRow ?? onset, change?.toRow ?? onset]),
        KEYS.interval,
      ),
      Plot.gridY({ ticks: 4 }),
      rules(
        rowsOf(outcomes, ({ change, onset }) => [change?.row ?? onset]),
        KEYS.change,
      ),
      rules(
        rowsOf(outcomes, ({ stop }) => [stop]),
        KEYS.alarm,
      ),
      ...curves,
    ],
  });

  const { subtract, transform, fit } = result.settings;
  const response = subtract === null ? series.response : `${series.response} less ${subtract}`;
  const alarms = stretches.map(firstAlarm);
  return [
    panel(transform === null ? response : `${transform} of ${response}`, alarms, [
      curve(traces.fitted, null, KEYS.fitted),
      curve(traces.y, null, KEYS.data),
    ]),
    panel(`Residuals from the ${fit === "fixed" ? "training" : fit} fit`, alarms, [
      curve(traces.residuals, null, KEYS.data),
    ]),
    ...series.results.map((first, index) => {
      const outcomes = stretches.map(({ results }) => results[index]);
      const drawn = traces.stretches.map(({ monitoredRows, detectors }) => ({
        monitoredRows,
        ...detectors[index],
      }));
      const reach = Math.max(extent(drawn.map(({ boundary }) => boundary))[1], 1);
      const [low, high] = extent([[0, reach], ...drawn.map(({ values }) => values)]);
      return panel(
        `${describeDetector(first)}: ${describeAlarms(outcomes)}`,
        outcomes,
        drawn.flatMap(({ monitoredRows, values, boundary }) => [
          curve(boundary, monitoredRows, KEYS.boundary),
          curve(values, monitoredRows, KEYS.detector),
        ]),
        [Math.max(low, -reach), 1.05 * Math.min(high, HEADROOM * reach)],
      );
    }),
  ];
}

/**
 * Each series, its residuals and each detector against its boundary, one above the other on one time axis.
 * Several series stand in two columns.
 */
export function seriesFigure(traced: TracedSeries[], result: MonitorResult, kind: IndexKind): Figure {
  const columns = Math.min(traced.length, 2);
  const stacks = traced.map((each) => drawPanels(each, result, kind));
  const panels = stacks.flatMap((stack, at) =>
    at % columns > 0
      ? []
      : stack.flatMap((_, level) =>
          Array.from({ length: columns }, (_, column) => stacks[at + column]?.[level] ?? {}),
        ),
  );
  const [{ series }] = traced;
  const restarts = traced.reduce((count, each) => count + each.series.restarts.length, 0);
  const periods =
    restarts === 0
      ? periodsSentence(series)
      : `Trained on ${series.training.rows} rows, and again after an alarm: ${counted(restarts, "restart")}`;
  const cautions = [
    ...(traced.some((each) => isDoubted(each.series)) ? ["the false-alarm rate is in doubt"] : []),
    ...(traced.some((each) => stretchesOf(each.series).some(isBlind)) ? ["the monitor is nearly blind"] : []),
  ];
  const hasGaps = traced.some(({ traces }) => unmonitoredRuns(traces).length > 0);
  const hasAlarm = traced.some((each) => stretchesOf(each.series).some(firstAlarm));
  const unused: LegendEntry[] = [
    ...(hasGaps ? [] : [KEYS.unmonitored]),
    ...(hasAlarm ? [] : [KEYS.change, KEYS.interval, KEYS.alarm]),
  ];
  return {
    title: `Monitoring ${columns === 1 ? nameSeries(series) : `${traced.length} responses`}`,
    subtitle: [periods, ...cautions].join("; "),
    legend: Object.values(KEYS).filter((key) => !unused.includes(key)),
    panels,
    columns,
    panelWidth: columns === 1 ? 860 : 620,
    panelHeight: 170,
  };
}
