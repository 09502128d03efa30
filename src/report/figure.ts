import * as Plot from "@observablehq/plot";
import { singleLine } from "./table.ts";

const SVG = "http://www.w3.org/2000/svg";

export interface LegendEntry {
  label: string;
  color: string;
  /** An SVG dash array; solid if absent. */
  dash?: string;
  /** Default `line`. */
  shape?: "line" | "band" | "dot";
}

/** Plots on a grid under one title and legend. Plot's own legends are HTML, which an SVG file cannot hold. */
export interface Figure {
  title: string;
  subtitle?: string;
  legend: LegendEntry[];
  panels: Plot.PlotOptions[];
  columns: number;
  panelWidth: number;
  /** For the panels that have no height of their own. */
  panelHeight: number;
}

/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
export const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444"];

const MARGIN = 16;
const LINE_HEIGHT = 20;
const CHARACTER_WIDTH = 6.8;

/** Draws a self-contained SVG. `document` is the page's, or a stand-in under Node. */
export function drawFigure(document: Document, figure: Figure): SVGElement {
  const { title, subtitle, legend, panels, columns, panelWidth, panelHeight } = figure;
  const width = columns * panelWidth + 2 * MARGIN;
  const root = document.createElementNS(SVG, "svg");
  const add = (name: string, attributes: Record<string, string | number>, text?: string): void => {
    const element = setAttributes(document.createElementNS(SVG, name), attributes);
    if (text !== undefined) element.textContent = text;
    root.append(element);
  };

  add("title", {}, singleLine(title));
  add("rect", { width: "100%", height: "100%", fill: "white" });
  let y = MARGIN + 12;
  const characters = Math.floor((width - 2 * MARGIN) / CHARACTER_WIDTH);
  add("text", { x: MARGIN, y, "font-size": 15, "font-weight": 600 }, shortened(title, 0.75 * characters));
  for (const line of wrapped(subtitle ?? "", characters)) {
    y += LINE_HEIGHT;
    add("text", { x: MARGIN, y, fill: "#555" }, line);
  }

  let x = width;
  for (const { label, color, dash = "none", shape = "line" } of legend) {
    const entryWidth = 44 + CHARACTER_WIDTH * label.length;
    if (x + entryWidth > width) [x, y] = [MARGIN, y + LINE_HEIGHT];
    const stroke = { stroke: color, "stroke-width": shape === "band" ? 10 : 2, "stroke-dasharray": dash };
    if (shape === "dot") add("circle", { cx: x + 18, cy: y - 4, r: 3.5, fill: color });
    else add("path", { d: `M${x},${y - 4}h22`, ...stroke });
    add("text", { x: x + 28, y }, label);
    x += entryWidth;
  }

  let [top, bottom] = [0, y + 12];
  for (const [index, options] of panels.entries()) {
    const { height = panelHeight } = options;
    if (index % columns === 0) top = bottom;
    bottom = Math.max(bottom, top + height);
    const panel = Plot.plot({ ...options, document, width: panelWidth, height });
    // Plot's style sheet is for a chart in an HTML flow, and a strict page would refuse it.
    panel.querySelector("style")?.remove();
    root.append(
      setAttributes(panel, { x: MARGIN + (index % columns) * panelWidth, y: top, "font-size": 11 }),
    );
  }

  const height = bottom + MARGIN;
  return setAttributes(root, {
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: "img",
    color: "#222",
    fill: "#222",
    "font-family": "system-ui, sans-serif",
    "font-size": 12,
  });
}

/** SVG text neither wraps nor is cut, so a long name would run out of the picture. */
export function shortened(text: string, length: number): string {
  const characters = [...singleLine(text)];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : characters.join("");
}

function wrapped(text: string, length: number): string[] {
  const lines = singleLine(text).match(new RegExp(`\\S.{0,${length - 1}}(?= |$)|\\S{${length}}`, "gu"));
  return lines ?? [];
}

function setAttributes<T extends Element>(element: T, attributes: Record<string, string | number>): T {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}
