import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { study } from "../../src/index.ts";
import { cli, cliJson, expectRefusal, scratch } from "../support/cli.ts";
import { isQuick, lacksCommand } from "../support/needs.ts";

const SMALL =
  "study --train 30,60 --horizon 80 --detector page,cusum --residuals plain --critical 2.5 --paths 500";
const CURVE = `${SMALL} --change-at 11 --change=-0.25,0 --change 0.5,0 --change 2,0`;

test("each point of a power curve is the study of that change alone", async () => {
  const [curve, alone] = [
    await cliJson(CURVE),
    await cliJson(`${SMALL} --change-at 11 --change 0.5 --change 0`),
  ];
  expect(curve.cells.filter(({ change }) => change[0] === 0.5)).toEqual(alone.cells);
  const powers = curve.cells
    .filter((cell) => cell.detector === "page" && cell.train === 60)
    .map((cell) => cell.power);
  expect([powers[0] < powers[1], powers[2]]).toEqual([true, 1]);
  expect(curve.cells[0]).toMatchObject({ critical: 2.5, alpha: null });
});

test("a size-adjusted threshold is Student's quantile where that is known", async () => {
  // One monitored row over the scale of six: t₅ × t^(½ − γ), at t = 1/7. R's qt(0.975, 5) is 2.570582.
  const design = { train: 6, horizon: 1, regressors: "none", detector: "cusum", residuals: "plain" };
  const { cells } = await study({ ...design, critical: "size-adjusted", paths: 10 });
  expect(Math.abs(cells[0].critical / (2.570582 / 7 ** 0.25) - 1)).toBeLessThan(0.025);
});

test("a size-adjusted threshold follows the size of a formula, and a multiscale one does not", async () => {
  const design = { train: 6, horizon: 1, regressors: "none", residuals: "plain", robust: false, paths: 2000 };
  const thresholds = [];
  for (const factor of [1e-6, 1e9]) {
    const monitors = { detector: ["cusum", "multiscale"], boundary: `${factor}*(1+x)` };
    const { cells } = await study({ ...design, ...monitors, critical: "size-adjusted" });
    // As above, with γ = 0.
    expect(Math.abs((factor * cells[0].critical) / (2.570582 / 7 ** 0.5) - 1)).toBeLessThan(0.025);
    for (const cell of cells) expect(Math.abs(cell.rejectionRate - 0.05)).toBeLessThan(0.02);
    thresholds.push(cells[1].critical);
  }
  expect(thresholds[0]).toBe(thresholds[1]);
});

test("text shows the small threshold of a large formula", async () => {
  const { stdout } = await cli("study --train 9 --boundary 1e6*(1+x) --critical 2.5e-6 --paths 10");
  expect(stdout).toMatch(/ 0\.0000025 /);
});

test("size-adjusted thresholds hold the rate under errors that break the asymptotic ones", async () => {
  const design = {
    train: 20,
    horizon: 30,
    errors: "ar1",
    phi: 0.7,
    detector: "page",
    alpha: 0.2,
    paths: 3000,
  };
  const { cells } = await study({
    ...design,
    changeAt: 5,
    change: [
      [0, 0],
      [5, 0],
    ],
    critical: "size-adjusted",
  });
  for (const cell of cells.slice(0, 2)) expect(Math.abs(cell.rejectionRate - 0.2)).toBeLessThan(0.03);
  expect(cells[0].critical).toBeGreaterThan(3.5);
  expect(cells[2]).toMatchObject({ critical: cells[0].critical, power: expect.closeTo(1, 1) });
});

test("LaTeX has the change across, each figure in its place, and the design in the caption", async () => {
  const folder = scratch();
  const { cells } = await cliJson(CURVE);
  const { stdout } = await cli(`${CURVE} --format latex --plot ${join(folder, "curve.svg")}`);
  const powers = cells
    .filter((cell) => cell.detector === "cusum" && cell.train === 30)
    .map(({ power }) => (100 * power).toFixed(1));
  expect(stdout).toContain("Detector & $m$ & $-$0.25 & 0.5 & 2 \\\\");
  expect(stdout).toContain(`cusum & 30 & ${powers.join(" & ")} \\\\`);
  expect(stdout).toMatch(
    /\\caption\{Power in percent\..*monitoring 80.* = 11.*the intercept moves by \$-\$0.25, 0.5 or 2\..*variance 0.5.*500 replications, with a threshold of 2.5.*\}\\label\{tab:power\}/,
  );
  expect(readFileSync(join(folder, "curve.svg"), "utf8")).toContain("change in the intercept");
});

test.skipIf(lacksCommand("pdflatex") || isQuick)(
  "wide and long studies fit an article, each table with its own label",
  async () => {
    const cwd = scratch();
    const changes = Array.from({ length: 12 }, (_, at) => `--change ${at / 8},${at / 4}`).join(" ");
    const wide = await cli(`${SMALL} --change-at 1,11 --gamma 0,0.2,0.4 ${changes} --format latex`);
    const sizes = await cli(
      "study --train 20,30,40,50 --gamma 0,0.3 --critical 2 --paths 100 --format latex",
    );
    writeFileSync(
      join(cwd, "article.tex"),
      `\\documentclass[12pt]{article}\\usepackage{booktabs}\\begin{document}\n${wide.stdout}\\clearpage${sizes.stdout}\\end{document}\n`,
    );
    const { status, stdout } = spawnSync("pdflatex", ["-draftmode", "-halt-on-error", "article"], {
      cwd,
      encoding: "utf8",
    });
    expect(stdout.match(/^(!|Overfull|.*Float too large).*/gm)).toBeNull();
    expect(status).toBe(0);
    expect(readFileSync(join(cwd, "article.aux"), "utf8").match(/(?<=newlabel\{tab:)[\w-]+/g)).toEqual([
      "power",
      "delays",
      "early-alarms",
      "sizes",
    ]);
  },
);

test.each([
  [`${CURVE} --change 2,0`, /--change lists 2,0 twice/],
  [`${SMALL} --change-at 1 --change 1 --change 2 --change 3`, /--change takes two numbers/],
  [`${SMALL} --alpha 0.1`, /contradicts --alpha/],
  [
    "study --train 30 --critical size-adjusted --alpha 1e-6",
    /--critical size-adjusted needs an --alpha between/,
  ],
])("%s is refused", (command, cause) => expectRefusal(command, cause));
