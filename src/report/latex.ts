import { type Report, singleLine, type Table } from "./table.ts";

/** A fragment for a document that loads `booktabs`. */
export function renderLatex({ tables, notes }: Report): string {
  return [...tables.map(latexTable), ...notes.map(escapeLatex)].join("\n\n");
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

function latexTable({ title, columns, rows }: Table): string {
  const line = (cells: string[]): string => `${cells.map(escapeLatex).join(" & ")} \\\\`;
  return [
    "\\begin{table}",
    "\\centering",
    `\\caption{${escapeLatex(title)}}`,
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
