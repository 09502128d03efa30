import * as Plot from "@observablehq/plot";
import type { LikeSummary, Run, StudyTask } from "../engine/runs/run.ts";
import { sumOf } from "../study/delays.ts";
import { type CountedCell, countedCells, type StudyCell } from "../study/results.ts";
import { groupsOf } from "./fields.ts";
import type { Figure } from "./figure.ts";
import { changeScale, describeThresholds } from "./study-cells.ts";
import { describeResponse } from "./study-like.ts";
import { powerFigure } from "./study-power-figure.ts";
import { stylesOf } from "./study-styles.ts";
import { grouped, significant } from "./wording.ts";

const POINTS = 160;

/** A Gaussian kernel estimate with Silverman's bandwidth, reflected at 0 since delays are positive. */
function delayDensity({ cell, stops }: CountedCell, upTo: number): { delay: number; density: number }[] {
  const delays = stops.subarray(cell.changeAt ?? 1);
  const runs = sumOf(delays) + cell.censored;
  const spread = ((cell.delay?.q3 ?? upTo) - (cell.delay?.q1 ?? 0)) / 1.34;
  const width = Math.max(0.9 * spread * Math.max(runs, 1) ** -0.2, 1);
  const bell = (distance: number): number => Math.exp(-((distance / width) ** 2) / 2);
  return Array.from({ length: POINTS + 1 }, (_, point) => {
    const delay = (point * upTo) / POINTS;
    let sum = 0;
    const last = Math.min(delay + 5 * width, delays.length);
    for (let each = Math.max(Math.floor(delay - 5 * width), 1); each <= last; each++) {
      sum += delays[each - 1] * (bell(delay - each) + bell(delay + each - 1));
    }
    return { delay, density: sum / (Math.max(runs, 1) * width * Math.sqrt(2 * Math.PI)) };
  });
}

/** The curves of the paper's three figures, in their order. */
function paperCurves(counted: CountedCell[]): CountedCell[] {
  return counted.filter(
    ({ cell }) =>
      cell.alternative === "H2" || (cell.train !== 200 && ["page", "cusum"].includes(cell.detector)),
  );
}

/** The curve begins at no change, where every alarm is a false one. */
function likeFigure(run: Run<StudyTask>, like: LikeSummary): Figure {
  const cells = countedCells(run).map(({ cell }) => cell);
  const changed = cells.filter(({ change }) => change);
  const unchanged = changed.every(({ changeAt }) => changeAt === 1)
    ? cells.filter(({ change }) => !change)
    : [];
  const starts = unchanged.map(
    (cell): StudyCell => ({ ...cell, changeAt: 1, change: [0, 0], power: cell.rejectionRate }),
  );
  const heading = {
    title: `What the monitor would find in series like ${describeResponse(like)}`,
    subtitle: `${grouped(like.trainingRows)} training rows, then ${grouped(cells[0].horizon)} monitored; ${grouped(run.paths)} replications.${starts.length > 0 ? " At a shift of 0, every alarm is false." : ""}`,
  };
  const isShift = changed.every(({ change }) => change?.[1] === 0);
  return powerFigure(
    [...starts, ...changed],
    heading,
    isShift ? `lasting shift, where the errors' standard deviation is ${significant(like.sd, 3)}` : undefined,
  );
}

/** A power curve for several changes, and otherwise the densities of the delays. */
export function studyFigure(run: Run<StudyTask>): Figure {
  const changed = countedCells(run).filter(({ cell }) => cell.delay);
  const cells = changed.map(({ cell }) => cell);
  const { like } = run.task;
  if (like && changeScale(cells).count > 1) return likeFigure(run, like);
  const subtitle = `${grouped(run.paths)} replications, false alarms left out, ${describeThresholds(run.task.critical)}`;
  return run.task.paper || changeScale(cells).count === 1
    ? { ...densityFigure(run, changed), subtitle }
    : powerFigure(cells, { title: "Power and delay by the size of the change", subtitle });
}

/** A row for each design, with the times of change across. */
function densityFigure(run: Run<StudyTask>, changed: CountedCell[]): Figure {
  const curves = run.task.paper ? paperCurves(changed) : changed;
  const { legend, styleOf } = stylesOf(curves.map(({ cell }) => cell));
  const figureOf = ({ alternative, train }: StudyCell): string =>
    run.task.paper ? `Figure ${alternative === "H2" ? 3 : train === 100 ? 1 : 2}: ` : "";
  const rowOf = ({ cell }: CountedCell): string =>
    `${figureOf(cell)}${cell.alternative ? `${cell.alternative}, ` : ""}m = ${cell.train}, ${cell.residuals}`;
  const rows = groupsOf(curves, rowOf).map(([name, row]) =>
    groupsOf(row, ({ cell }) => `${name}, k* = ${cell.changeAt}`),
  );

  const panels = rows.flat().map(([label, own]) => {
    const reach = ({ cell }: CountedCell): number =>
      Math.min(
        2.5 * (cell.delay?.q3 ?? Infinity) - 1.5 * (cell.delay?.q1 ?? 0) + 2,
        cell.horizon - (cell.changeAt ?? 0) + 1,
      );
    const upTo = Math.max(...own.map(reach));
    return {
      marginTop: 26,
      marginBottom: 44,
      marginLeft: 48,
      x: { label: "delay", labelArrow: false, labelAnchor: "center" as const, labelOffset: 32, ticks: 5 },
      y: { label, labelArrow: false, grid: true, ticks: 4 },
      marks: [
        Plot.ruleY([0], { strokeOpacity: 0.4 }),
        ...own.map((curve) =>
          Plot.lineY(delayDensity(curve, upTo), {
            x: "delay",
            y: "density",
            strokeWidth: 1.3,
            ...styleOf(curve.cell),
          }),
        ),
      ],
    };
  });

  const across = rows[0].length;
  return {
    title: run.task.paper
      ? "Densities of the detection delay: the paper's Figures 1 to 3"
      : "Densities of the detection delay",
    legend,
    panels,
    columns: across === 1 ? Math.min(panels.length, 2) : Math.min(across, 4),
    panelWidth: panels.length === 1 ? 640 : 360,
    panelHeight: panels.length === 1 ? 360 : 230,
  };
}
