import { expect, test } from "vitest";
import { type CriticalOptions, criticalValues, exactCriticalValue, pValues } from "../../../src/index.ts";
import { FUNCTIONALS } from "../../../src/model/functionals.ts";
import { expectAgreement } from "../../support/agreement.ts";
import { isQuick } from "../../support/needs.ts";

// `npm run test:long` raises this.
const SCAN_STEPS = Number(process.env.SCAN_STEPS ?? 4e8);
const LONG = { timeout: 3_600_000 };
const CPU = { backend: "cpu" } as const;

const SETTINGS: [Partial<CriticalOptions>, number][] = [
  [{ grid: 100 }, 100],
  [{ grid: 1025 }, 1025],
  [{ grid: 2000 }, 2000],
  [{ grid: 100_000 }, 100_000],
  [{ train: 3, horizon: 1100, knownSigma: true }, 1100],
  [{ train: 12, horizon: 1200, parameters: 4 }, 1200],
  [{ train: 1000, horizon: 2000 }, 2000],
];

test.each(isQuick ? SETTINGS.slice(0, 1) : SETTINGS)(
  "bridge agrees with scan for α from 0.001 to 0.5, and in the lower tail: %j",
  LONG,
  async (setting, points) => {
    const request = { ...CPU, ...setting, functional: FUNCTIONALS, gamma: [0, 0.25, 0.49] };
    const paths = Math.max(Math.round(SCAN_STEPS / Math.max(points, 1000)), 10_000);
    const alpha = [0.001, 0.01, 0.1, 0.5];
    const scan = await criticalValues({
      ...request,
      alpha: [...alpha, 0.7, 0.9, 0.97],
      method: "scan",
      paths,
      seed: 2,
    });
    const bridge = await criticalValues({ ...request, alpha, paths: Math.max(paths, 1e5) });
    const [upper, lower] = [true, false].map((is) => scan.cells.filter((cell) => cell.alpha <= 0.5 === is));
    for (const [n, cell] of bridge.cells.entries()) expectAgreement(cell, upper[n], 0.002);

    // A quantile that falls on the atom at 0 has no p-value of its own.
    const positive = lower.filter((cell) => cell.interval[0] > 0);
    const statistic = [...new Set(positive.map((cell) => cell.value))];
    const { cells } = await pValues({ ...request, statistic, paths: Math.max(paths, 1e5) });
    for (const { functional, gamma, alpha, value } of positive) {
      const cell = cells.find(
        (each) => each.functional === functional && each.gamma === gamma && each.statistic === value,
      );
      expectAgreement(
        cell ?? { value: 0, standardError: 0 },
        { value: alpha, standardError: Math.sqrt((alpha * (1 - alpha)) / paths) },
        0.002,
      );
    }
  },
);

test("one observation against an estimated σ follows Student's t, heavy tail and all", async () => {
  // With m = 2 and N = 1 the statistic is √(1/3) |t₁| at γ = 0, and t₁ has the quantile tan(π(p − ½)).
  const { cells } = await criticalValues({
    ...CPU,
    functional: "cusum",
    gamma: 0,
    alpha: [1e-4, 0.01, 0.5],
    train: 2,
    horizon: 1,
  });
  for (const cell of cells) {
    expectAgreement(
      cell,
      { value: Math.tan((Math.PI / 2) * (1 - cell.alpha)) / Math.sqrt(3), standardError: 0 },
      0,
    );
  }
});

test("an open-ended sample is the limit of long horizons", async () => {
  const request = {
    ...CPU,
    functional: "page",
    gamma: [0, 0.45],
    alpha: [0.01, 0.25],
    train: 10,
    knownSigma: true,
  } as const;
  const open = await criticalValues(request);
  const long = await criticalValues({ ...request, horizon: 10_000, method: "scan", paths: 1e5, seed: 2 });
  for (const [n, cell] of open.cells.entries()) expectAgreement(cell, long.cells[n], 0.002);
});

test("the limit at γ = 0.495 matches a finer schedule that starts e⁻⁵⁰ earlier", LONG, async () => {
  const request = {
    ...CPU,
    functional: "page",
    gamma: 0.495,
    limit: true,
    paths: SCAN_STEPS / 2000,
  } as const;
  const standard = await criticalValues({ ...request, alpha: [0.01, 0.1, 0.5] });
  const fine = await criticalValues({ ...request, alpha: [0.01, 0.1, 0.5, 0.9], seed: 2 });
  for (const [n, cell] of standard.cells.entries()) expectAgreement(cell, fine.cells[n], 0.002);
});

test.skipIf(isQuick)(
  "over 200 seeds the 95 % interval covers an exact quantile about 95 % of the time",
  async () => {
    const exact = exactCriticalValue("cusum", 0.05);
    const errors = [];
    let covered = 0;
    for (let seed = 1; seed <= 200; seed++) {
      const request = {
        functional: "cusum",
        gamma: 0,
        alpha: 0.05,
        limit: true,
        paths: 20_000,
        threads: 1,
      } as const;
      const [{ value, standardError, interval }] = (await criticalValues({ ...CPU, ...request, seed })).cells;
      covered += Number(interval[0] <= exact && exact <= interval[1]);
      errors.push((value - exact) / standardError);
    }
    if (process.env.SCAN_STEPS) console.log(`${covered} of 200 intervals cover`);
    // Binomial(200, 0.95) falls outside 181 … 197 once in 200 times.
    expect(covered).toBeGreaterThanOrEqual(181);
    expect(covered).toBeLessThanOrEqual(197);
    expect(Math.hypot(...errors) / Math.sqrt(200)).toBeCloseTo(1, 0.5);
  },
);
