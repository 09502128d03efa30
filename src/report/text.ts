import { type Report, singleLine, type Table } from "./table.ts";

export function renderText({ summary = [], remarks = [], tables, notes }: Report): string {
  const lines = (paragraphs: string[]): string => paragraphs.map(singleLine).join("\n");
  return [lines(summary), ...remarks.map(lines), ...tables.map(textTable), lines(notes)]
    .filter(Boolean)
    .join("\n\n");
}

function textTable({ title, columns, rows }: Table): string {
  const [headings, ...body] = [columns.map((column) => column.heading), ...rows].map((row) =>
    row.map(singleLine),
  );
  const widths = headings.map((heading, index) =>
    body.reduce((width, row) => Math.max(width, row[index].length), heading.length),
  );
  const pad = (cell: string, index: number): string =>
    columns[index].align === "left" ? cell.padEnd(widths[index]) : cell.padStart(widths[index]);
  const rule = widths.map((width) => "─".repeat(width));
  const lines = [headings, rule, ...body].map((row) => row.map(pad).join("  ").trimEnd());
  return [singleLine(title), "", ...lines].join("\n");
}
