import { type Report, singleLine, type Table } from "./table.ts";

export function renderMarkdown({ summary = [], remarks = [], tables, notes }: Report): string {
  return [
    ...[summary, ...remarks].flat().map(escapeMarkdown),
    ...tables.map(markdownTable),
    ...notes.map(escapeMarkdown),
  ].join("\n\n");
}

const ENTITIES: Record<string, string> = { "<": "&lt;", ">": "&gt;", "&": "&amp;" };

function escapeMarkdown(text: string): string {
  return singleLine(text)
    .replace(/[<>&]/g, (character) => ENTITIES[character])
    .replace(/[\\`*_|~$#]|\](?=[([:])/g, "\\$&");
}

function markdownTable({ title, columns, rows }: Table): string {
  const line = (cells: string[]): string => `| ${cells.join(" | ")} |`;
  return [
    `### ${escapeMarkdown(title)}`,
    "",
    line(columns.map((column) => escapeMarkdown(column.heading))),
    line(columns.map((column) => (column.align === "left" ? "---" : "---:"))),
    ...rows.map((row) => line(row.map(escapeMarkdown))),
  ].join("\n");
}
