import { describe, expect, test } from "vitest";
import {
  type CriticalOptions,
  criticalValues,
  exactCriticalValue,
  exactPValue,
  monitorThresholds,
  pValues,
} from "../../src/index.ts";
import { FUNCTIONALS } from "../../src/model/functionals.ts";
import { criticalRun } from "../../src/thresholds/requests.ts";
import { cellOf, expectAgreement } from "../support/agreement.ts";
import { binsOf, lacksGpu, onEachBackend } from "../support/backends.ts";
import { isQuick, readReference } from "../support/needs.ts";

const PATHS = Number(process.env.TAIL_PATHS ?? 60_000);
const SHARES = { cpu: 1, gpu: 1 / 3, reference: 1 / 40 };
const ALPHAS = [1e-4, 1e-6, 1e-9, 1e-12];
const ROWS = readReference("far-tails.csv");
const SAMPLE = { train: 100, horizon: 500, gamma: 0.25 };
const CPU = { backend: "cpu", paths: PATHS } as const;

for (const backend of ["cpu", "gpu", "reference"] as const) {
  describe.skipIf(backend === "gpu" && (lacksGpu || isQuick))(backend, () => {
    test.each([
      ["limit", 0, { limit: true, gamma: [0, 0.25, 0.45] }],
      ["finite", 0, { ...SAMPLE, knownSigma: true }],
      ["finite", 99, SAMPLE],
      ["finite", 8, { ...SAMPLE, parameters: 92 }],
    ])("the %s setting with df %d agrees with the reference figures", async (setting, df, options) => {
      const paths = Math.ceil(PATHS * SHARES[backend]);
      const { run, cells } = await criticalValues({
        ...options,
        functional: FUNCTIONALS,
        alpha: ALPHAS,
        backend,
        paths,
      });
      const rows = ROWS.filter((row) => row.setting === setting && row.df === df);
      expect([run.sampling, rows.length]).toEqual(["importance", cells.length]);
      for (const row of rows)
        expectAgreement(cellOf(cells, row, ["functional", "gamma", "alpha"]), row, 0.002);
      for (const { exact, ...cell } of cells)
        if (exact !== null) expectAgreement(cell, { value: exact, standardError: 0 }, 0.002);
    });
  });
}

onEachBackend((backend) => {
  test
    .skipIf(backend === "gpu" && isQuick)
    .each<Partial<CriticalOptions>>([
      { grid: 100 },
      { train: 30, gamma: [0, 0.45] },
      { limit: true, gamma: 0.495 },
      { limit: true, horizonRatio: 1e-6 },
    ])("each pushed path has the reference's level and weight: %j", async (options) => {
    const { job } = criticalRun({ functional: "page", gamma: 0.25, alpha: 1e-9, ...options }).task;
    const batch = { first: 2 ** 32 - 50, stride: 1, paths: 100 };
    const [[ours], [exact]] = [await binsOf(backend, job, [batch]), await binsOf("reference", job, [batch])];
    // Rounding may carry one over an edge.
    for (const [n, bins] of ours.entries())
      expect(bins.filter((bin) => !exact[n].includes(bin)).length).toBeLessThanOrEqual(1);
  });
});

test("standard errors match the scatter over 50 seeds", async () => {
  const request = {
    functional: ["page", "cusum-one-sided"],
    gamma: 0.25,
    alpha: [0.05, 1e-6, 1e-12],
  } as const;
  for (const setting of [{ limit: true }, { train: 9, horizon: 40 }]) {
    const runs = [];
    for (let seed = 1; seed <= 50; seed++)
      runs.push(
        (await criticalValues({ ...request, ...setting, ...CPU, paths: PATHS / 4, threads: 1, seed })).cells,
      );
    const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
    for (const n of runs[0].keys()) {
      const centre = mean(runs.map((cells) => cells[n].value));
      const variance = (mean(runs.map((cells) => (cells[n].value - centre) ** 2)) * 50) / 49;
      // The standard deviation of 50 values is itself uncertain by 10 %.
      const ratio = Math.sqrt(variance / mean(runs.map((cells) => cells[n].standardError ** 2)));
      expect(Math.abs(ratio - 1), JSON.stringify(runs[0][n])).toBeLessThan(0.35);
    }
  }
});

test("p-values follow the closed form from near 1 down to 1e-15, and are bounded below that", async () => {
  const statistic = [0.7, 1.5, 3, 5, 8, 9, 1e6];
  const { run, cells } = await pValues({ functional: "cusum", gamma: 0, limit: true, statistic, ...CPU });
  expect(run.sampling).toBe("importance");
  for (const cell of cells.slice(0, 5)) {
    expect(cell.bound).toBeNull();
    expect(cell.standardError).toBeLessThan(0.1 * cell.value);
    expectAgreement(cell, { value: exactPValue("cusum", cell.statistic), standardError: 0 }, 0);
  }
  for (const cell of cells.slice(5)) expect(cell).toMatchObject({ bound: "below", value: 1e-15 });
});

test.each(["plain", "importance"] as const)(
  "%s paths give Student's t for one row against an estimated σ",
  async (sampling) => {
    // With N = 1 the statistic is |t|/√(m + 1), and P(|t| > c) is 1 − c/√(2 + c²) for two degrees of freedom.
    const alpha = sampling === "plain" ? [0.5, 0.01] : [0.5, 0.01, 1e-15];
    const { cells } = await criticalValues({
      functional: "cusum",
      gamma: 0,
      train: 3,
      horizon: 1,
      alpha,
      sampling,
      ...CPU,
    });
    for (const cell of cells) {
      const value = ((1 - cell.alpha) * Math.sqrt(2 / (cell.alpha * (2 - cell.alpha)))) / 2;
      expectAgreement(cell, { value, standardError: 0 }, 0);
      expect(cell.standardError).toBeLessThan(0.01 * value);
    }
  },
);

test("plain paths bound a p-value that only a few of them carry", async () => {
  const request = { functional: "cusum", gamma: 0, train: 2000, horizon: 1, sampling: "plain" } as const;
  const { cells } = await pValues({ ...request, statistic: 6 / Math.sqrt(2001), ...CPU });
  expect(cells[0].bound).toBe("below");
  expect(cells[0].value).toBeLessThan(30 / PATHS);
});

test("the default paths give no larger an error than a million that draw σ", async () => {
  const request = { functional: "page", gamma: 0.25, alpha: 0.05, train: 150, horizon: 900 } as const;
  const [ours, drawn] = [
    await criticalValues(request),
    await criticalValues({ ...request, ...CPU, drawSigma: true }),
  ];
  expectAgreement(ours.cells[0], drawn.cells[0], 0);
  expect(ours.cells[0].standardError).toBeLessThan(drawn.cells[0].standardError * Math.sqrt(PATHS / 1e6));
});

test.each<Partial<CriticalOptions>>([
  { ...SAMPLE, parameters: 92 },
  { ...SAMPLE, parameters: 92, functional: "cusum-one-sided" },
  { train: 5, alpha: 1e-5 },
  { train: 19, functional: "range" },
  { train: 13, gamma: 0.45 },
  { limit: true, gamma: 0.49, functional: "page-one-sided" },
])("the default paths keep a far threshold's standard error within 0.005: %j", async (options) => {
  const request = { functional: "page", gamma: 0, alpha: 1e-12, ...options } as const;
  const { cells } = await criticalValues({ ...request, ...CPU });
  // The error falls with the root of the paths.
  expect(cells[0].standardError * Math.sqrt(PATHS / criticalRun(request).paths)).toBeLessThan(0.005);
});

test("sampling is chosen by the request, and what cannot be done is refused", () => {
  const tiltOf = (options: Partial<CriticalOptions>) =>
    criticalRun({ functional: "page", gamma: 0, alpha: 0.05, ...options }).task.job.tilt;
  expect(
    [{}, { alpha: 0.001 }, { alpha: 1e-4, sampling: "plain" }, { alpha: 1e-4, method: "scan" }].map(tiltOf),
  ).toEqual(Array(4).fill(undefined));
  expect([{ alpha: 1e-4 }, { train: 50 }, { sampling: "importance" }].map(tiltOf)).not.toContain(undefined);
  expect(() => tiltOf({ alpha: 1e-16 })).toThrow(/at least 1e-15/);
  expect(() => tiltOf({ alpha: 1e-6, sampling: "plain" })).toThrow(/too few for 'alpha'/);
  expect(() => tiltOf({ method: "scan", sampling: "importance" })).toThrow(/needs 'method: bridge'/);
});

test("a run that was begun plainly goes on so", () => {
  const request = { functional: "page", gamma: 0, alpha: 1e-4, train: 50 } as const;
  const { task, paths } = criticalRun({ ...request, drawSigma: true });
  expect(criticalRun(request, task)).toMatchObject({ task, paths });
});

test("a monitor has the threshold of one in a million series, and p-values as small", async () => {
  const { critical, pValue } = await monitorThresholds(
    { y: new Float64Array(50) },
    { detector: "cusum", gamma: 0, alpha: 5e-8 },
  );
  // The grid falls short of the limit by 0.5826/√100,000.
  expect(Math.abs(critical("cusum", "plain") + 0.0018 - exactCriticalValue("cusum", 5e-8))).toBeLessThan(
    0.006,
  );
  const { value } = pValue({ detector: "cusum", residuals: "plain", statistic: 7 - 0.0018 });
  expect(value / exactPValue("cusum", 7)).toBeCloseTo(1, 1);
});
