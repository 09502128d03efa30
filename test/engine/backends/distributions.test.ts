import { describe, expect, test } from "vitest";
import { criticalValues, exactCriticalValue, exactPValue, paperTables, pValues } from "../../../src/index.ts";
import { SOLVED_FUNCTIONALS } from "../../../src/model/closed-forms.ts";
import { FUNCTIONALS } from "../../../src/model/functionals.ts";
import { TABLE_ALPHAS, TABLE_GAMMAS } from "../../../src/model/printed-critical-values.ts";
import { cellOf, expectAgreement } from "../../support/agreement.ts";
import { onEachBackend, share } from "../../support/backends.ts";
import { isQuick, readReference } from "../../support/needs.ts";

// `npm run test:long` sets this to 1e7.
const PATHS = Number(process.env.DISTRIBUTION_PATHS ?? 1e5) * share;
const KEYS = ["functional", "gamma", "alpha"];
const EVERY_CELL = { functional: FUNCTIONALS, gamma: TABLE_GAMMAS, alpha: TABLE_ALPHAS };
const LONG = { timeout: 3_600_000 };

function suite(backend: "cpu" | "gpu" | "reference", paths: number) {
  describe("against independent simulations", LONG, () => {
    const expected = (setting: string) =>
      readReference("critical-values.csv").filter((row) => row.setting === setting);

    test.each(["grid", "limit"])("bridge: every cell of the %s", async (setting) => {
      const { cells } = await criticalValues({ ...EVERY_CELL, limit: setting === "limit", backend, paths });
      expect(expected(setting)).toHaveLength(150);
      for (const row of expected(setting)) expectAgreement(cellOf(cells, row, KEYS), row, 0.002);
    });

    test.each(["scan", "bridge"] as const)("%s: a finite sample", async (method) => {
      const rows = readReference("finite-sample.csv");
      const request = { functional: ["page", "cusum"], gamma: [0, 0.49], alpha: [0.01, 0.05, 0.1] } as const;
      const { cells } = await criticalValues({
        ...request,
        train: 100,
        horizon: 500,
        method,
        backend,
        paths,
      });
      expect(rows).toHaveLength(12);
      for (const row of rows) expectAgreement(cellOf(cells, row, KEYS), row, 0.002);
    });

    test.runIf(backend !== "reference")("scan: Tables 1 and 2 on the paper's grid", async () => {
      const { cells } = await paperTables({ method: "scan", backend, paths: Math.max(paths / 100, 1000) });
      expect(cells).toHaveLength(60);
      for (const cell of cells) expectAgreement(cell, cellOf(expected("grid"), { ...cell }, KEYS), 0.001);
    });
  });

  test.each([undefined, 0.01])("the closed forms, with a horizon ratio of %s", LONG, async (horizonRatio) => {
    const request = { functional: SOLVED_FUNCTIONALS, gamma: 0, limit: true, horizonRatio, backend, paths };
    for (const cell of (await criticalValues({ ...request, alpha: [0.01, 0.05, 0.25, 0.5] })).cells) {
      const exact = exactCriticalValue(cell.functional as "cusum", cell.alpha, horizonRatio);
      expect(cell.exact).toBe(exact);
      expectAgreement(cell, { value: exact, standardError: 0 }, 0.002);
    }
  });

  test("p-values match the closed forms in both tails", LONG, async () => {
    const statistic = [0.02, 0.3, 0.6, 0.9, 1.2, 1.5, 2.5];
    const { cells } = await pValues({
      functional: SOLVED_FUNCTIONALS,
      gamma: 0,
      limit: true,
      statistic,
      backend,
      paths,
    });
    for (const cell of cells) {
      expectAgreement(
        cell,
        { value: exactPValue(cell.functional as "cusum", cell.statistic), standardError: 0 },
        0.002,
      );
    }
  });
}

// `npm test` holds the GPU to the reference path by path, and leaves its distributions to the full run.
onEachBackend((backend) =>
  describe.skipIf(isQuick && backend === "gpu")("distributions", () => suite(backend, PATHS)),
);
if (!process.env.ONLY_BACKEND) describe("reference", () => suite("reference", 1000));
