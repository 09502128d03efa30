import fc from "fast-check";
import { expect, test } from "vitest";
import { Monitor } from "../../src/monitor/monitor.ts";
import { checkDesign, planScale } from "../../src/monitor/settings.ts";
import { analysed, csv, runs } from "../analysis/analysed.ts";
import { isLong } from "../support/needs.ts";
import { noise } from "./draws.ts";
import { changedSeries, median, monitorSeries, share, times } from "./power.ts";
import { sum, sumsByDefinition } from "./robust-definition.ts";

const DETECTORS = ["multiscale", "multiscale-up", "multiscale-down"];

/** The signed ratio of every window at every row, from the values themselves. */
function windowsByDefinition({ train: m, z, scale }, shortest) {
  return times(z.length - m, (index) => {
    const [k, n] = [index + 1, m + index + 1];
    const lengths = [1, 2, 3];
    for (let block = 1; k % block === 0; block *= 2) lengths.push(4 * block, 5 * block, 6 * block, 7 * block);
    return lengths
      .filter((l) => l >= shortest && l <= k)
      .map((l) => {
        const contrast = sum(z.slice(n - l, n)) - (l / n) * sum(z.slice(0, n));
        return (
          contrast / (scale * Math.sqrt(l * (1 - l / n) * (1 + Math.log(n / l) / 2 + Math.log(n / m) / 4)))
        );
      });
  });
}

const scenarios = fc.record({
  path: fc.nat(100),
  train: fc.integer({ min: 28, max: 60 }),
  at: fc.integer({ min: 1, max: 100 }),
  after: fc.integer({ min: 1, max: 60 }),
  size: fc.constantFrom(-1.5, 0, 1),
  terms: fc.constantFrom("none", "trend"),
  critical: fc.constantFrom(1.5, 3),
});

test("it equals its definition", () => {
  let alarms = 0;
  fc.assert(
    fc.property(scenarios, ({ path, critical, ...shape }) => {
      const data = changedSeries(shape, path);
      const design = { fit: "recursive", clip: "auto", variance: "cosine" };
      const expected = sumsByDefinition({ ...data, ...design })
        .slice(0, 2)
        .flatMap((each) => {
          const windows = windowsByDefinition(each, each.residuals === "absolute" ? 16 : 1);
          return [Math.abs, (ratio) => ratio, (ratio) => -ratio].map((side) => {
            const values = windows.map((ratios) => Math.max(0, ...ratios.map(side)));
            const stop = values.findIndex((value) => value > critical) + 1 || null;
            const leader = stop && windows[stop - 1].find((ratio) => side(ratio) === values[stop - 1]);
            const direction = stop && (leader > 0 ? "up" : "down");
            return { stop, direction, statistic: expect.closeTo(Math.max(...values), 6) };
          });
        });
      const monitor = monitorSeries(
        data,
        { detector: DETECTORS, residuals: ["plain", "absolute"], critical },
        0,
      );
      for (let row = data.train; row < data.y.length; row++) monitor.push(data.y[row], data.x[row]);
      expect(monitor.results).toMatchObject(expected);
      alarms += expected.filter(({ stop }) => stop !== null).length;
    }),
    { seed: 31, numRuns: 30 },
  );
  expect(alarms).toBeGreaterThan(30);
});

test("saved and restored at any row, it goes on to the last bit, also with lags and slopes", async () => {
  const data = changedSeries({ train: 60, at: 70, after: 70, size: 15, terms: "x", ar: 2, phi: 0.5 }, 1);
  const design = { detector: DETECTORS, residuals: ["plain", "slopes"] };
  const whole = monitorSeries(data, design, 0);
  let resumed = monitorSeries(data, design, 0);
  for (let row = 60; row < data.y.length; row++) {
    resumed = await Monitor.restore(resumed.save());
    for (const monitor of [whole, resumed]) monitor.push(data.y[row], data.x[row], `row ${row}`);
  }
  expect(resumed.save()).toBe(whole.save());
  expect(whole.results[0].change.label).toBe("row 129");
});

test("its value passes its boundary first at the alarm", () => {
  const data = changedSeries({ train: 100, at: 50, after: 100, size: 1 }, 2);
  const monitor = monitorSeries(data, { detector: "multiscale" }, 0);
  const crossed = data.y.slice(100).map((y) => {
    monitor.push(y);
    const [{ value, boundary }] = monitor.latest.detectors;
    return value > boundary;
  });
  expect(crossed.indexOf(true) + 1).toBe(monitor.results[0].stop);
});

// 3.649 is the threshold of `reference/multiscale.csv` for these sizes.
test.each([0, 0.6])(
  "under AR(%d) it raises somewhat fewer false alarms than 1 in 20",
  { timeout: 600_000 },
  (phi) => {
    const paths = isLong ? 10_000 : 400;
    const alarms = times(paths, (path) => {
      const data = changedSeries({ train: 100, at: 501, after: 0, size: 0, phi }, path);
      return monitorSeries(data, { detector: "multiscale", critical: 3.649, diagnostics: false }).results[0]
        .stop;
    });
    expect(share(alarms)).toBeLessThan(0.05 + 2 * Math.sqrt(0.05 / paths));
    expect(share(alarms)).toBeGreaterThan(0.01);
  },
);

test("its delay hardly grows with age, where Page's grows with the rows", () => {
  const delay = (detector, at) =>
    median(
      times(15, (path) => {
        const data = changedSeries({ train: 250, at, after: 1500, size: 1 }, path);
        return monitorSeries(data, { detector, robust: true }).results[0].stop - at;
      }),
    );
  expect(delay("multiscale", 3500)).toBeLessThan(2.5 * delay("multiscale", 1));
  expect(delay("page", 3500)).toBeGreaterThan(10 * delay("multiscale", 3500));
});

test("with restarts it dates each of many steps among outliers", async () => {
  const steps = [
    [300, 8],
    [520, -5],
    [700, 12],
    [1010, -4],
    [1200, -30],
    [1450, 6],
  ];
  const records = noise(1700, 5).map((z, row) => ({
    row: row + 1,
    y: z + (row % 97 === 50 ? -25 : 0) + sum(steps.map(([at, size]) => (row + 1 >= at ? size : 0))),
  }));
  const request = {
    y: ["y"],
    index: ["row"],
    train: "100",
    detector: "multiscale",
    restart: true,
    critical: 3.8,
  };
  const { result } = await analysed(csv(records), request);
  const [series] = result.series;
  const dates = [series, ...series.restarts].flatMap(({ results: [{ change }] }) => change?.label ?? []);
  expect(dates.map((date, step) => Math.abs(date - steps[step][0]) <= 2)).toEqual(steps.map(() => true));
  expect(result.settings).toMatchObject({ robust: true, clip: 2.5, variance: "cosine" });
});

test.each([{}, { season: 4 }])(
  "a step within a restart's training rows is passed over, also under %j",
  async (model) => {
    const level = (row) => (row >= 200 ? 9 : 0) - (row >= 240 ? 15 : 0) + (row >= 400 ? 8 : 0);
    const records = noise(470, 8).map((z, row) => ({ row, y: z + level(row) }));
    const request = {
      y: ["y"],
      index: ["row"],
      train: "80",
      detector: "multiscale",
      restart: true,
      critical: 4,
      ...model,
    };
    const { result, notices } = await analysed(csv(records), request);
    const [series] = result.series;
    expect(series.restarts[0].training.rows).toBe(80);
    expect(Math.abs(series.restarts[0].training.from - 240)).toBeLessThanOrEqual(1);
    expect(series.restarts[0].results[0].change.label).toBe("400");
    expect(notices.join()).toMatch(/changed again at about 24[01]/);
    const days = [230, 300, 470].map((end) => csv(records.slice(0, end)));
    expect((await runs(days, request)).at(-1).result.series).toEqual(result.series);
  },
);

test("it makes robust the default, and takes neither squares nor a gamma", () => {
  const detector = "multiscale-up";
  expect(checkDesign({ detector })).toEqual(checkDesign({ detector, robust: true }));
  expect(checkDesign({ detector, clip: 3 })).toMatchObject({ clip: 3, variance: "cosine" });
  expect(() => checkDesign({ detector, residuals: "squared" })).toThrow(
    /'detector: multiscale-up' cannot hold/,
  );
  expect(() => checkDesign({ detector, gamma: 0 })).toThrow(/takes no 'gamma'/);
  expect(checkDesign({ detector: [detector, "page"], gamma: 0 }).gamma).toBe(0);
});

test("cosines sets the degrees of freedom of the cosine scale", () => {
  const settings = checkDesign({ cosines: 6, residuals: ["plain", "absolute"] });
  expect(settings.residuals.map((kind) => planScale(settings, kind, 25, 1))).toMatchObject(
    settings.residuals.map(() => ({ variance: "cosine", degreesOfFreedom: 6 })),
  );
  expect(() => planScale(settings, "plain", 12, 1)).toThrow(/'cosines' 6 needs at least 13/);
  expect(() => checkDesign({ cosines: 6, variance: "plain" })).toThrow(/'cosines' needs 'variance: cosine'/);
  expect(() => checkDesign({ cosines: 1 })).toThrow(/'cosines' must be at least 2/);
});
