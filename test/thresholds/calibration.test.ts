import { expect, test } from "vitest";
// The built one, which runs these millions of rows several times as fast.
import { Monitor } from "../../dist/index.js";
import { calibrationRows } from "../../src/engine/programs/calibration.ts";
import { criticalValues } from "../../src/index.ts";
import { CUSUM_DETECTORS } from "../../src/model/detectors.ts";
import { PAPER_RESIDUALS as RESIDUALS } from "../../src/model/residuals.ts";
import { checkDesign } from "../../src/monitor/settings.ts";
import { nodePlatform } from "../../src/node/platform.ts";
import { normals } from "../../src/random/streams.ts";
import { studyRun } from "../../src/study/request.ts";
import { simulateNullDistribution } from "../../src/thresholds/null-distribution.ts";
import { designNull } from "../../src/thresholds/null-model.ts";
import { expectAgreement } from "../support/agreement.ts";
import { isQuick } from "../support/needs.ts";

function calibrate({ train, parameters, ...design }) {
  const settings = checkDesign({ detector: CUSUM_DETECTORS, residuals: RESIDUALS, gamma: 0.3, ...design });
  const request = { critical: "calibrated", alpha: 0.1, train, parameters } as const;
  return simulateNullDistribution(nodePlatform, designNull(settings, request));
}

test.skipIf(isQuick).each([
  { train: 12, horizon: 30, parameters: 6, lags: null, runs: 12_000 },
  { train: 25, horizon: 40, parameters: 3, lags: 4, runs: 12_000 },
  { train: 6, horizon: 4000, parameters: 1, lags: null, runs: 1500 },
])(
  "real regressions on Gaussian data raise alarms at the calibrated rate: %j",
  async ({ runs, ...model }) => {
    const { train, horizon, parameters, lags } = model;
    const distribution = await calibrate(model);
    const thresholds = new Map(
      CUSUM_DETECTORS.flatMap((d) => RESIDUALS.map((r) => [d + r, distribution.critical(d, r, 0.1)])),
    );
    const draws = normals({ seed: 9, path: 0, stream: 99 });
    function draw(length: number) {
      const values = [];
      while (values.length < length) values.push(draws.next().value);
      return values;
    }

    const alarms = Array(14).fill(0);
    for (let run = 0; run < runs; run++) {
      const monitor = Monitor.train(
        { y: draw(train), x: Array.from({ length: train }, () => draw(parameters - 1)) },
        {
          detector: CUSUM_DETECTORS,
          residuals: RESIDUALS,
          gamma: 0.3,
          lags,
          diagnostics: false,
          critical: (d, r) => thresholds.get(d + r) as number,
        },
      );
      for (const y of draw(horizon)) monitor.push(y, draw(parameters - 1));
      for (const [n, { stop }] of monitor.results.entries()) alarms[n] += Number(stop !== null);
    }
    for (const count of alarms) {
      const ours = { value: count / runs, standardError: Math.sqrt(0.09 / runs) };
      expectAgreement(ours, { value: 0.1, standardError: Math.sqrt(0.09 / 1e5) }, 0);
    }
  },
);

test.each([500, null])(
  "with an intercept alone it is the finite-sample distribution, for a horizon of %s",
  async (horizon) => {
    const functional = ["page", "cusum", "range"] as const;
    const distribution = await calibrate({
      detector: functional,
      residuals: ["plain"],
      train: 100,
      horizon,
      parameters: 1,
      lags: null,
    });
    const { cells } = await criticalValues({
      functional,
      gamma: 0.3,
      alpha: 0.1,
      train: 100,
      horizon: horizon ?? undefined,
      backend: "cpu",
    });
    for (const [n, { value }] of cells.entries()) {
      expectAgreement(
        distribution.pValue(functional[n], "plain", value),
        { value: 0.1, standardError: 3e-4 },
        0,
      );
    }
  },
);

test("rows are all read over the paper's horizons, and stay few over any horizon", () => {
  for (const train of [100, 200, 500]) expect(calibrationRows(train, 5 * train)).toHaveLength(5 * train + 1);
  // Most steps move t by at least half of 5e-5.
  for (const train of [5, 1000, 100_000]) {
    expect(calibrationRows(train, null).length).toBeLessThan(2 / 5e-5);
    expect(calibrationRows(train, 1e15).length).toBeLessThan(2 / 5e-5);
  }
});

test("a resumed study takes its thresholds from its run file", async () => {
  const options = { train: 20, critical: "calibrated" } as const;
  const { task } = await studyRun(nodePlatform, options);
  const noThreads = { ...nodePlatform, startWorker: () => expect.unreachable("it simulated again") };
  expect((await studyRun(noThreads, options, task)).task).toEqual(task);
  await expect(studyRun(noThreads, { ...options, train: 21 }, task)).rejects.toThrow(/simulated again/);
});
