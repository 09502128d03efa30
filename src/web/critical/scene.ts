import { distinct } from "../../report/fields.ts";
import type { CriticalCell } from "../../thresholds/results.ts";
import type { Camera, Point } from "./camera.ts";

export interface Label {
  text: string;
  x: number;
  y: number;
  isTitle: boolean;
}

/** The surface c(γ, α) in its box, as flat shapes in the order of drawing. */
export interface Scene {
  /** An SVG path: the floor and the two far walls. */
  grid: string;
  /** `height` runs from 0 to 1. */
  faces: { points: string; height: number }[];
  labels: Label[];
}

/** How far outside the cube ticks and titles stand. */
const TICK = 1.2;
const TITLE = 1.62;

/** The room that a label needs, in the drawing's units. */
const CHARACTER = { width: 6.5, height: 11 };

const ascending = (values: number[]): number[] => distinct(values).sort((a, b) => a - b);
const endsFirst = (values: number[]): number[] => [values[0], ...values.slice(1).reverse()];

/** Maps an interval to the cube's side. */
function axis(low: number, high: number): (value: number) => number {
  return (value) => (2 * (value - low)) / (high - low) - 1;
}

/** About five round numbers that enclose the range. */
function roundLevels([low, high]: [number, number]): number[] {
  const rough = (high - low || 1) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / step);
  const count = Math.max(Math.ceil(high / step) - first, 1) + 1;
  return Array.from({ length: count }, (_, level) => Number(((first + level) * step).toPrecision(12)));
}

/** Leaves out each label that would touch an earlier one. */
function withoutOverlaps(labels: Label[]): Label[] {
  const kept: Label[] = [];
  for (const label of labels) {
    const touches = ({ text, x, y }: Label): boolean =>
      Math.abs(x - label.x) < (CHARACTER.width * (text.length + label.text.length)) / 2 &&
      Math.abs(y - label.y) < CHARACTER.height;
    if (!kept.some(touches)) kept.push(label);
  }
  return kept;
}

/** γ runs along x, and α along y on a logarithmic scale. `range` spans the vertical axis. */
export function buildScene(cells: CriticalCell[], range: [number, number], { eye, project }: Camera): Scene {
  const gammas = ascending(cells.map((cell) => cell.gamma));
  const alphas = ascending(cells.map((cell) => cell.alpha));
  const levels = roundLevels(range);
  const xOf = axis(gammas[0], gammas[gammas.length - 1]);
  const logAxis = axis(Math.log(alphas[alphas.length - 1]), Math.log(alphas[0]));
  const yOf = (alpha: number): number => logAxis(Math.log(alpha));
  const zOf = axis(levels[0], levels[levels.length - 1]);

  const values = new Map(cells.map(({ gamma, alpha, value }) => [`${gamma} ${alpha}`, value]));
  const vertex = (i: number, j: number): Point => [
    xOf(gammas[i]),
    yOf(alphas[j]),
    zOf(values.get(`${gammas[i]} ${alphas[j]}`) as number),
  ];
  const faces = gammas.slice(1).flatMap((_, i) =>
    alphas.slice(1).map((_, j) => {
      const corners = [vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)];
      const [x, y, z] = [0, 1, 2].map((k) => corners.reduce((sum, corner) => sum + corner[k], 0) / 4);
      // Over a grid, a face can hide only those that are further along the floor.
      return {
        points: corners.map(project).join(" "),
        height: (z + 1) / 2,
        distance: Math.hypot(x - eye[0], y - eye[1]),
      };
    }),
  );

  const [nearX, nearY] = eye.map((coordinate) => (coordinate < 0 ? -1 : 1));
  const line = (...points: Point[]): string => `M${points.map(project).join("L")}`;
  const grid = [
    ...gammas.map(xOf).map((x) => line([x, nearY, -1], [x, -nearY, -1], [x, -nearY, 1])),
    ...alphas.map(yOf).map((y) => line([nearX, y, -1], [-nearX, y, -1], [-nearX, y, 1])),
    ...levels.map(zOf).map((z) => line([nearX, -nearY, z], [-nearX, -nearY, z], [-nearX, nearY, z])),
  ];

  const label = (text: string | number, point: Point, shift = 0): Label => {
    const [x, y] = project(point);
    return { text: String(text), x: x + shift, y, isTitle: typeof text === "string" };
  };
  // The vertical axis is the leftmost edge of the walls.
  const [edgeX, edgeY] = nearX === nearY ? [nearX, -nearY] : [-nearX, nearY];
  const labels = [
    label("γ", [0, nearY * TITLE, -1]),
    label("α", [nearX * TITLE, 0, -1]),
    label("c", [edgeX, edgeY, TICK], -CHARACTER.width),
    ...endsFirst(gammas).map((gamma) => label(gamma, [xOf(gamma), nearY * TICK, -1.05])),
    ...endsFirst(alphas).map((alpha) => label(alpha, [nearX * TICK, yOf(alpha), -1.05])),
    ...levels
      .slice(1)
      .map((level) =>
        label(level, [edgeX, edgeY, zOf(level)], -CHARACTER.width * (1 + String(level).length / 2)),
      ),
  ];

  return {
    grid: grid.join(""),
    faces: faces.sort((a, b) => b.distance - a.distance),
    labels: withoutOverlaps(labels),
  };
}
