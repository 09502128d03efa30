import { expect, test } from "vitest";
import { render } from "../../src/report/report.ts";

const CELLS = ["<b>|*x*", "a_b% & \\x{}", "[1]", "=1+1", "two\nlines\u001b[2J"];
const REPORT = {
  json: null,
  records: [...CELLS, -1].map((name) => ({ name })),
  tables: [
    { title: "T", columns: [{ heading: "name", align: "left" as const }], rows: CELLS.map((cell) => [cell]) },
  ],
  notes: [],
};

test.each([
  ["text", ["two lines [2J"]],
  ["markdown", ["| &lt;b&gt;\\|\\*x\\* |", "| a\\_b% &amp; \\\\x{} |"]],
  ["latex", ["a\\_b\\% \\& \\textbackslash{}x\\{\\} \\\\", "\n{}[1] \\\\"]],
  ["csv", [`"'=1+1"`, "\n-1\n"]],
] as const)("text stays text in %s", (format, expected) => {
  for (const piece of expected) expect(render(REPORT, format)).toContain(piece);
});
