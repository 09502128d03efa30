import * as Plot from "@observablehq/plot";
import type { StudyCell } from "../study/results.ts";
import { distinct, groupsOf } from "./fields.ts";
import type { Figure } from "./figure.ts";
import { changeScale } from "./study-cells.ts";
import { stylesOf } from "./study-styles.ts";

/** The round numbers that mark a logarithmic axis. */
function roundDelays(delays: number[]): number[] {
  const [least, most] = [Math.min(...delays), Math.max(...delays)];
  const firsts = most / least > 300 ? [1] : [1, 2, 5];
  const all = Array.from({ length: 8 }, (_, power) => firsts.map((first) => first * 10 ** power)).flat();
  return all.filter((_, at) => (all[at + 1] ?? Infinity) > least && (all[at - 1] ?? 0) < most);
}

/** Power and delay against the size of the change: a row of two panels for each design. */
export function powerFigure(
  cells: StudyCell[],
  heading: Pick<Figure, "title" | "subtitle">,
  axis = changeScale(cells).name,
): Figure {
  const { size, text } = changeScale(cells);
  const { legend, styleOf } = stylesOf(cells);
  const x = size ?? text;
  const frame = {
    marginTop: 28,
    marginBottom: 46,
    marginLeft: 48,
    x: {
      label: axis,
      labelArrow: false,
      labelAnchor: "center" as const,
      labelOffset: 34,
      ...(size ? { inset: 8, ticks: 6 } : { type: "point" as const, domain: distinct(cells.map(text)) }),
    },
  };

  const quartiles = cells.flatMap(({ delay }) =>
    delay?.median ? [delay.q1 ?? 1, delay.q3 ?? delay.median] : [],
  );
  const ticks = roundDelays(quartiles.length > 0 ? quartiles : [1, cells[0].horizon]);
  const designs = groupsOf(
    cells,
    ({ train, changeAt, residuals }) => `m = ${train}, k* = ${changeAt}, ${residuals}`,
  );
  const panels = designs.flatMap(([design, own]): Plot.PlotOptions[] => {
    const curves = groupsOf(own, ({ detector, gamma, alpha }) => `${detector} ${gamma} ${alpha}`).map(
      ([, curve]) => (size ? curve.sort((a, b) => size(a) - size(b)) : curve),
    );
    const draw = (y: (cell: StudyCell) => number | null | undefined): Plot.Markish[] =>
      curves.flatMap((curve) => [
        Plot.lineY(curve, { x, y, strokeWidth: 1.5, ...styleOf(curve[0]) }),
        Plot.dot(curve, { x, y, r: 2.5, fill: styleOf(curve[0]).stroke }),
      ]);
    const label = (what: string): string => (designs.length > 1 ? `${design}: ${what}` : what);
    const bars = curves.map((curve) =>
      Plot.ruleX(
        curve.filter(({ delay }) => delay?.median),
        {
          x,
          y1: ({ delay }) => delay.q1,
          y2: ({ delay }) => delay.q3 ?? ticks.at(-1),
          stroke: styleOf(curve[0]).stroke,
          strokeOpacity: 0.3,
          strokeWidth: 3,
        },
      ),
    );
    return [
      {
        ...frame,
        y: {
          label: label("runs with an alarm by the horizon, %"),
          labelArrow: false,
          domain: [0, 100],
          grid: true,
          ticks: 5,
        },
        marks: [Plot.ruleY([0], { strokeOpacity: 0.4 }), ...draw(({ power }) => power && 100 * power)],
      },
      {
        ...frame,
        y: {
          label: label("median delay in rows, with quartiles"),
          labelArrow: false,
          type: "log",
          domain: [ticks[0], Math.max(ticks[ticks.length - 1], 2)],
          ticks,
          tickFormat: ",d",
          grid: true,
        },
        // The invisible dots give both panels the same sizes, also where a median lies beyond the horizon.
        marks: [
          Plot.dot(own, { x, y: ticks[0], opacity: 0 }),
          ...bars,
          ...draw(({ delay }) => delay?.median),
        ],
      },
    ];
  });
  return {
    ...heading,
    legend,
    panels,
    columns: 2,
    panelWidth: 400,
    panelHeight: designs.length > 1 ? 250 : 320,
  };
}
