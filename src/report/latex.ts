import { type Float, layOut, MAX_CELL_WIDTH, textWidth } from "./latex-layout.ts";
import { type Column, type Report, singleLine, type Table } from "./table.ts";

/** LaTeX stops with an error when too many floats wait for a page. Its oldest limit is 18. */
const MAX_WAITING_FLOATS = 16;

/** A fragment for a document that loads `booktabs`. */
export function renderLatex(report: Report): string {
  const { summary = [], remarks = [], tables, notes } = report.latex ?? report;
  const floats = tables
    .flatMap(layOut)
    .map(
      (float, place) => latexFloat(float) + ((place + 1) % MAX_WAITING_FLOATS === 0 ? "\n\\clearpage" : ""),
    );
  return [...[summary, ...remarks].flat().map(latexParagraph), ...floats, ...notes.map(latexParagraph)].join(
    "\n\n",
  );
}

const SYMBOLS = [
  "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma",
  "τtau υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega",
  "±pm ×times ≤le ≥ge ≈approx ∞infty √surd",
].flatMap((line) => line.split(" ").map((entry) => [entry[0], `$\\${entry.slice(1)}$`]));

const COMMANDS: Record<string, string> = {
  ...Object.fromEntries(SYMBOLS),
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  𝑘: "$k$",
  𝑚: "$m$",
  "∗": "$^*$",
  "−": "$-$",
  "–": "--",
  "…": "\\dots{}",
};

function escapeLatex(text: string): string {
  return (
    singleLine(text)
      .replace(/[#$%&_{}]|[\\~^<>|]|\P{ASCII}|-(?=-)/gu, (character) => {
        // The two hyphens of a flag would be set as one dash.
        if (character === "-") return "-{}";
        return "#$%&_{}".includes(character) ? `\\${character}` : (COMMANDS[character] ?? character);
      })
      // After a rule or a line break, a leading [ or * would be read as that command's argument.
      .replace(/^[[*]/, "{}$&")
      .replace(/(?<=^|[ (])-(?=\d)/g, "$-$")
  );
}

/** Names and flags are not hyphenated, and in justified text they would run into the margin. */
function latexParagraph(text: string): string {
  return `{\\raggedright ${escapeLatex(text)}\\par}`;
}

function latexCell(text: string): string {
  if (textWidth(text) <= MAX_CELL_WIDTH) return escapeLatex(text);
  // A long name has no spaces, so it may break after every few characters.
  const breakable = text
    .split(" ")
    .map((word) => (word.match(/.{1,16}/gsu) ?? []).map(escapeLatex).join("\\allowbreak{}"));
  return `\\parbox[t]{${MAX_CELL_WIDTH}em}{\\raggedright ${breakable.join(" ")}\\strut}`;
}

/** The line of headings that span several columns, with a rule under each. None if there are none. */
function groupLines(columns: Column[]): string[] {
  const starts = [...columns.keys()].filter(
    (place) => !columns[place].group || columns[place].group !== columns[place - 1]?.group,
  );
  const spans = starts.map((start, index) => ({
    group: columns[start].group,
    first: start + 1,
    last: starts[index + 1] ?? columns.length,
  }));
  const rules = spans.flatMap(({ group, first, last }) => (group ? [`\\cmidrule(l){${first}-${last}}`] : []));
  const cells = spans.map(({ group, first, last }) =>
    group ? `\\multicolumn{${last - first + 1}}{c@{}}{${escapeLatex(group)}}` : "",
  );
  return rules.length > 0 ? [`${cells.join(" & ")} \\\\`, rules.join("")] : [];
}

function withoutRepeatedKeys({ columns, rows }: Omit<Table, "title">): string[][] {
  return rows.map((row, place) => {
    const firstNew = row.findIndex((cell, at) => !columns[at].isKey || cell !== rows[place - 1]?.[at]);
    return row.map((cell, at) => (at < firstNew ? "" : cell));
  });
}

function latexTabular(table: Omit<Table, "title">): string {
  const { columns } = table;
  const line = (cells: string[]): string => `${cells.map(latexCell).join(" & ")} \\\\`;
  return [
    `\\begin{tabular}{@{}${columns.map((column) => (column.align === "left" ? "l" : "r")).join("")}@{}}`,
    "\\toprule",
    ...groupLines(columns),
    line(columns.map((column) => column.heading)),
    "\\midrule",
    ...withoutRepeatedKeys(table).map(line),
    "\\bottomrule",
    "\\end{tabular}",
  ].join("\n");
}

function latexFloat({ caption, label, size, tabulars }: Float): string {
  return [
    "\\begin{table}[htbp]",
    "\\centering",
    `\\caption{${escapeLatex(caption)}}${label ? `\\label{${label}}` : ""}`,
    `\\smallskip${size.command}\\setlength{\\tabcolsep}{${size.padding}em}`,
    tabulars.map(latexTabular).join("\n\\par\\medskip\n"),
    "\\end{table}",
  ].join("\n");
}
