import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Monitor } from "../../src/monitor/monitor.ts";
import { automaticLags } from "../../src/monitor/scale.ts";
import { byDefinition, naiveCoefficients, scenarios, streamed, trainOn } from "./definition.ts";

const RUNS = { seed: 20, numRuns: 150 };
const stops = (monitor) => monitor.results.map(({ stop, onset }) => [stop, onset]);

test("streaming equals the definition", () => {
  let alarms = 0;
  fc.assert(
    fc.property(scenarios, (scenario) => {
      const { y, x, train } = scenario;
      const monitor = streamed(scenario);
      const close = (value) => expect.closeTo(value, 9);
      const labelOf = (k) => (k === null ? null : `row ${train + k - 1}`);
      expect(monitor.coefficients).toEqual(
        naiveCoefficients(y.slice(0, train), x.slice(0, train)).map(close),
      );
      expect(monitor.results).toMatchObject(
        byDefinition(scenario).map((result) => ({
          ...result,
          scale: close(result.scale),
          statistic: close(result.statistic),
          label: labelOf(result.stop),
          onsetLabel: labelOf(result.onset),
        })),
      );
      alarms += monitor.results.filter(({ stop }) => stop !== null).length;
    }),
    RUNS,
  );
  expect(alarms).toBeGreaterThan(500);
});

test.each([1, -1])("a sum that returns exactly to its extreme starts afresh there (sign %d)", (sign) => {
  const detector = ["page", "cusum", "range"];
  const monitor = Monitor.train({ y: [1, -1, 1, -1] }, { detector, critical: 3 });
  for (const y of [1, -1, 0, 50]) monitor.push(sign * y);
  expect(stops(monitor)).toEqual(detector.map(() => [4, 4]));
});

test("push returns each alarm once, at its row", () => {
  fc.assert(
    fc.property(scenarios, (scenario) => {
      const monitor = trainOn(scenario);
      const raised = scenario.y
        .slice(scenario.train)
        .flatMap((y, i) => monitor.push(y, scenario.x[scenario.train + i]).map(({ stop }) => stop - i));
      expect(raised).toEqual(monitor.results.filter(({ stop }) => stop !== null).map(() => 1));
    }),
    RUNS,
  );
});

test("any split by save and restore equals one pass", async () => {
  await fc.assert(
    fc.asyncProperty(scenarios, fc.array(fc.nat(50), { maxLength: 5 }), async (scenario, cuts) => {
      let monitor = trainOn(scenario);
      for (let i = scenario.train; i < scenario.y.length; i++) {
        if (cuts.includes(monitor.monitored)) monitor = await Monitor.restore(monitor.save());
        monitor.push(scenario.y[i], scenario.x[i], `row ${i}`);
      }
      expect(monitor.save()).toBe(streamed(scenario).save());
    }),
    RUNS,
  );
});

test.each([
  [1, 1e9],
  [1, -1e9],
  [3.7, 12.5],
  [1e-100, 0],
  [1e100, 0],
])("multiplying the response by %d and adding %d moves no stop", (factor, offset) => {
  fc.assert(
    fc.property(scenarios, (scenario) => {
      const moved = { ...scenario, y: scenario.y.map((value) => factor * value + offset) };
      expect(stops(streamed(moved))).toEqual(stops(streamed(scenario)));
    }),
    RUNS,
  );
});

test("an offset of 1e9 in the regressors moves no stop", () => {
  fc.assert(
    fc.property(scenarios, (scenario) => {
      const moved = { ...scenario, x: scenario.x.map((row) => row.map((value) => value + 1e9)) };
      expect(stops(streamed(moved))).toEqual(stops(streamed(scenario)));
    }),
    RUNS,
  );
});

test("a fit over many blocks of rows equals the normal equations'", () => {
  const x = Array.from({ length: 1000 }, (_, t) => [Math.sin(t), t / 1000]);
  const y = x.map(([a, b], t) => a - 2 * b + Math.cos(t * t));
  const expected = naiveCoefficients(y, x).map((value) => expect.closeTo(value, 11));
  expect(Monitor.train({ y, x }, { critical: 2 }).coefficients).toEqual(expected);
});

test("the automatic bandwidth is floor(4 (m/100)^(2/9))", () => {
  expect([25, 100, 600, 1000].map(automaticLags)).toEqual([2, 4, 5, 6]);
});

describe("refusals", () => {
  const y = [1, 3, 2, 6, 4, 9];
  const t = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6];
  test.each([
    [{ y: [1] }, {}, /too few training rows/],
    [{ y: [] }, {}, /too few training rows/],
    [{ y, x: t.map(() => [0.1]) }, {}, /"x1" is constant/],
    [{ y, x: t.map((v) => [v, 1 - 3 * v]), names: ["a", "b"] }, {}, /"b" is collinear with "a"/],
    [{ y: t.map((v) => 1e9 + 7 * v), x: t.map((v) => [v]) }, {}, /perfect fit/],
    [{ y: t.map(() => 0.1) }, {}, /response is constant/],
    [{ y: [0.1, 0.3, 0.1, 0.3] }, { residuals: "squared" }, /squared residuals do not vary/],
    [{ y: [1, Number.NaN, 2] }, {}, /training row 2 holds NaN/],
    [{ y, x: [[1]] }, {}, /x has 1/],
    [{ y }, { lags: 6 }, /'lags' must be below/],
    [{ y }, { lags: 2, variance: "plain" }, /'lags' needs/],
    [{ y }, { critical: 0 }, /'critical' must be positive/],
  ])("%j with %j", (data, options, cause) => {
    expect(() => Monitor.train(data, { critical: 2, ...options })).toThrow(cause);
  });

  test("a bad row or one past the horizon leaves no trace", () => {
    const monitor = Monitor.train({ y }, { critical: 2, horizon: 1 });
    const before = monitor.save();
    expect(() => monitor.push(Number.POSITIVE_INFINITY)).toThrow(/monitored row 1 holds Infinity/);
    expect(() => monitor.push(1, [2])).toThrow(/has 1 regressors/);
    expect(monitor.save()).toBe(before);
    monitor.push(1);
    expect(() => monitor.push(1)).toThrow(/past the horizon of 1/);
    expect(monitor.monitored).toBe(1);
  });
});
