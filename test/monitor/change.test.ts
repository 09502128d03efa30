import { describe, expect, test } from "vitest";
import { Monitor } from "../../src/monitor/monitor.ts";
import { NILE_FLOWS } from "../analysis/analysed.ts";
import { isLong } from "../support/needs.ts";
import { naiveCoefficients } from "./definition.ts";
import { noise } from "./draws.ts";
import { changedSeries, median, monitorSeries, share, times } from "./power.ts";

const PATHS = isLong ? 2000 : 150;
const DESIGNS = [{}, { robust: true }, { detector: "multiscale" }];

/** Those of the alarms that came after the change. */
function changesIn(data, design, paths = PATHS, from = data.at) {
  return times(paths, (path) => monitorSeries(changedSeries(data, path), design).results[0])
    .filter(({ stop }) => stop >= from)
    .map(({ change }) => change);
}

test.each(DESIGNS.flatMap((design) => [1, 300].map((at) => [design, at])))(
  "under %j, a step of 2 at row %d is dated to within a row, and its interval covers",
  (design, at) => {
    const changes = changesIn({ train: 100, at, after: 200, size: 2 }, design);
    expect(changes.length).toBeGreaterThan(0.85 * PATHS);
    expect(median(changes.map(({ row }) => Math.abs(row - at)))).toBeLessThanOrEqual(1);
    expect(share(changes.map(({ fromRow, toRow }) => fromRow <= at && at <= toRow))).toBeGreaterThan(0.9);
    // Bai's 11/δ² rows on either side.
    expect(median(changes.map(({ fromRow, toRow }) => toRow - fromRow))).toBeLessThanOrEqual(7);
  },
);

test.each(DESIGNS)("under %j, a step of 20 is dated exactly", (design) => {
  // A clipped monitor that alarms on the step's first row has seen no more than an outlier.
  const changes = changesIn(
    { train: 100, at: 101, after: 30, size: -20 },
    design,
    60,
    102 - Number(design === DESIGNS[0]),
  );
  expect(new Set(changes.flatMap(({ row, fromRow, toRow }) => [row, fromRow, toRow]))).toEqual(
    new Set([101]),
  );
});

test("a change that is found thousands of rows later has its labels, and a narrow interval", () => {
  for (let path = 0; path < 5; path++) {
    const data = changedSeries({ train: 100, at: 10_001, after: 9000, size: 1 }, path);
    const [{ stop, change }] = monitorSeries(data, { critical: 3.2 }).results;
    const { row, fromRow, toRow } = change;
    expect(stop).toBeGreaterThan(11_000);
    expect(change).toMatchObject({ label: 10 * row, fromLabel: 10 * fromRow, toLabel: 10 * toRow });
    expect(Math.max(Math.abs(fromRow - 10_001), Math.abs(toRow - 10_001))).toBeLessThan(45);
  }
});

test("the date is the least-squares split of all the rows", () => {
  for (let path = 0; path < 30; path++) {
    const data = changedSeries({ train: 40, at: 30, after: 300, size: 1 }, path);
    const [{ stop, change }] = monitorSeries(data, { detector: "page-up" }).results;
    const y = data.y.slice(0, 40 + stop);
    const squares = (part) =>
      part.reduce((sum, a) => sum + a * a, 0) - part.reduce((sum, a) => sum + a) ** 2 / part.length;
    const fits = times(stop, (before) => squares(y.slice(0, 40 + before)) + squares(y.slice(40 + before)));
    expect(change.row).toBe(1 + fits.indexOf(Math.min(...fits)));
  }
});

test("an outlier just before the alarm is not taken for the change", () => {
  const data = changedSeries({ train: 200, at: 50, after: 200, size: 1.5 }, 3);
  const [clean] = monitorSeries(data, { robust: true }).results;
  data.y[200 + clean.stop - 2] = 1e6;
  expect(monitorSeries(data, { robust: true }).results[0].change.row).toBe(clean.change.row);
});

test("the Nile's drop is dated to 1899, as by Cobb (1978)", () => {
  const monitor = Monitor.train({ y: NILE_FLOWS.slice(0, 25) }, { critical: 2.44 });
  for (let row = 25; row < 100; row++) monitor.push(NILE_FLOWS[row], [], 1871 + row);
  expect(monitor.results[0].change).toEqual({
    row: 4,
    label: 1899,
    fromRow: 1,
    toRow: 7,
    fromLabel: 1896,
    toLabel: 1902,
  });
});

test.each([{}, { robust: true }])(
  "under %j, slopes are sized by a regression, so a correlated regressor gets none of the change",
  (design) => {
    const [u, v, e] = [1, 2, 3].map((path) => noise(400, path));
    const x = u.map((value, row) => [5 + value, 0.9 * value + 0.44 * v[row]]);
    const y = e.map((error, row) => error / 10 + (row >= 249 ? 2 * x[row][0] : 0));
    const monitor = Monitor.train(
      { y: y.slice(0, 200), x: x.slice(0, 200) },
      { ...design, residuals: "slopes", critical: 2.6 },
    );
    const shifts = times(200, (k) => {
      monitor.push(y[200 + k], x[200 + k]);
      return monitor.results.map(({ shift }) => shift);
    });
    const trained = naiveCoefficients(y.slice(0, 200), x.slice(0, 200));
    for (const [index, { shift, change }] of monitor.results.entries()) {
      const end = 201 + shifts.findIndex((each) => each[index] === shift);
      const since = naiveCoefficients(y.slice(249, end), x.slice(249, end));
      expect(change.row).toBe(50);
      expect(end - 249).toBeGreaterThan(20);
      expect(shift).toBeCloseTo(since[index + 1] - trained[index + 1], 8);
      expect(Math.abs(shift - [2, 0][index])).toBeLessThan(0.15);
    }
  },
);

test.each([
  ["squared", 1, 50],
  ["squared", -0.75, 25],
  ["absolute", -0.75, 25],
])(
  "the interval for a spread covers, and is no wider than it need be: %s, by %d",
  (residuals, size, widest) => {
    const data = { train: 100, at: 101, after: 400, subject: "spread", size };
    const changes = changesIn(data, { residuals, robust: residuals === "absolute" });
    expect(share(changes.map(({ fromRow, toRow }) => fromRow <= 101 && 101 <= toRow))).toBeGreaterThan(0.92);
    expect(median(changes.map(({ fromRow, toRow }) => toRow - fromRow))).toBeLessThan(widest);
  },
);

test.each([
  [{ detector: "multiscale-up" }, (z) => z - 3, (z) => z - 0.5, 2.5],
  [{ detector: "page-up" }, (z) => z - 6, (z) => z + 6, 12],
  [{ detector: "multiscale-down", residuals: "absolute" }, (z) => 4 * z, (z) => 1.2 * z, 0.3],
])("under %j, a size is measured from where the rows had moved to", (design, first, second, size) => {
  const shifts = times(30, (path) => {
    const y = noise(900, path).map((z, t) => (t < 100 ? z : t < 500 ? first(z) : second(z)));
    return monitorSeries({ y, x: y.map(() => []), train: 100, ar: 0 }, design).results[0].shift;
  }).filter((shift) => shift !== null);
  expect(shifts.length).toBeGreaterThan(20);
  expect(median(shifts) / size).toBeCloseTo(1, 0.7);
});

describe.each([
  { detector: "page-up" },
  { detector: "page-up", robust: true },
  { detector: "multiscale-up" },
])("under %j, a rise is dated and measured by the level just before it", (design) => {
  test.each([
    ["a passing dip", (t) => (t >= 110 && t < 130 ? -20 : 0), 3],
    ["a long one", (t) => (t >= 120 && t < 160 ? -6 : 0), 3],
    ["an outlier", (t) => (t === 110 ? -300 : 0), 3],
    ["a recent fall", (t) => (t >= 240 ? -10 : 0), 20],
    ["a gross rise after a dip", (t) => (t >= 110 && t < 150 ? -20 : 0), 100],
  ])("%s", (_, earlier, size) => {
    const results = times(30, (path) => {
      const y = noise(500, path).map((z, t) => z + earlier(t) + (t >= 260 ? size : 0));
      return monitorSeries({ y, x: y.map(() => []), train: 100, ar: 0 }, design).results[0];
    }).filter(({ stop }) => stop > 160);
    // The end of a dip is a rise too, and may raise the alarm first.
    expect(results.length).toBeGreaterThan(15);
    expect(Math.abs(median(results.map(({ change }) => change.row)) - 161)).toBeLessThanOrEqual(1);
    expect(Math.abs(median(results.map(({ shift }) => shift)) / size - 1)).toBeLessThan(0.15);
  });
});
