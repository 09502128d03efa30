import { expect, test } from "vitest";
import { Monitor } from "../../src/monitor/monitor.ts";
import { noise } from "./draws.ts";
import { changedSeries, median, monitorSeries, times } from "./power.ts";

const lowPower = (monitor) => monitor.diagnostics.find(({ kind }) => kind === "low-power");

test.each([
  [{}, { at: 1, size: 1 }],
  [{}, { at: 500, size: 3 }],
  [{ detector: "cusum-down" }, { at: 100, size: -1 }],
  [
    { detector: "range", robust: true },
    { at: 100, size: 3 },
  ],
  [{ detector: "multiscale" }, { at: 500, size: 1 }],
  [{ residuals: "squared" }, { at: 100, size: 1, subject: "spread" }],
  [
    { residuals: "absolute", robust: true },
    { at: 100, size: 3, subject: "spread" },
  ],
  [{ fit: "recursive" }, { at: 100, size: 3, phi: 0.6, ar: 1 }],
  [{ robust: true }, { at: 100, size: 3, phi: 0.7, ar: 1, after: 400 }],
])("under %j the rows foreseen are within a factor of 1.5 of the median delay of %j", (design, change) => {
  const pairs = times(60, (path) => {
    const data = changedSeries({ train: 100, after: 200, ...change }, path);
    const [before] = monitorSeries(data, design, change.at - 1).sensitivity;
    const delay = (monitorSeries(data, design).results[0].stop ?? Infinity) - change.at + 1;
    return before && [before.find(({ sds }) => sds === Math.abs(change.size)).rows ?? Infinity, delay];
  }).filter(Boolean);
  const [foreseen, measured] = [0, 1].map((at) => median(pairs.map((pair) => pair[at])));
  expect(Math.abs(Math.log(foreseen / measured))).toBeLessThan(Math.log(1.5));
});

test("before any row, the paper's monitor foresees where the line meets the boundary", () => {
  // The residuals ±2 have the standard deviation 2 √(100/99). With γ = 0, δk > 2.5 (10 + k/10) from k = 25/(δ − ¼) on.
  const monitor = Monitor.train({ y: times(100, (row) => (row % 2 ? 2 : -2)) }, { gamma: 0, critical: 2.5 });
  const deviation = 2 * Math.sqrt(100 / 99);
  expect(monitor.sensitivity).toEqual([
    [
      { sds: 1, shift: expect.closeTo(deviation, 12), rows: 34 },
      { sds: 3, shift: expect.closeTo(3 * deviation, 12), rows: 10 },
    ],
  ]);
});

test("an aged monitor warns and names the multiscale detector, unless it has that too", () => {
  const data = changedSeries({ train: 100, at: 5000, after: 0, size: 0 }, 0);
  expect(lowPower(monitorSeries(data, {}, 100))).toBeUndefined();
  const aged = monitorSeries(data, {});
  expect(lowPower(aged)).toMatchObject({
    value: aged.sensitivity[0][1].rows,
    remedy: { detector: ["multiscale"] },
  });
  expect(lowPower(monitorSeries(data, { detector: ["page", "multiscale"] }))).toBeUndefined();
  expect(monitorSeries(data, { diagnostics: false }).diagnostics).toEqual([]);
});

test("a monitor that could never see the shift says so, until it raises an alarm", () => {
  const monitor = Monitor.train({ y: noise(20) }, { robust: true, critical: 20 });
  expect(monitor.sensitivity[0].map(({ rows }) => rows)).toEqual([null, null]);
  expect(lowPower(monitor)).toMatchObject({
    message: expect.stringMatching(/never.*more training rows/),
    remedy: null,
  });
  for (let row = 0; row < 5; row++) monitor.push(100);
  expect([monitor.sensitivity, lowPower(monitor)]).toEqual([[null], undefined]);
});
