import { expect, test } from "vitest";
import { Monitor, monitorThresholds } from "../../dist/index.js";
import { NILE_FLOWS, NILE_PATH } from "../analysis/analysed.ts";
import { cliJson } from "../support/cli.ts";

const training = { y: NILE_FLOWS.slice(0, 25) };

test("the library and the command agree on the Nile", async () => {
  const thresholds = await monitorThresholds(training);
  const monitor = Monitor.train(training, thresholds);
  for (const flow of NILE_FLOWS.slice(25, 33)) monitor.push(flow);
  const [result] = monitor.results;
  const { series } = await cliJson(["monitor", NILE_PATH, "--y", "flow", "--train", "25", "--to", "1903"]);
  const { critical, statistic } = result;
  expect(series[0].results).toMatchObject([{ critical, statistic, pValue: thresholds.pValue(result).value }]);
  expect(Object.keys(thresholds.pValue(result))).toEqual(["value", "bound"]);
  // Fremdt's Table 2, whose own standard error is about 0.005.
  expect(Math.abs(critical - 2.4296)).toBeLessThan(0.02);
});

test.each([
  [null, 1],
  [25, Math.SQRT1_2],
])("with horizon %s, the one-sided CUSUM follows the reflection principle", async (horizon, shrinkage) => {
  const { critical, pValue } = await monitorThresholds(training, { detector: "cusum-up", gamma: 0, horizon });
  const exact = 1.959964 * shrinkage;
  expect(Math.abs(critical("cusum-up", "plain") - exact)).toBeLessThan(0.01);
  expect(
    Math.abs(pValue({ detector: "cusum-up", residuals: "plain", statistic: exact }).value - 0.05),
  ).toBeLessThan(0.0015);
});
