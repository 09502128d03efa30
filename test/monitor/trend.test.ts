import { expect, test } from "vitest";
import { Monitor } from "../../src/monitor/monitor.ts";
import { noise } from "./draws.ts";
import { changedSeries, median, monitorSeries, share, times } from "./power.ts";

const OPTIONS = { detector: "multiscale", cosines: 6, critical: 4.3 };

/** A line with noise, and a step from monitored row `at` on. It is monitored until the alarm. */
function monitorLine({ train, at, size, after = 600, cut = 0 }, path) {
  const y = noise(train + at + after, path).map((z, t) => z + 0.1 * t + (t >= train + at - 1 ? size : 0));
  const x = y.map((_, t) => [t]);
  const monitor = Monitor.train({ y: y.slice(0, train), x: x.slice(0, train) }, OPTIONS);
  let foreseen: number | null = null;
  let saved = "";
  for (let k = 1; train + k <= y.length; k++) {
    if (k === at) foreseen = monitor.sensitivity[0]?.[0].rows ?? null;
    if (k === cut) saved = monitor.save();
    if (monitor.push(y[train + k - 1], x[train + k - 1], `row ${k}`).length > 0) break;
  }
  return { ...monitor.results[0], foreseen, saved, y };
}

const alarmsOf = (data) =>
  times(60, (path) => monitorLine(data, path)).filter(({ stop }) => stop !== null && stop >= data.at);

test.each([
  { train: 30, at: 1, size: 3 },
  { train: 30, at: 1, size: -6 },
  { train: 30, at: 40, size: 3 },
  { train: 100, at: 1, size: 1.5 },
  { train: 40, at: 1, size: 100 },
  { train: 60, at: 300, size: -4 },
])("a step beside a trend keeps its direction, date and size while the fit learns it: %j", (data) => {
  const { at, size } = data;
  const alarms = alarmsOf(data);
  expect(alarms.length).toBeGreaterThan(45);
  expect(share(alarms.map(({ direction }) => direction === (size > 0 ? "up" : "down")))).toBeGreaterThan(0.9);
  expect(median(alarms.map(({ shift }) => shift / size))).toBeCloseTo(1, 0.7);
  expect(median(alarms.map(({ change }) => Math.abs(change.row - at)))).toBeLessThanOrEqual(2);
  expect(share(alarms.map(({ change }) => change.fromRow <= at && at <= change.toRow))).toBeGreaterThan(0.85);
  for (const { change } of alarms) expect(change.label).toBe(`row ${change.row}`);
});

test("no quick alarm is foreseen for a shift that the trend will absorb", () => {
  const runs = times(40, (path) => monitorLine({ train: 100, at: 1, size: 1, after: 150 }, path));
  expect(share(runs.map(({ stop }) => stop !== null))).toBeLessThan(0.3);
  expect(share(runs.map(({ foreseen }) => foreseen !== null && foreseen <= 150))).toBeLessThan(0.3);
});

test.each([2, 65, 66, 129])("a monitor saved before row %d finds the same faded step", async (cut) => {
  const data = { train: 100, at: 1, size: 1, cut };
  const { saved, y, stop, change, shift } = times(10, (path) => monitorLine(data, path)).find(
    (run) => run.stop > 200,
  );
  const monitor = await Monitor.restore(saved);
  for (let k = cut; k <= stop; k++) monitor.push(y[99 + k], [99 + k], `row ${k}`);
  expect(monitor.results[0]).toMatchObject({ stop, change, shift, direction: "up" });
});

test.each(["page", "cusum", "range"])("%s gives the whole size of a step beside a trend", (detector) => {
  const data = { train: 40, at: 11, after: 200, terms: "trend", size: 10 };
  const shifts = times(
    40,
    (path) => monitorSeries(changedSeries(data, path), { detector, robust: true }).results[0].shift,
  );
  expect(Math.abs(median(shifts) - 10)).toBeLessThan(0.5);
});

test.each([
  { second: 0, direction: "down", row: 51, shift: -5 },
  { second: 6, direction: "up", row: 81, shift: 6 },
  { second: 10, direction: "up", row: 81, shift: 10 },
])("a one-sided alarm after a step the other way tells the right step: %j", ({ second, ...expected }) => {
  const results = times(40, (path) => {
    const y = noise(500, path).map((z, t) => z + (t >= 150 ? -5 : 0) + (t >= 180 ? second : 0));
    const data = { y, x: y.map((_, t) => [t]), train: 100, ar: 0 };
    return monitorSeries(data, { detector: "multiscale-up" }).results[0];
  });
  expect(share(results.map(({ direction }) => direction === expected.direction))).toBeGreaterThan(0.85);
  expect(Math.abs(median(results.map(({ change }) => change.row)) - expected.row)).toBeLessThanOrEqual(4);
  expect(Math.abs(median(results.map(({ shift }) => shift)) - expected.shift)).toBeLessThan(0.75);
});
