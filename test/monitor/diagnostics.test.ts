import { expect, test } from "vitest";
import { Monitor } from "../../src/monitor/monitor.ts";
import { naiveCoefficients } from "./definition.ts";
import { autoregression, noise } from "./draws.ts";
import { sum } from "./robust-definition.ts";

const diagnose = (data, options = {}) => Monitor.train(data, { critical: 2.4, ...options }).diagnostics;
const kinds = (data, options = {}) => diagnose(data, options).map(({ kind }) => kind);
const withNoise = (signal, rows = 200) => ({ y: noise(rows).map((z, t) => z + signal(t)) });

function rate(draw, options) {
  return (
    sum(Array.from({ length: 200 }, (_, path) => Number(diagnose(draw(path), options).length > 0))) / 200
  );
}

test.each([25, 200, 2000])("with %d clean rows, nine series in ten get none", (rows) => {
  const draw = (path) => ({ y: noise(rows, path), x: noise(rows, 1000 + path).map((x) => [x]) });
  expect(rate(draw, { residuals: ["plain", "squared"] })).toBeLessThan(0.1);
});

test("autocorrelation is the residuals' at lag 1, and robust mends it", () => {
  const y = autoregression(200, 0.5);
  const e = y.map((value) => value - sum(y) / 200);
  const r = sum(e.slice(1).map((value, t) => value * e[t])) / sum(e.map((value) => value ** 2));
  const [found] = diagnose({ y });
  expect(found).toEqual({
    kind: "autocorrelation",
    value: expect.closeTo(r, 12),
    message: expect.stringMatching(/autocorrelated .* false alarms are more likely .* 'robust'/),
    remedy: { robust: true },
  });
  expect(diagnose({ y }, found.remedy)).toEqual([]);
  expect(diagnose({ y }, { diagnostics: false })).toEqual([]);
  expect(rate((path) => ({ y: autoregression(200, 0.4, path) }), {})).toBeGreaterThan(0.95);
});

test("each scale is warned only of the memory that it cannot take", () => {
  const [short, long, walk] = [0.3, 0.8, 1].map((phi) => ({ y: autoregression(1000, phi) }));
  expect(kinds(short, { variance: "bartlett" })).toEqual([]);
  expect(diagnose(long, { variance: "bartlett" })).toMatchObject([{ remedy: { variance: "cosine" } }]);
  expect(kinds(long, { variance: "cosine" })).toEqual([]);
  expect(diagnose(walk, { robust: true })[0]).toMatchObject({ remedy: { transform: "diff" } });
  expect(diagnose({ y: autoregression(200, -0.5) })[0].message).toMatch(/rarer than asked for/);
});

test("heavy tails matter for squares alone", () => {
  const y = noise(200).map((z) => z ** 3);
  const e = y.map((value) => value - sum(y) / 200);
  const kurtosis = (200 * sum(e.map((value) => value ** 4))) / sum(e.map((value) => value ** 2)) ** 2;
  expect(kinds({ y })).toEqual([]);
  const [found] = diagnose({ y }, { residuals: ["plain", "squared"] });
  expect(found).toMatchObject({ kind: "heavy-tails", value: expect.closeTo(kurtosis, 9) });
  expect(diagnose({ y }, found.remedy)).toEqual([]);
});

test("counts that are mostly 0 are named", () => {
  const y = Array.from({ length: 200 }, (_, t) => Number([3, 50, 61, 130, 188].includes(t)));
  expect(diagnose({ y }, { robust: true })).toMatchObject([
    { message: /all but 5 of the 200 training values are 0/ },
  ]);
});

test("bursts of volatility matter for the spread alone", () => {
  const volatility = autoregression(600, 0.9, 1);
  const y = noise(600).map((z, t) => z * Math.exp(0.25 * volatility[t]));
  expect(kinds({ y }, { residuals: "squared" })).toContain("volatility");
  expect(kinds({ y }, { robust: true, residuals: "absolute" })).toContain("volatility");
  expect(kinds({ y }, { robust: true })).toEqual([]);
});

test("a change in training is dated, by row or by date", () => {
  const data = withNoise((t) => (t < 80 ? 4 : 0));
  const unstable = (options, more = {}) =>
    diagnose({ ...data, ...more }, options).find(({ kind }) => kind === "unstable-training");
  expect(unstable({}).message).toMatch(/the level changes .* stable from row 81 on/);
  expect(
    unstable({ robust: true }, { x: noise(200, 1).map((x) => [x]), dateAt: (index) => `${1800 + index}` }),
  ).toMatchObject({ remedy: { from: "1880" } });
});

test.each([
  ["a trend", (t) => t / 60, 200, { trend: true }],
  ["months", (t) => 1.5 * Math.sin((2 * Math.PI * t) / 12), 120, { season: 12 }],
  ["quarters", (t) => 2 * Number(t % 4 === 1), 120, { season: 4 }],
  ["weekdays", (t) => 2 * Number(t % 7 > 4), 200, { season: 7 }],
  ["a year of days", (t) => Math.sin((2 * Math.PI * t) / 365.25), 1100, { harmonics: 2, period: 365.25 }],
])("%s that the model lacks: the remedy is the term", (_, signal, rows, remedy) => {
  for (const options of [{}, { robust: true }]) {
    expect(diagnose(withNoise(signal, rows), options).map((found) => found.remedy)).toContainEqual(remedy);
  }
});

test("a cycle that keeps no time is no season, and memory under noise is found after prewhitening", () => {
  const cycle = (path) => {
    const y = noise(250, path);
    for (let t = 2; t < y.length; t++) y[t] += 1.2 * y[t - 1] - 0.6 * y[t - 2];
    return { y };
  };
  expect(rate(cycle, { robust: true })).toBeLessThan(0.1);
  const hidden = (path) => {
    const white = noise(250, 1000 + path);
    return { y: autoregression(250, 0.9, path).map((value, t) => 0.44 * value + white[t]) };
  };
  expect(rate(hidden, { robust: true })).toBeGreaterThan(0.8);
});

test("drift is Var Q(k) given the regressors over what the boundary assumes, and responses play no part", () => {
  const [m, k] = [100, 300];
  const [first, second] = [noise(m + k, 1), noise(m + k, 2)];
  const x = first.map((z, t) => [z + second[t], second[t] + Math.max(t - m, 0) / 100]);
  const y = noise(m);
  const monitor = Monitor.train({ y, x: x.slice(0, m) }, { critical: 2.4 });
  expect(monitor.diagnostics).toEqual([]);
  for (let row = m; row < m + k; row++) monitor.push(1e6 * row, x[row]);

  // Q(k) takes each training error with the weight that a fit to that error alone gives it.
  const weights = y.map((_, one) => {
    const beta = naiveCoefficients(
      y.map((_, row) => Number(row === one)),
      x.slice(0, m),
    );
    return sum(x.slice(m).map(([a, b]) => beta[0] + beta[1] * a + beta[2] * b));
  });
  const ratio = (k + sum(weights.map((weight) => weight ** 2))) / (k + k ** 2 / m);
  expect(monitor.diagnostics).toMatchObject([
    { kind: "drift", value: expect.closeTo(ratio, 8), remedy: { fit: "recursive" } },
  ]);
});

test("a regressor that trends in training is named at once, unless the fit is proof against it", () => {
  const data = { y: noise(200), x: noise(200).map((_, t) => [t]) };
  expect(kinds(data)).toEqual(["drift"]);
  expect(kinds(data, { fit: "recursive" })).toEqual([]);
  expect(diagnose(data, { robust: true, residuals: "slopes" })).toMatchObject([
    { message: /stationary regressors/ },
  ]);
});

test("the remedy for drift under slopes mends it, and keeps the other sums", () => {
  const data = { y: noise(200), x: noise(200).map((_, t) => [t]) };
  for (const fit of ["fixed", "recursive"]) {
    const options = { fit, residuals: ["absolute", "slopes"] };
    const { message, remedy } = diagnose(data, options).at(-1);
    expect(message).toMatch(/needs stationary regressors/);
    expect(remedy.residuals).toEqual(["plain", "absolute"]);
    expect(kinds(data, { ...options, ...remedy })).toEqual([]);
  }
});

test("a monitor that is robust but for its scale is pointed to the scale", () => {
  const volatility = autoregression(600, 0.9, 1);
  const bursts = noise(600).map((z, t) => z * Math.exp(0.25 * volatility[t]));
  for (const [y, options] of [
    [autoregression(200, 0.5), { variance: "plain" }],
    [bursts, { residuals: "absolute", variance: "plain" }],
    [bursts, { residuals: "absolute", lags: 3 }],
  ]) {
    expect(diagnose({ y }, { robust: true, ...options })[0]).toMatchObject({
      message: expect.stringMatching(/'variance: cosine'/),
      remedy: { variance: "cosine", lags: null },
    });
  }
});

test("drift that has passed is still named, at its largest", () => {
  const x = noise(100).map((_, t) => [t % 2 === 0 ? 1 : -1]);
  const monitor = Monitor.train({ y: noise(100), x }, { critical: 2.4 });
  for (let k = 0; k < 128; k++) monitor.push(0, [k < 64 ? 2 : -2]);
  // At k = 64, s = 128 and S = 100.
  const ratio = 1 + 128 ** 2 / 100 / (64 + 64 ** 2 / 100);
  expect(monitor.diagnostics[0]).toMatchObject({ kind: "drift", value: expect.closeTo(ratio, 9) });
});

const centred = (values) => values.map((value) => value - sum(values) / values.length);
const correlation = (e, lag) => sum(e.slice(lag).map((value, t) => value * e[t])) / sum(e.map((v) => v * v));
const evidenceOf = (kind, y, options) => diagnose({ y }, options).find((found) => found.kind === kind)?.value;

test("the CUSUM statistic of a step is its peak over the errors' long-run standard deviation", () => {
  const n = 20_000;
  const y = autoregression(n, 0.5).map((value, t) => value + (t < n / 2 ? 1 : -1));
  // The sum peaks near n/2, and an AR(0.5) of unit innovations has the long-run standard deviation 2.
  expect(evidenceOf("unstable-training", y) / (n / 2 / (2 * Math.sqrt(n)))).toBeCloseTo(1, 1);
});

test("a season's and volatility's values are the autocorrelations that their messages name", () => {
  const { y: seasonal } = withNoise((t) => 2 * Number(t % 4 === 1));
  expect(evidenceOf("autocorrelation", seasonal)).toBeCloseTo(correlation(centred(seasonal), 4), 12);

  const volatility = autoregression(600, 0.9, 1);
  const bursts = noise(600).map((z, t) => z * Math.exp(0.25 * volatility[t]));
  const sizes = centred(centred(bursts).map(Math.abs));
  const largest = Math.max(...Array.from({ length: 10 }, (_, lag) => correlation(sizes, lag + 1)));
  expect(evidenceOf("volatility", bursts, { residuals: "squared" })).toBeCloseTo(largest, 12);
});

test("heavy tails are found in seven series of Student's t(4) in ten", () => {
  const found = Array.from({ length: 200 }, (_, path) => {
    const z = noise(1000, path);
    const y = z.slice(800).map((value, t) => (2 * value) / Math.hypot(...z.slice(4 * t, 4 * t + 4)));
    return Number(kinds({ y }, { residuals: "squared" }).includes("heavy-tails"));
  });
  expect(sum(found) / 200).toBeGreaterThan(0.7);
});
