import { MAX_UNBROKEN_LENGTH, singleLine, type Table } from "../table.ts";
import type { MonitorParts } from "./report.ts";

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: white; max-width: 1240px; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; overflow-wrap: anywhere; }
h2 { font-size: 1rem; margin: 2rem 0 0.5rem; }
p { max-width: 1040px; margin: 0.3rem 0; }
li, .settings { color: #555; }
.warning { margin: 0.6rem 0; padding: 0.4rem 0.8rem; border-left: 3px solid #b86e00; background: #fdf5e4; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 0.55rem; text-align: right; white-space: nowrap; border-bottom: 1px solid #e4e4e4; }
th { border-bottom-color: #222; white-space: normal; vertical-align: bottom; }
.left { text-align: left; }
.prose { text-align: left; white-space: normal; min-width: 20rem; }
figure { margin: 2rem 0; }
figure > svg { max-width: 100%; height: auto; }`;

function escapeHtml(text: string): string {
  return singleLine(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function htmlTable({ title, columns, rows }: Table): string {
  const style = (cell: string, column: number): string => {
    if (cell.length > MAX_UNBROKEN_LENGTH) return ' class="prose"';
    return columns[column].align === "left" ? ' class="left"' : "";
  };
  const line = (tag: string, cells: string[]): string =>
    `<tr>${cells.map((cell, i) => `<${tag}${style(cell, i)}>${escapeHtml(cell)}</${tag}>`).join("")}</tr>`;
  const headings = columns.map((column) => column.heading);
  return [
    `<h2>${escapeHtml(title)}</h2>`,
    `<div class="table"><table><thead>${line("th", headings)}</thead><tbody>`,
    ...rows.map((row) => line("td", row)),
    "</tbody></table></div>",
  ].join("\n");
}

export interface HtmlReport extends MonitorParts {
  title: string;
  warnings: string[];
  notices: string[];
  /** The only markup; all else is text. The overview stands above the tables, and the others below. */
  svgs: { overview: string | null; series: string[] };
}

/** One page that needs no other file and runs no script. */
export function monitorHtml(report: HtmlReport): string {
  const { title, verdict, warnings, choices, omissions, closing, outcomes, details, notices, svgs } = report;
  const paragraphs = (texts: string[], attributes = ""): string[] =>
    texts.map((text) => `<p${attributes}>${escapeHtml(text)}</p>`);
  const figure = (svg: string): string => `<figure>${svg}</figure>`;
  const items = notices.map((notice) => `<li>${escapeHtml(notice)}</li>`);
  return [
    '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    `<title>${escapeHtml(title)}</title>\n<style>${STYLE}\n</style>\n</head>\n<body>`,
    `<h1>${escapeHtml(title)}</h1>`,
    ...paragraphs(verdict),
    ...paragraphs(warnings, ' class="warning"'),
    ...paragraphs([...choices, ...omissions, closing], ' class="settings"'),
    ...(svgs.overview === null ? [] : [figure(svgs.overview)]),
    ...outcomes.map(htmlTable),
    ...svgs.series.map(figure),
    ...details.map(htmlTable),
    ...(items.length > 0 ? ["<h2>Notices</h2>\n<ul>", ...items, "</ul>"] : []),
    "</body>\n</html>\n",
  ].join("\n");
}
