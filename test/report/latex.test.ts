import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { layOut } from "../../src/report/latex-layout.ts";
import { render } from "../../src/report/report.ts";
import { scratch } from "../support/cli.ts";
import { lacksCommand } from "../support/needs.ts";

const WORDS = [
  "page",
  "cusum-up",
  "log_front",
  "WWW MMM",
  "γ = 0.25",
  "× 2.1",
  "> 2001",
  "1983-06",
  "50 % & $",
];
const LONG = ["a cause that takes a whole sentence to tell, and names --train too", "Wide_name_".repeat(7)];
const numbers = fc.integer({ min: -1e7, max: 1e7 }).map((whole) => (whole / 1e4).toFixed(4));
const texts = fc.oneof(
  { weight: 6, arbitrary: fc.constant(numbers) },
  { weight: 4, arbitrary: fc.constant(fc.constantFrom(...WORDS)) },
  fc.constant(fc.constantFrom(...WORDS, ...LONG)),
);
const tables = fc
  .tuple(fc.array(texts, { minLength: 1, maxLength: 24, size: "max" }), fc.integer({ min: 1, max: 70 }))
  .chain(([cells, length]) => fc.array(fc.tuple(...cells), { minLength: length, maxLength: length }))
  .map((rows) => ({
    title: "Delays under H1 with k* = 5m, at α = 0.1",
    columns: rows[0].map((_, place) => ({ heading: `c${place}` })),
    rows,
  }));

test("splitting a table keeps every cell under its heading, in order", () => {
  fc.assert(
    fc.property(tables, (table) => {
      // Numbering the rows lets each part be traced to them.
      const columns = [{ heading: "row" }, ...table.columns];
      const rows = table.rows.map((row, place) => [String(place), ...row]);
      const found = rows.map(([place]) => [place]);
      for (const part of layOut({ ...table, columns, rows }).flatMap(({ tabulars }) => tabulars)) {
        for (const [place, ...cells] of part.rows) {
          expect(part.columns[1]).toBe(columns[found[place].length]);
          found[place].push(...cells);
        }
      }
      expect(found).toEqual(rows);
    }),
    { seed: 1, numRuns: 25 },
  );
});

test("where names are too wide to tell the rows of each part apart, their numbers do", () => {
  const columns = ["shop", "period", ...Array(14).fill("x")].map((heading) => ({ heading }));
  const rows = ["2010 to 2015", "2016 to 2020"].map((period) => [
    LONG[0],
    period,
    ...Array(14).fill("1.000"),
  ]);
  const parts = layOut({ title: "T", columns, rows }).flatMap(({ tabulars }) => tabulars);
  expect(parts.length).toBeGreaterThan(1);
  for (const part of parts) expect(part.rows.map(([first]) => first)).toEqual(["1", "2"]);
});

test("a wide table says in its caption what is the same in every row", () => {
  const columns = [{ heading: "detector", align: "left" as const }, ...Array(14).fill({ heading: "x" })];
  const rows = [1, 2].map((value) => ["page", ...Array(14).fill(`${value}.000`)]);
  const [{ caption, tabulars }] = layOut({ title: "T", columns, rows });
  expect([caption, tabulars[0].rows[0][0]]).toEqual(["T (detector = page)", "1.000"]);
});

test.skipIf(lacksCommand("pdflatex")).each([10, 11, 12])("any table fits an article at %i pt", (points) => {
  const report = {
    json: null,
    records: [],
    tables: fc.sample(tables, { seed: points, numRuns: 12 }),
    notes: LONG.slice(0, 1),
  };
  const cwd = scratch();
  writeFileSync(
    join(cwd, "article.tex"),
    `\\documentclass[${points}pt]{article}\\usepackage{booktabs}\\begin{document}\n${render(report, "latex")}\\end{document}\n`,
  );
  const { status, stdout } = spawnSync("pdflatex", ["-draftmode", "-halt-on-error", "article"], {
    cwd,
    encoding: "utf8",
  });
  expect(stdout.match(/^(!|Overfull|.*Float too large).*/gm)).toBeNull();
  expect(status).toBe(0);
});
