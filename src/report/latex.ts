import { type Report, singleLine, type Table } from "./table.ts";

/** A fragment for a document that loads `booktabs`. */
export function renderLatex({ summary = [], tables, notes }: Report): string {
  return [
    ...summary.map(escapeLatex),
    ...tables.flatMap(inPages).map(latexTable),
    ...notes.map(escapeLatex),
  ].join("\n\n");
}

const COMMANDS: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  α: "$\\alpha$",
  β: "$\\beta$",
  γ: "$\\gamma$",
  Δ: "$\\Delta$",
  σ: "$\\sigma$",
  τ: "$\\tau$",
  "±": "$\\pm$",
  "×": "$\\times$",
  "−": "$-$",
  "≤": "$\\le$",
  "≥": "$\\ge$",
  "–": "--",
};

function escapeLatex(text: string): string {
  return (
    singleLine(text)
      .replace(/[#$%&_{}]|[\\~^<>|]|\P{ASCII}/gu, (character) =>
        "#$%&_{}".includes(character) ? `\\${character}` : (COMMANDS[character] ?? character),
      )
      // After a rule or a line break, a leading [ or * would be read as that command's argument.
      .replace(/^[[*]/, "{}$&")
      .replace(/^-(?=\d)/, "$-$")
  );
}

/** A float cannot break across pages. */
const MAX_ROWS = 36;

function inPages(table: Table): Table[] {
  const pages = Math.max(Math.ceil(table.rows.length / MAX_ROWS), 1);
  const length = Math.ceil(table.rows.length / pages);
  return Array.from({ length: pages }, (_, page) => ({
    ...table,
    title: page === 0 ? table.title : `${table.title} (continued)`,
    rows: table.rows.slice(page * length, (page + 1) * length),
  }));
}

/** Smaller type for a table that would otherwise run off the page. */
function sizeFor(columns: number): string[] {
  if (columns <= 7) return [];
  return [`${columns <= 10 ? "\\footnotesize" : "\\tiny"}\\setlength{\\tabcolsep}{3pt}`];
}

function latexTable({ title, columns, rows }: Table): string {
  const line = (cells: string[]): string => `${cells.map(escapeLatex).join(" & ")} \\\\`;
  return [
    "\\begin{table}[htbp]",
    "\\centering",
    `\\caption{${escapeLatex(title)}}`,
    ...sizeFor(columns.length),
    `\\begin{tabular}{${columns.map((column) => (column.align === "left" ? "l" : "r")).join("")}}`,
    "\\toprule",
    line(columns.map((column) => column.heading)),
    "\\midrule",
    ...rows.map(line),
    "\\bottomrule",
    "\\end{tabular}",
    "\\end{table}",
  ].join("\n");
}
