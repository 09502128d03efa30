import { renderCsv } from "./csv.ts";
import { renderLatex } from "./latex.ts";
import { renderMarkdown } from "./markdown.ts";
import type { Report } from "./table.ts";
import { renderText } from "./text.ts";

export const FORMATS = ["text", "json", "csv", "markdown", "latex"] as const;
export type Format = (typeof FORMATS)[number];

const RENDERERS: Record<Format, (report: Report) => string> = {
  text: renderText,
  json: (report) => JSON.stringify(report.json, null, 2),
  csv: renderCsv,
  markdown: renderMarkdown,
  latex: renderLatex,
};

export function render(report: Report, format: Format): string {
  return `${RENDERERS[format](report)}\n`;
}
