import { parseHTML } from "linkedom";
import { drawFigure, type Figure } from "./figure.ts";

/** A figure as the text of an SVG file, drawn with no page: under Node, or in a worker. */
export function figureToSvg(figure: Figure): string {
  const svg = drawFigure(parseHTML("<html></html>").document, figure);
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  return `${svg.outerHTML}\n`;
}
