import { expect, test } from "vitest";
import { criticalValues, paperTables, pValues } from "../../src/index.ts";
import { cellOf } from "../support/agreement.ts";
import { readReference } from "../support/needs.ts";

const FEW = { paths: 2000, backend: "cpu" } as const;

test("each cell stands beside its printed figure, and the difference is ours less that", async () => {
  const printed = readReference("paper-critical-values.csv");
  for (const cell of (await paperTables(FEW)).cells) {
    const { value } = cellOf(printed, cell, ["functional", "gamma", "alpha"]);
    expect(cell).toMatchObject({ paper: value, difference: cell.value - value });
  }
});

test("a closed form is given at γ = 0 alone, and follows the horizon", async () => {
  // By reflection, sup W over [0, ¼] is distributed as |Z|/2.
  const request = { ...FEW, functional: "cusum-one-sided", limit: true, horizonRatio: 1 / 3 } as const;
  const { cells } = await criticalValues({ ...request, gamma: [0, 0.25], alpha: 0.05 });
  expect(cells.map(({ exact }) => exact)).toEqual([expect.closeTo(1.959964 / 2, 6), null]);
  const [{ exact }] = (await pValues({ ...request, gamma: 0, statistic: 1.959964 / 2 })).cells;
  expect(exact).toBeCloseTo(0.05, 6);
});
