import * as Plot from "@observablehq/plot";
import {
  isMonitored,
  type KeyRange,
  type MonitorResult,
  type Timeline,
} from "../../analysis/contract/result-types.ts";
import type { IndexKind } from "../../data/index.ts";
import { distinct } from "../fields.ts";
import { type Figure, type LegendEntry, PALETTE, shortened } from "../figure.ts";
import { grouped } from "../wording.ts";
import { listAlarms, shortNames } from "./outcomes.ts";
import { summarySentences } from "./sentences.ts";
import { timeAxis } from "./time-axis.ts";

const [, RED] = PALETTE;
const KEYS = {
  training: { label: "training, not monitored", color: "#d9d9d9", shape: "band" },
  monitored: { label: "monitored", color: "#c9e3f4", shape: "band" },
  change: { label: "from the change to the alarm", color: "#4c9bcd", shape: "band" },
  alarm: { label: "alarm", color: RED, shape: "dot" },
  unmonitored: { label: "not monitored", color: "#fbecc8", shape: "band" },
} satisfies Record<string, LegendEntry>;

/** In pixels. Up to `MAX_NAMED` series of a panel get a line of this height, with their name. */
const LINE_HEIGHT = 14;
const MAX_NAMED = 60;
const MARGINS = { marginTop: 26, marginBottom: 34 };
const PANEL_WIDTH = 860;
const MAX_NAME_LENGTH = 24;

interface Line {
  name: string;
  timeline: Timeline;
}

/** The first alarm of each stretch, from its change. */
function firstAlarms({ stretches }: Timeline): KeyRange[] {
  return stretches.flatMap(({ alarms }): KeyRange[] => {
    const [first] = alarms.filter((alarm) => alarm !== null).sort((a, b) => a.stop - b.stop);
    return first ? [[first.change, first.stop]] : [];
  });
}

/** What a line is painted with, from the back to the front. */
const BARS: [LegendEntry, (timeline: Timeline) => KeyRange[]][] = [
  [KEYS.unmonitored, ({ rows }) => (rows ? [rows] : [])],
  [KEYS.training, ({ stretches }) => stretches.map(({ training }) => training)],
  // From the last training row, or the step between the two periods would show as a gap.
  [
    KEYS.monitored,
    ({ stretches }) =>
      stretches.flatMap(({ training, monitoring }): KeyRange[] =>
        monitoring ? [[training[1], monitoring[1]]] : [],
      ),
  ],
  [KEYS.change, firstAlarms],
];

/** @param maxHeight what the panel takes where it has too many series to name. */
function drawPanel(label: string, lines: Line[], maxHeight: number, domain: KeyRange): Plot.PlotOptions {
  const named = lines.length <= MAX_NAMED;
  const height = named ? LINE_HEIGHT * lines.length : Math.min(maxHeight, 4 * lines.length);
  // With more series than pixels, each line of pixels shows the bars of one of its series, and the alarms of all.
  const count = Math.min(lines.length, height);
  const shown = Array.from({ length: count }, (_, at) => lines[Math.floor((at * lines.length) / count)]);
  const dots = new Map<number, [number, number]>();
  for (const [place, { timeline }] of lines.entries()) {
    const at = Math.floor((place * count) / lines.length);
    for (const [, stop] of firstAlarms(timeline)) {
      const pixel = Math.round(((stop - domain[0]) / (domain[1] - domain[0])) * PANEL_WIDTH);
      dots.set(pixel * count + at, [stop, at + 0.5]);
    }
  }
  const inset = named ? 2 : 0;
  return {
    ...MARGINS,
    height: height + MARGINS.marginTop + MARGINS.marginBottom,
    y: { domain: [count, 0], axis: null },
    marks: [
      Plot.text([label], { frameAnchor: "top-left", lineAnchor: "bottom", dy: -6, fontWeight: 600 }),
      ...BARS.map(([{ color }, rangesOf]) =>
        Plot.rect(
          shown.flatMap(({ timeline }, at) =>
            rangesOf(timeline).map(([first, last]) => ({ first, last, at })),
          ),
          {
            x1: "first",
            x2: "last",
            y1: "at",
            y2: ({ at }) => at + 1,
            insetTop: inset,
            insetBottom: inset,
            fill: color,
            shapeRendering: "crispEdges",
          },
        ),
      ),
      Plot.dot([...dots.values()], { fill: KEYS.alarm.color, r: named ? 3.5 : 1.75 }),
      Plot.text(named ? lines : [], {
        y: (_, at) => at + 0.5,
        text: "name",
        frameAnchor: "left",
        textAnchor: "end",
        dx: -6,
      }),
    ],
  };
}

/** Series down and time across: those with an alarm, earliest first, then the quiet ones, then the rest. */
export function overviewFigure(result: MonitorResult, timelines: Timeline[], kind: IndexKind): Figure {
  const { series, settings } = result;
  const names = shortNames(result).map((name) => shortened(name, MAX_NAME_LENGTH));
  const alarms = listAlarms(result, timelines);
  const alarmed = new Set(alarms.map(({ place }) => place));
  const start = (place: number): number => timelines[place].rows?.[0] ?? 0;
  const others = [...series.keys()]
    .filter((place) => !alarmed.has(place))
    .sort((a, b) => start(a) - start(b));
  const parts = [
    { label: "with an alarm, earliest first", places: [...alarmed], maxHeight: 480 },
    { label: "with no alarm", places: others.filter((place) => isMonitored(series[place])), maxHeight: 160 },
    { label: "not monitored", places: others.filter((place) => !isMonitored(series[place])), maxHeight: 80 },
  ].filter(({ places }) => places.length > 0);

  const spans = timelines.flatMap(({ rows }) => (rows ? [rows] : []));
  const domain = spans.reduce<KeyRange>(
    ([low, high], [first, last]) => [Math.min(low, first), Math.max(high, last)],
    spans[0] ?? [0, 1],
  );
  const nameLengths = parts.flatMap(({ places }) =>
    places.length <= MAX_NAMED ? distinct(places.map((place) => names[place].length)) : [],
  );
  const marginLeft = 20 + 7 * Math.max(0, ...nameLengths);
  return {
    title: `Monitoring ${grouped(series.length)} series${settings.by === null ? "" : ` by ${settings.by}`}`,
    subtitle: summarySentences(result, alarms)[0],
    legend: Object.values(KEYS),
    panels: parts.map(({ label, places, maxHeight }) => {
      const lines = places.map((place) => ({ name: names[place], timeline: timelines[place] }));
      const panel = drawPanel(`${grouped(places.length)} ${label}`, lines, maxHeight, domain);
      return { ...panel, marginLeft, x: timeAxis(kind, domain) };
    }),
    columns: 1,
    panelWidth: PANEL_WIDTH,
    panelHeight: 0,
  };
}
