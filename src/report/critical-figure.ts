import * as Plot from "@observablehq/plot";
import type { CriticalCell, SimulationResult } from "../thresholds/results.ts";
import { distinct, groupsOf } from "./fields.ts";
import { type Figure, PALETTE } from "./figure.ts";
import { describeSetting, grouped } from "./wording.ts";

/** Critical value against γ, a line for each α within its 95 % band, and a panel for each functional. */
export function criticalFigure({ run, setting, cells }: SimulationResult<CriticalCell>): Figure {
  const alphas = distinct(cells.map((cell) => cell.alpha));
  const colorOf = (alpha: number): string => PALETTE[alphas.indexOf(alpha) % PALETTE.length];
  const ends = cells.flatMap((cell) => cell.interval).sort((a, b) => a - b);
  const band = {
    x: "gamma",
    y1: (cell: CriticalCell) => cell.interval[0],
    y2: (cell: CriticalCell) => cell.interval[1],
  };

  const panels = groupsOf(cells, (cell) => cell.functional).map(([functional, own]) => ({
    marginTop: 30,
    marginBottom: 40,
    x: { label: "γ", labelArrow: false, domain: [0, 0.5], inset: 8 },
    y: {
      label: `${functional}: critical value`,
      labelArrow: false,
      domain: [ends[0], ends[ends.length - 1]],
      nice: true,
      grid: true,
    },
    marks: groupsOf(own, (cell) => cell.alpha).flatMap(([alpha, line]) => {
      const color = colorOf(alpha);
      line.sort((a, b) => a.gamma - b.gamma);
      return [
        Plot.areaY(line, { ...band, fill: color, fillOpacity: 0.25 }),
        // A lone γ has no band, so each point has a bar too.
        Plot.ruleX(line, { ...band, stroke: color }),
        Plot.lineY(line, { x: "gamma", y: "value", stroke: color, strokeWidth: 1.25 }),
        Plot.dot(line, { x: "gamma", y: "value", fill: color, r: 2 }),
      ];
    }),
  }));

  return {
    title: "Critical values, with 95 % bands",
    subtitle: `${describeSetting(setting)}; ${grouped(run.paths)} paths, ${run.method} method`,
    legend: alphas.map((alpha) => ({ label: `α = ${alpha}`, color: colorOf(alpha) })),
    panels,
    columns: Math.min(panels.length, 2),
    panelWidth: panels.length === 1 ? 680 : 440,
    panelHeight: 380,
  };
}
