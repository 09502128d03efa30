// With one monitored row, the statistic is a prediction error over its estimated standard deviation, times
// t^(½ − γ) at t = 1/(m + 1). Its threshold is then a quantile of Student's t, and shows any miscounted
// degree of freedom.
import { expect, test } from "vitest";
import { criticalValues, monitorTable, monitorThresholds, pValues } from "../../src/index.ts";

/** R's qt(0.975, ν). Neighbours differ by more than 3 %. */
const STUDENT = { 3: 3.182446, 4: 2.776445, 5: 2.570582, Infinity: 1.959964 };
const GAMMA = 0.25;

const exact = (train: number, degreesOfFreedom: number) =>
  STUDENT[degreesOfFreedom] / (train + 1) ** (0.5 - GAMMA);

/** A million paths give these thresholds to 0.2 %. */
const expectNear = (ours: number, theirs: number) => expect(Math.abs(ours / theirs - 1)).toBeLessThan(0.008);

test.each([
  [{ train: 6 }, 5],
  [{ train: 7, parameters: 4 }, 3],
  [{ train: 6, knownSigma: true }, Infinity],
])("the setting %j has %d degrees of freedom", async (setting, degreesOfFreedom) => {
  const request = { ...setting, horizon: 1, functional: "cusum", gamma: GAMMA, backend: "cpu" } as const;
  const threshold = exact(setting.train, degreesOfFreedom);
  expectNear((await criticalValues({ ...request, alpha: 0.05 })).cells[0].value, threshold);
  const [{ value, standardError }] = (await pValues({ ...request, statistic: threshold })).cells;
  expect(Math.abs(value - 0.05)).toBeLessThan(4 * standardError);
});

test.each([0, 1, 3])("a monitor's thresholds count the intercept and %d regressors", async (regressors) => {
  const y = new Float64Array(5 + regressors);
  const x = Array.from(y, () => new Float64Array(regressors));
  const { critical, pValue } = await monitorThresholds(
    { y, x },
    { fit: "recursive", horizon: 1, gamma: GAMMA },
  );
  // m − p + 1 = 5 levels, with m − p = 4 degrees of freedom.
  expectNear(critical("page", "plain"), exact(5, 4));
  expect(pValue({ detector: "page", residuals: "plain", statistic: exact(5, 4) }).value).toBeCloseTo(
    0.05,
    2.7,
  );
});

test("a table's thresholds count its regressors and each column of its terms", async () => {
  const column = (seed: number) => Array.from({ length: 10 }, (_, row) => Math.sin(seed * (row + 1) ** 2));
  const model = { y: "y", x: "x", trend: true, season: 3, train: 9, horizon: 1, gamma: GAMMA };
  const { series } = await monitorTable({ y: column(1), x: column(2) }, model);
  // The intercept, x, the trend and two dummies: m − p = 4.
  expectNear(series[0].results[0].critical, exact(5, 4));
});

test("the cosine scale has as many degrees of freedom as cosines", async () => {
  // ⌊0.4 × 36^⅔⌋ = 4.
  const request = { variance: "cosine", horizon: 1, gamma: GAMMA } as const;
  const { critical } = await monitorThresholds({ y: new Float64Array(36) }, request);
  expectNear(critical("page", "plain"), exact(36, 4));
});

test("a one-sided detector spends all of α on its side", async () => {
  const request = {
    detector: ["page-down", "cusum-up"],
    fit: "recursive",
    horizon: 1,
    gamma: GAMMA,
    alpha: 0.025,
  };
  const { critical } = await monitorThresholds({ y: new Float64Array(5) }, request);
  for (const detector of request.detector) expectNear(critical(detector, "plain"), exact(5, 4));
});
