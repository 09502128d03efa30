import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { type StudyCell, study } from "../../src/index.ts";
import { cellOf, expectAgreement } from "../support/agreement.ts";
import { cli, cliJson, scratch } from "../support/cli.ts";
import { readReference } from "../support/needs.ts";

const WHO = ["detector", "residuals", "train", "gamma", "alpha", "changeAt", "alternative"];

describe("study --paper", () => {
  test("matches every printed size and median, and shows them beside its own", async () => {
    const { cells } = await cliJson("study --paper --backend cpu");
    const [sizes, delays] = [readReference("paper-sizes.csv"), readReference("paper-delays.csv")];
    expect([sizes.length, delays.length]).toEqual([144, 156]);

    for (const { size, ...row } of sizes) {
      const cell = cellOf<StudyCell>(cells, { ...row, changeAt: null, alternative: null }, WHO);
      const printed = { value: size, standardError: Math.sqrt((size * (1 - size)) / 5000) };
      expectAgreement({ ...cell, value: cell.rejectionRate }, printed, 0.003);
      expect([cell.paper, cell.delay, cell.horizon]).toEqual([{ size }, null, 5 * row.train]);
    }
    for (const { min, q1, median, q3, max, ...row } of delays) {
      const cell = cellOf<StudyCell>(cells, row, WHO);
      expect(Math.abs(Number(cell.delay?.median) - median)).toBeLessThanOrEqual(3 + 0.05 * median);
      expect(cell.paper).toEqual({ delay: { min, q1, median, q3, max } });
    }
  });
});

test("prints the paper's six tables and draws its three figures", async () => {
  const cwd = scratch();
  const { stdout } = await cli("study --paper --paths 300 --backend cpu --format latex --plot d.svg", {
    cwd,
  });
  expect(stdout.match(/\\caption\{(?!.*continued)/g)).toHaveLength(6);
  // Each size stands beside the paper's, in a block of rows for each detector and kind of residual.
  expect(stdout.match(/& \d+\.\d \(\d+\.\d\)/g)).toHaveLength(144);
  // A table of delays is too wide for a page, so the paper's figures follow in rows of their own.
  expect(stdout.match(/^(page|cusum)/gm)).toHaveLength(6 + 2 * 156);
  expect(stdout).toMatch(/^[\n -~]*$/);
  // Two figures of 6 panels with 6 curves, and one of 3 panels with 4.
  expect(readFileSync(join(cwd, "d.svg"), "utf8").match(/aria-label="line"/g)).toHaveLength(84);
});

// The work is in the monitored rows, so only `npm run test:long` follows long training to the paper's horizon of 5m.
test.each([
  { train: [100, 200] },
  { train: [500, 1000], horizon: process.env.PAPER_HORIZONS ? undefined : 100 },
])("calibrated thresholds keep every size of the paper's design near α: %j", async (rows) => {
  const design = { ...rows, gamma: [0, 0.25, 0.49], alpha: [0.05, 0.1] };
  const { cells } = await study({ ...design, critical: "calibrated", paths: 1e5, backend: "cpu" });
  expect(cells).toHaveLength(96);
  for (const { rejectionRate, alpha } of cells) {
    expect(Math.abs(rejectionRate - alpha)).toBeLessThanOrEqual(alpha === 0.05 ? 0.005 : 0.008);
  }
});
