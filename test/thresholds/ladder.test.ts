import { expect, test } from "vitest";
import { criticalValues } from "../../src/index.ts";
import { checkDesign } from "../../src/monitor/settings.ts";
import { nodePlatform } from "../../src/node/platform.ts";
import { varianceRatioBelow } from "../../src/random/chi-squared.ts";
import { simulateNullDistribution } from "../../src/thresholds/null-distribution.ts";
import { designNull } from "../../src/thresholds/null-model.ts";
import { expectAgreement } from "../support/agreement.ts";

const designFor = (options, train: number) =>
  designNull(checkDesign(options), { critical: "calibrated", train, parameters: 1, alpha: 0.01 });

test("40 training lengths, each with its own degrees of freedom, take three simulations", async () => {
  const platform = { ...nodePlatform };
  let simulations = 0;
  for (let train = 65; train < 105; train++) {
    let simulated = false;
    const onProgress = ({ done, total }) => {
      if (done === total) simulations++;
      simulated = true;
    };
    await simulateNullDistribution(
      platform,
      designFor({ robust: true, residuals: ["plain", "absolute"] }, train),
      { onProgress },
    );
    expect(simulated).toBe(train === 65 || train === 92);
  }
  expect(simulations).toBe(3);
});

test.each([
  [19, 60, 0.49],
  [77, 50, 0],
])(
  "between two rungs, m = %d with N = %d and γ = %d has its own threshold",
  async (train, horizon, gamma) => {
    const ours = await simulateNullDistribution(nodePlatform, designFor({ horizon, gamma }, train));
    const cell = ["page", "plain", 0.01] as const;
    const request = {
      functional: "page",
      gamma,
      alpha: 0.01,
      train,
      horizon,
      backend: "cpu",
      seed: 9,
    } as const;
    const [direct] = (await criticalValues({ ...request, method: "scan", paths: 5e5 })).cells;
    expectAgreement({ value: ours.critical(...cell), standardError: ours.standardError(...cell) }, direct, 0);
  },
);

// From R's pchisq(df * ratio, df).
test.each([
  [1, 1e-30, 7.978845608029e-16],
  [1, 3, 0.9167354833364],
  [8, 0.01, 1.033095777122e-7],
  [99, 0.3, 1.170861980308e-12],
  [99, 1.4, 0.9946727174304],
  [20000, 0.96, 2.547031418385e-5],
  [30000, 0.97, 0.0001040786911661],
  [1000000000, 1.00005, 0.8682229656495],
])("the χ² distribution with %d degrees of freedom at %d times its mean", (df, ratio, expected) => {
  expect(varianceRatioBelow(df)(ratio) / expected).toBeCloseTo(1, df > 20_000 ? 3 : 9);
});
