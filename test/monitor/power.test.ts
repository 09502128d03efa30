import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Monitor } from "../../src/monitor/monitor.ts";
import { isLong } from "../support/needs.ts";
import { autoregression, noise } from "./draws.ts";
import { changedSeries, median, monitorSeries, share, times } from "./power.ts";

/** Every way to take one value for each option. */
const combinations = (options) =>
  Object.entries(options).reduce(
    (all, [name, values]) => all.flatMap((each) => values.map((value) => ({ ...each, [name]: value }))),
    [{}],
  );

describe("a larger change is never harder to see", () => {
  const SIZES = [1, 3, 10, 30, 100, 1000];
  const SUBJECTS = { plain: "level", squared: "spread", absolute: "spread", slopes: "slope" };
  const all = combinations({
    fit: ["fixed", "recursive"],
    clip: ["none", "auto"],
    variance: ["plain", "bartlett", "cosine"],
    terms: ["none", "x", "trend", "season"],
    ar: [0, 1, 3],
    phi: [0, 0.88],
    train: [20, 80, 250],
    detector: ["page", "cusum", "range", "multiscale"],
    residuals: Object.keys(SUBJECTS),
  }).filter(
    ({ residuals, terms, clip, detector, train, variance }) =>
      (residuals !== "slopes" || terms === "x") &&
      (residuals !== "squared" || (clip === "none" && detector !== "multiscale")) &&
      (residuals !== "absolute" || variance !== "cosine" || train > 20),
  );
  const [designs, paths] = [12, isLong ? 20 : 10];

  test.each(Object.keys(SUBJECTS))("%s residuals", { timeout: 3_600_000 }, (kind) => {
    const ofKind = all.filter(({ residuals }) => residuals === kind);
    const chosen = isLong
      ? ofKind
      : fc.sample(fc.shuffledSubarray(ofKind, { minLength: designs, maxLength: designs }), {
          seed: 7,
          numRuns: 1,
        })[0];
    const faults = [];
    for (const [index, { terms, ar, phi, train, ...design }] of chosen.entries()) {
      const subject = SUBJECTS[kind];
      const outcomes = SIZES.map((size) =>
        times(paths, (path) => {
          const signed = path % 2 === 1 && subject !== "spread" ? -size : size;
          const data = { train, at: 60, after: 100, terms, ar, phi, subject, size: signed };
          const monitor = monitorSeries(changedSeries(data, path + paths * (index % 20)), design);
          if (monitor.results[0].stop !== null) return "alarm";
          return monitor.diagnostics.some(({ kind }) => kind === "low-power") ? "warning" : "silence";
        }),
      );
      const power = outcomes.map((each) => share(each.map((outcome) => outcome === "alarm")));
      // Two standard errors of a difference of rates near ½. A fixed fit's false alarms can cancel a small change.
      const falls = power.some((rate, at) => rate < Math.max(...power.slice(0, at)) - Math.sqrt(2 / paths));
      const isSilent = outcomes.slice(SIZES.indexOf(30)).flat().includes("silence");
      const missesGross = design.clip === "auto" && subject === "level" && power[SIZES.indexOf(30)] < 1;
      if (falls || isSilent || missesGross) faults.push({ terms, ar, phi, train, ...design, power });
    }
    expect(faults).toEqual([]);
  });
});

describe("a gross change", () => {
  const training = { y: noise(20) };
  const far = 12 * (training.y.reduce((sum, y) => sum + Math.abs(y - mean(training.y)), 0) / 20);
  const resultsAfter = (moves, options = {}) => {
    const detector = ["page", "cusum-up", "multiscale-down"];
    const monitor = Monitor.train(training, { detector, robust: true, critical: 1e6, ...options });
    for (const move of moves) monitor.push(mean(training.y) + move * far);
    return monitor.results;
  };
  const stopsAfter = (moves, options?) => resultsAfter(moves, options).map(({ stop }) => stop);

  test("is five rows in a row on one side, beyond 12 mean absolute training values", () => {
    expect(stopsAfter([0, 0, ...Array(6).fill(1.01)])).toEqual([7, 7, null]);
    expect(stopsAfter(Array(6).fill(-1.01))).toEqual([5, null, 5]);
    expect(stopsAfter(Array(20).fill(0.99))).toEqual([null, null, null]);
    expect(stopsAfter([9, 9, 9, 9, -9, 9, 9, 9, 9, 0, 9])).toEqual([null, null, null]);
  });

  test("says its cause, its first row and its size", () => {
    expect(resultsAfter([0, 0.3, 0.3, 9, 9, 9, 9, 9])[0]).toMatchObject({
      cause: "gross",
      direction: "up",
      change: { row: 4, fromRow: 4, toRow: 4 },
      shift: expect.closeTo(9 * far, 9),
    });
  });

  test("is left to the boundary without clipping, and under the rules of 1.1", () => {
    for (const options of [{ clip: "none" }, { rules: "1.1" }]) {
      expect(stopsAfter(Array(9).fill(9), options)).toEqual([null, null, null]);
    }
  });
});

function mean(values) {
  return values.reduce((sum, value) => sum + value) / values.length;
}

describe("with lags of the response", () => {
  const design = { robust: true };

  test.each([
    [0.5, 100, 20],
    [0.88, 80, 28],
  ])("a step under AR(%d) with %d training rows is found, with its size of %d", (phi, train, size) => {
    const results = times(60, (path) => {
      const data = changedSeries({ train, at: 100, after: 50, ar: 1, phi, size }, path);
      return monitorSeries(data, design).results[0];
    }).filter(({ stop }) => stop === null || stop >= 100);
    expect(results.filter(({ direction, change }) => direction !== "up" || change.row !== 100)).toEqual([]);
    expect(Math.abs(median(results.map(({ shift }) => shift)) - size)).toBeLessThan(0.5);
  });

  test("the residuals after a step are those of the lags' coefficient before it", () => {
    const data = changedSeries({ train: 200, at: 1, after: 100, ar: 1, phi: 0.5, size: 1000 }, 0);
    const monitor = monitorSeries(data, { fit: "recursive", critical: 1e9 });
    expect(monitor.latest.residual / (1000 * (1 - monitor.coefficients[1]))).toBeCloseTo(1, 1);
  });

  test("a random walk, which goes far without a jump, is learnt from as by plain columns", () => {
    for (let path = 0; path < 10; path++) {
      const walk = autoregression(601, 1, path);
      const data = { y: walk.slice(1), x: walk.map((y) => [y]), train: 100 };
      const [guarded, plain] = [1, 0].map((ar) => monitorSeries({ ...data, ar }, design).results[0]);
      expect([guarded.stop, guarded.statistic]).toEqual([plain.stop, plain.statistic]);
    }
  });
});

test.each([0, 2, 20])("a slope's change is found where the regressor's mean is %d", (centre) => {
  const results = times(50, (path) => {
    const [z, e] = [noise(500, 2 * path), noise(500, 2 * path + 1)];
    const x = z.map((value) => [centre + value]);
    const y = e.map((error, row) => error - (row >= 150 ? x[row][0] : 0));
    return monitorSeries({ y, x, train: 100, ar: 0 }, { robust: true, residuals: "slopes" }).results[0];
  });
  expect(share(results.map(({ direction }) => direction === "down"))).toBeGreaterThanOrEqual(0.9);
  expect(Math.abs(median(results.map(({ shift }) => shift ?? 0)) + 1)).toBeLessThan(0.1);
});
