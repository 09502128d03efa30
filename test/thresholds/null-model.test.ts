import { expect, test } from "vitest";
import { exactCriticalValue, monitorThresholds } from "../../src/index.ts";
import { checkDesign } from "../../src/monitor/settings.ts";
import { plainPaths } from "../../src/thresholds/null-effort.ts";
import { designNull } from "../../src/thresholds/null-model.ts";

function modelsFor(design, request = {}) {
  return designNull(checkDesign(design), {
    critical: "calibrated",
    train: 250,
    parameters: 4,
    alpha: 0.05,
    ...request,
  }).models;
}

const sample = (train, degreesOfFreedom) => ({
  setting: { kind: "sample", train, knownSigma: true },
  degreesOfFreedom,
});

test("each kind of residual gets the rows and degrees of freedom of its own sum and scale", () => {
  expect(modelsFor({ robust: true, residuals: ["plain", "absolute", "slopes"] })).toMatchObject({
    plain: sample(247, 15),
    absolute: sample(247, 5),
    slopes: sample(250, 15),
  });
  expect(modelsFor({ fit: "recursive", residuals: ["plain", "squared"] })).toMatchObject({
    plain: sample(247, 246),
    squared: { kind: "calibration", train: 247, parameters: 1 },
  });
  expect(modelsFor({})).toMatchObject({ plain: { kind: "calibration", train: 250, parameters: 4 } });
  expect(modelsFor({}, { parameters: 1 })).toMatchObject({ plain: sample(250, 249) });
});

test("with very many slopes, the cosines are half the rows that the fit leaves", () => {
  expect(modelsFor({ robust: true }, { parameters: 230 })).toMatchObject({ plain: sample(21, 10) });
});

// With one monitored row the statistic is |Z| t^(½ − γ), at t = 1/(m + 1).
test.each([30_000, 70_000, 1e6])("a horizon of 1 after %d rows has the normal's threshold", async (train) => {
  const { critical } = await monitorThresholds({ y: new Float64Array(train) }, { horizon: 1 });
  const exact = exactCriticalValue("cusum-one-sided", 0.05) / (train + 1) ** 0.25;
  expect(critical("page", "plain") / exact).toBeCloseTo(1, 2);
});

test("a horizon of 10 after a million rows has the threshold of those ten rows", async () => {
  const { critical } = await monitorThresholds({ y: new Float64Array(1e6) }, { horizon: 10 });
  expect(critical("page", "plain")).toBeCloseTo(0.129, 3);
});

test("plain paths follow α, and a joint α may be far smaller", () => {
  const paths = (alpha: number, joint: boolean) => plainPaths({ alphas: [alpha], joint, reads: "both" });
  expect(paths(1e-4, false)).toBe(2e7);
  expect([1e-3, 2e-5, 1e-6].map((alpha) => paths(alpha, true))).toEqual([2e6, 2e7, 2e8]);
});

test("only a model with no importance sampling refuses a far tail", () => {
  expect(() => modelsFor({}, { alpha: 1e-6 })).toThrow(/'alpha' must lie between 0.00001 .*slopes/);
  expect(() => modelsFor({}, { alpha: 1e-8, joint: true })).toThrow(
    /'joint' leaves each detector a rate of 1.0e-8/,
  );
  expect(modelsFor({ robust: true }, { alpha: 1e-15, joint: true })).toHaveProperty("plain");
  expect(() => modelsFor({ robust: true }, { alpha: 1e-16 })).toThrow(/between 1e-15/);
});
