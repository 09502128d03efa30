import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Monitor } from "../../src/monitor/monitor.ts";
import { emptyFit, rotateIn } from "../../src/monitor/recursive-fit.ts";
import { automaticCosines, cosineVariance } from "../../src/monitor/scale.ts";
import { checkDesign } from "../../src/monitor/settings.ts";
import { fixturePath, readReference } from "../support/needs.ts";
import { BELTS, BELTS_TRAINING, pushBelts } from "./belts.ts";
import { detectorsByDefinition, scenarios, streamed, trainOn } from "./definition.ts";
import { autoregression, noise } from "./draws.ts";
import { cosineScale, refittedResiduals, sum, sumsByDefinition } from "./robust-definition.ts";

const RUNS = { seed: 21, numRuns: 80 };
const close = (digits) => (value) => expect.closeTo(value, digits);
const closeToOne = (values) => expect.toBeOneOf(values.map(close(5)));
const stops = (monitor) => monitor.results.map(({ stop, onset }) => [stop, onset]);

const robustScenarios = fc
  .record({
    scenario: scenarios.filter(({ train }) => train >= 28),
    fit: fc.constantFrom("fixed", "recursive"),
    clip: fc.constantFrom(null, "auto", 1.2),
    variance: fc.constantFrom("plain", "cosine"),
  })
  .map(({ scenario, ...design }) => ({
    ...scenario,
    ...design,
    lags: null,
    residuals: scenario.regressors > 0 ? ["plain", "absolute", "slopes"] : ["plain", "absolute"],
  }));

function recursiveResiduals(y, x) {
  const fit = emptyFit(x[0].map(() => 1));
  return y.map((value, row) => rotateIn(fit, Float64Array.from(x[row]), value));
}

describe("recursive residuals", () => {
  test("are those of refitting at every row", () => {
    fc.assert(
      fc.property(scenarios, ({ y, x, regressors }) => {
        const expected = [
          ...Array(regressors + 1).fill(Number.NaN),
          ...refittedResiduals(y, x).map(close(6)),
        ];
        expect(recursiveResiduals(y, x)).toEqual(expected);
      }),
      RUNS,
    );
  });

  test("are those of strucchange's recresid", () => {
    const expected = readReference("recursive-residuals.csv").map(({ residual }) => residual);
    expect(recursiveResiduals(BELTS.y, BELTS.x).slice(3)).toEqual(expected.map(close(8)));
  });

  test.each([0, 0.1, -0.6])(
    "skip the row on which a dummy first leaves %d, and lose nothing else",
    (base) => {
      const y = noise(30);
      const w = recursiveResiduals(
        y,
        y.map((_, row) => [base + Number(row >= 12)]),
      );
      const alone = (values) =>
        recursiveResiduals(
          values,
          values.map(() => []),
        );
      const expected = [...alone(y.slice(0, 12)), ...alone(y.slice(12))];
      expect(w).toEqual(expected.map((value) => (Number.isNaN(value) ? value : close(8)(value))));
    },
  );

  test("of all but collinear first rows still add up to the residual sum of squares", () => {
    const waves = (t) => [1, 2, 3].flatMap((k) => [Math.sin((k * t) / 58.1), Math.cos((k * t) / 58.1)]);
    const x = Array.from({ length: 800 }, (_, t) => [t, ...waves(t)]);
    const y = noise(800).map((z, t) => z + 50 * sum(x[t]));
    const [fixed, recursive] = ["fixed", "recursive"].map(
      (fit) => Monitor.train({ y, x }, { fit, critical: 2 }).results[0].scale,
    );
    expect(recursive / fixed).toBeCloseTo(1, 8);
  });

  test("with an intercept alone give the fixed fit's results", () => {
    fc.assert(
      fc.property(
        scenarios.filter(({ regressors }) => regressors === 0),
        (scenario) => {
          const expected = streamed(scenario).results.map(({ stop, statistic }) => ({
            stop,
            statistic: close(9)(statistic),
          }));
          expect(streamed({ ...scenario, fit: "recursive" }).results).toMatchObject(expected);
        },
      ),
      RUNS,
    );
  });
});

test("every fit, clipping, scale, kind of residual and detector equals its definition", () => {
  let alarms = 0;
  fc.assert(
    fc.property(robustScenarios, (scenario) => {
      const { results } = streamed(scenario);
      const expected = sumsByDefinition(scenario)
        .flatMap((each) =>
          detectorsByDefinition(each, scenario.gamma, scenario.critical).map((one) => [each, one]),
        )
        .map(([each, { direction, ...result }], n) => ({
          ...result,
          scale: close(6)(result.scale),
          statistic: close(5)(result.statistic),
          // A slope's direction and size come from a regression, which `change.test.ts` checks.
          ...(result.residuals !== "slopes" && {
            direction,
            shift: result.stop && closeToOne(each.shift(result.stop, direction, results[n])),
          }),
        }));
      expect(results).toMatchObject(expected);
      alarms += expected.filter(({ stop }) => stop !== null).length;
    }),
    RUNS,
  );
  expect(alarms).toBeGreaterThan(400);
});

test("with an intercept alone, a clipped outlier counts the same however large it is", () => {
  const y = noise(400);
  const statistics = [100, 1e20, 1e37].map((outlier) => {
    const monitor = Monitor.train({ y: y.slice(0, 200) }, { robust: true, critical: 2.6 });
    for (const value of y.with(220, outlier).slice(200)) monitor.push(value);
    return monitor.results[0].statistic;
  });
  expect(statistics).toEqual(statistics.map(() => close(9)(statistics[0])));
});

test("the cosine scale keeps its digits over many rows and cosines, and at the limit of φ", () => {
  for (const phi of [0.5, 1, -1]) {
    const z = autoregression(3000, phi);
    expect(Math.sqrt(cosineVariance(Float64Array.from(z), 300)) / cosineScale(z, 300)).toBeCloseTo(1, 9);
  }
  expect([12, 100, 125, 250, 1000, 1e6].map(automaticCosines)).toEqual([2, 8, 10, 15, 40, 500]);
});

test("the shift of squared residuals is the ratio of standard deviations", () => {
  const monitor = Monitor.train({ y: [2, -2, 1, -1, 1, -1] }, { residuals: "squared", critical: 25 });
  const [alarm] = [0, 6, -6, 6, -6, 6, -6].flatMap((y) => monitor.push(y));
  expect(alarm).toMatchObject({ onset: 2, direction: "up", shift: close(12)(6 / Math.sqrt(2)) });
});

test.each([
  ["plain", (z) => z + 5, 5],
  ["plain", (z) => z - 1, -1],
  ["squared", (z) => 3 * z, 3],
  ["absolute", (z) => z / 2, 0.5],
])("after a long quiet stretch the %s shift is still about the true one: %s", (residuals, changed, truth) => {
  const shifts = Array.from({ length: 60 }, (_, path) => {
    const y = noise(1500, path);
    const monitor = Monitor.train({ y: y.slice(0, 200) }, { residuals, critical: 3 });
    for (let row = 200; row < y.length; row++) monitor.push(row < 600 ? y[row] : changed(y[row]));
    return monitor.results[0].shift / truth;
  }).sort((a, b) => a - b);
  expect(shifts[6]).toBeGreaterThan(0.75);
  expect(shifts[53]).toBeLessThan(1.35);
});

test("the shift of a slope does not grow with the regressor's spread", () => {
  const [x, e] = [noise(400, 1), noise(400, 2)];
  const training = { y: e.slice(0, 200), x: x.slice(0, 200).map((value) => [value]) };
  const monitor = Monitor.train(training, { residuals: "slopes", critical: 100 });
  for (let row = 200; row < 400; row++) monitor.push(e[row] + 2 * 4 * x[row], [4 * x[row]]);
  expect(Math.abs(monitor.results[0].shift - 2)).toBeLessThan(0.2);
});

test("a sum that bends smoothly does not swell the state", () => {
  const monitor = Monitor.train({ y: noise(20) }, { critical: 2 });
  const sizeAfter = (rows) => {
    while (monitor.monitored < rows) monitor.push(monitor.monitored);
    return monitor.save().split(",").length;
  };
  // Only the labels grow, by a few each time that the rows double.
  expect(-sizeAfter(1024) + sizeAfter(65_536)).toBeLessThan(60);
});

test("the latest row is what the results say of it, and crosses its boundary at the alarm", () => {
  fc.assert(
    fc.property(robustScenarios, (scenario) => {
      const monitor = trainOn(scenario);
      const crossed = monitor.results.map(() => null);
      for (let row = scenario.train; row < scenario.y.length; row++) {
        monitor.push(scenario.y[row], scenario.x[row]);
        const { detectors } = monitor.latest;
        const ratios = detectors.map(({ value, boundary }) => (scenario.critical * value) / boundary);
        expect(ratios).toEqual(monitor.results.map(({ current }) => close(9)(current)));
        for (const [n, { value, boundary }] of detectors.entries())
          if (value > boundary) crossed[n] ??= monitor.monitored;
      }
      expect(crossed).toEqual(monitor.results.map(({ stop }) => stop));
    }),
    { ...RUNS, numRuns: 15 },
  );
});

test.each([
  ["a level of 1e9", (y) => y + 1e9, (x) => x],
  ["regressors near 1e9", (y) => y, (x) => x + 1e9],
  ["tiny units", (y) => y * 1e-100, (x) => x * 1e-100],
  ["huge units", (y) => y * 1e100, (x) => x * 1e100],
])("%s moves no stop", (_, moveY, moveX) => {
  fc.assert(
    fc.property(robustScenarios, (scenario) => {
      const moved = { ...scenario, y: scenario.y.map(moveY), x: scenario.x.map((row) => row.map(moveX)) };
      expect(stops(streamed(moved))).toEqual(stops(streamed(scenario)));
    }),
    RUNS,
  );
});

describe("a saved monitor", () => {
  const fixture = (version) => readFileSync(fixturePath(`belts-monitor-v${version}.json`), "utf8");
  const detector = ["page", "cusum-down", "range"];

  test("continues to the last bit", async () => {
    await fc.assert(
      fc.asyncProperty(robustScenarios, fc.nat(50), async (scenario, cut) => {
        let monitor = trainOn(scenario);
        for (let i = scenario.train; i < scenario.y.length; i++) {
          if (monitor.monitored === cut) monitor = await Monitor.restore(monitor.save());
          monitor.push(scenario.y[i], scenario.x[i], `row ${i}`);
        }
        expect(monitor.save()).toBe(streamed(scenario).save());
      }),
      RUNS,
    );
  });

  test("of version 1 continues as one pass does, with a shift for each later alarm", async () => {
    const restored = await Monitor.restore(fixture(1));
    const earlier = restored.results.map(({ stop }) => stop !== null);
    const critical = (name, kind) => (name === "page" && kind === "plain" ? 0.3 : 2.4);
    const options = { detector, residuals: ["plain", "squared"], lags: 2, critical };
    const whole = pushBelts(Monitor.train(BELTS_TRAINING, options), 108).results;
    expect(
      whole.filter(({ stop, onset }, n) => stop !== null && !earlier[n] && onset <= 6).length,
    ).toBeGreaterThan(1);
    expect(pushBelts(restored, 108).results).toEqual(
      whole.map((result, n) => ({
        ...result,
        shift: earlier[n] ? null : result.shift && close(10)(result.shift),
        // Of the rows before it was saved it knows only the extremes, so its dates are rougher.
        change: earlier[n] ? null : result.change && expect.objectContaining({ row: expect.any(Number) }),
      })),
    );
  });

  test("of version 2 continues as one pass does", async () => {
    const options = { detector, robust: true, residuals: ["plain", "absolute", "slopes"], critical: 2.4 };
    const whole = pushBelts(Monitor.train(BELTS_TRAINING, { ...options, rules: "1.1" }), 108).results;
    expect(pushBelts(await Monitor.restore(fixture(2)), 108).results).toMatchObject(
      whole.map(({ coefficient, stop, onset, statistic }) => ({
        coefficient,
        stop,
        onset,
        statistic: close(10)(statistic),
      })),
    );
  });

  test("of version 3 continues as one pass does", async () => {
    const options = {
      detector: ["page", "multiscale"],
      residuals: ["plain", "absolute", "slopes"],
      critical: 2.4,
    };
    const whole = pushBelts(Monitor.train(BELTS_TRAINING, options), 108).results;
    expect(whole.some(({ stop }) => stop > 40)).toBe(true);
    expect(pushBelts(await Monitor.restore(fixture(3)), 108).results).toMatchObject(
      whole.map(({ stop, change, statistic }) => ({ stop, change, statistic: close(10)(statistic) })),
    );
  });
});

test("robust stands for its three options, and one given beside it wins", () => {
  expect(checkDesign({ robust: true })).toEqual(
    checkDesign({ fit: "recursive", clip: 2.5, variance: "cosine" }),
  );
  expect(checkDesign({ robust: true, residuals: "absolute" }).clip).toBe(4);
  expect(checkDesign({ robust: true, fit: "fixed", clip: "none", variance: "plain" })).toEqual(
    checkDesign({}),
  );
  expect(checkDesign({ robust: true, lags: 3 }).variance).toBe("bartlett");
  const mixed = checkDesign({ robust: true, residuals: ["plain", "absolute"] });
  expect(checkDesign(mixed)).toEqual(mixed);
});

describe("refusals", () => {
  const y = noise(20);
  const signs = y.map((_, row) => (row % 2 === 0 ? 1 : -1) * (row < 2 ? 1.1 : 1));
  test.each([
    [{ y }, { robust: true, residuals: "squared" }, /'robust' cannot hold .* 'residuals: absolute'/],
    [{ y: y.slice(0, 11) }, { robust: true }, /'train' gives 11, and the cosine scale .* at least 12/],
    [{ y }, { robust: true, residuals: "absolute" }, /absolute residuals needs at least 25/],
    [{ y }, { residuals: "slopes" }, /'residuals: slopes' needs a regressor/],
    [{ y }, { clip: 0 }, /'clip' must be positive/],
    [{ y }, { clip: "some" }, /'clip' must be a number, none or auto/],
    [{ y }, { fit: "rolling" }, /'fit' must be one of fixed, recursive/],
    [{ y }, { variance: "cosine", lags: 2 }, /'lags' needs 'variance: bartlett'/],
    [
      { y: signs },
      { residuals: "squared", clip: 0.5 },
      /do not vary during training once clipped at 'clip' 0.5/,
    ],
    [{ y: y.map(() => 0) }, { robust: true }, /the response is constant/],
    [{ y, x: y.map(() => [1]) }, { robust: true }, /"x1" is constant during training/],
    [
      { y, x: y.map((_, t) => [t]) },
      { fit: "recursive", lags: 19 },
      /'lags' must be below the 19 training rows left by the slopes/,
    ],
  ])("%# %j", (data, options, cause) => {
    expect(() => Monitor.train(data, { critical: 2, ...options })).toThrow(cause);
  });
});
