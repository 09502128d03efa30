import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Monitor, monitorTable, study } from "../../src/index.ts";
import { armaMoments } from "../../src/model/error-processes.ts";
import { normals } from "../../src/random/streams.ts";
import { fitErrors } from "../../src/study/like/errors.ts";
import { extendRegressors } from "../../src/study/like/regressors.ts";
import { cli, cliJson, expectRefusal, scratch } from "../support/cli.ts";

function autoregression(ar: number[], rows: number, path = 0) {
  const draws = normals({ seed: 5, path, stream: 0 });
  const series: number[] = [];
  while (series.length < rows + 200)
    series.push(ar.reduce((sum, phi, lag) => sum + phi * (series.at(-1 - lag) ?? 0), draws.next().value));
  return series.slice(200);
}

const sampleOf = (y: number[]) => ({ y, x: y.map(() => []), names: [] });
const NILE = "study --like examples/nile.csv --y flow --train 25";

test("on AR(0.6) errors the default monitor raises about 60 % false alarms, and the robust one about 5 %", async () => {
  const options = { like: { y: autoregression([0.6], 1000) }, y: "y", train: 1000, paths: 400 };
  const [plain, robust] = [await study(options), await study({ ...options, robust: true })];
  expect(plain.cells.map(({ changeAt, sds }) => [changeAt, sds])).toEqual([
    [null, null],
    ...[0.5, 1, 2, 4].map((sds) => [1, sds]),
  ]);
  expect(Math.abs(plain.cells[0].rejectionRate - 0.6)).toBeLessThan(0.12);
  expect(Math.abs(robust.cells[0].rejectionRate - 0.05)).toBeLessThan(0.03);
  expect(robust.cells[4].power).toBe(1);
});

test("the rate is that of the monitor on fresh errors, with the file's own trending regressor and in its units", async () => {
  const x = Array.from({ length: 240 }, (_, row) => 2000 + row);
  const responses = (path: number) =>
    autoregression([], 240, path).map((error, row) => 1e-6 * (3 * x[row] + error));
  const options = { y: "y", x: "x", train: 80, index: "none" };
  const table = { x, y: responses(0) };
  const { cells } = await study({ like: table, ...options, paths: 600 });
  const [{ critical }] = (await monitorTable(table, options)).series[0].results;
  expect(cells[0]).toMatchObject({ critical, horizon: 160 });
  expect(cells[2].change[0] / 1e-6).toBeCloseTo(1, 0.5);

  let alarms = 0;
  for (let path = 1; path <= 600; path++) {
    const y = responses(path);
    const monitor = Monitor.train(
      { y: y.slice(0, 80), x: x.slice(0, 80).map((value) => [value]) },
      { critical },
    );
    for (let row = 80; row < 240; row++) monitor.push(y[row], [x[row]]);
    if (monitor.results[0].stop !== null) alarms++;
  }
  expect(alarms / 600).toBeGreaterThan(0.4);
  expect(Math.abs(cells[0].rejectionRate - alarms / 600)).toBeLessThan(0.1);
});

test("the fit finds the order and the coefficients, and the errors' spread", () => {
  const { ar, sd } = fitErrors(sampleOf(autoregression([0.5, -0.3], 5000)), 0);
  expect(ar).toEqual([expect.closeTo(0.5, 1), expect.closeTo(-0.3, 1)]);
  // The variance of an AR(2) is (1 − φ₂)/((1 + φ₂)((1 − φ₂)² − φ₁²)).
  expect(sd).toBeCloseTo(Math.sqrt(1.3 / (0.7 * (1.69 - 0.25))), 1);
});

test("the model's own lag counts as the errors' memory, also for a random walk", () => {
  const withLag = (y: number[]) => ({
    y: y.slice(1),
    x: y.slice(0, -1).map((lag) => [lag]),
    names: ["lag1"],
  });
  const { ar, sd } = fitErrors(withLag(autoregression([0.8], 5000)), 1);
  expect([ar[0], sd / Math.sqrt(1 / 0.36)]).toEqual([expect.closeTo(0.8, 1), expect.closeTo(1, 1)]);
  const explosive = fitErrors(withLag(autoregression([1.01], 300)), 1);
  expect(explosive.ar.reduce((sum, phi) => sum + phi)).toBeLessThan(1);
});

test("in short samples about a trend, the autocorrelation is not underestimated", () => {
  const x = Array.from({ length: 40 }, (_, row) => [row]);
  const fits = Array.from({ length: 30 }, (_, path) =>
    fitErrors({ y: autoregression([0.7], 40, path), x, names: ["t"] }, 0),
  );
  // Uncorrected, the mean is about 0.7 − (2 + 4 × 0.7)/40 = 0.58.
  const firsts = fits.filter(({ ar }) => ar.length === 1).map(({ ar }) => ar[0]);
  expect(Math.abs(firsts.reduce((sum, phi) => sum + phi) / firsts.length - 0.7)).toBeLessThan(0.07);
});

test("past the file's end, a season keeps its phase and a trend its slope", () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 12 }), fc.integer({ min: 1, max: 40 }), (period, more) => {
      const seasons = Array.from({ length: period - 1 }, (_, at) => at + 1);
      const all = Array.from({ length: 150 }, (_, row) => [
        2 * row,
        ...seasons.map((at) => Number(row % period === at)),
      ]);
      const extended = extendRegressors(all.slice(0, period + more), 150, {
        trend: 0,
        seasons,
        harmonics: [],
      });
      expect(extended).toEqual(all.map((row) => row.map((value) => expect.closeTo(value, 9))));
    }),
    { seed: 1, numRuns: 30 },
  );
});

test("a file shorter than its harmonics' cycle is studied as a longer one with the same training rows is", async () => {
  const y = autoregression([], 400);
  const options = {
    y: "y",
    train: 100,
    horizon: 300,
    harmonics: 2,
    period: 150.5,
    fit: "fixed",
    critical: 9,
  };
  const [short, long] = await Promise.all(
    [120, 400].map((rows) => study({ like: { y: y.slice(0, rows) }, ...options, paths: 400 })),
  );
  for (const [at, { rejectionRate }] of long.cells.entries())
    expect(short.cells[at].rejectionRate).toBeCloseTo(rejectionRate, 2);
});

test.each([1e-60, 1e60])("a regressor's unit of %d changes nothing", async (unit) => {
  const [y, x] = [autoregression([], 200), autoregression([], 200, 1)];
  const stopsIn = async (unit: number) => {
    const like = { y, x: x.map((value) => unit * (1 + value)) };
    const change = [[1], [0, 1 / unit]];
    const { cells } = await study({ like, y: "y", x: "x", train: 80, change, critical: 2.4, paths: 200 });
    return cells.map(({ rejectionRate, delay }) => [rejectionRate, delay?.median]);
  };
  expect(await stopsIn(unit)).toEqual(await stopsIn(1));
});

test("a series with no noise gives a stationary autoregression", () => {
  const { ar } = fitErrors(sampleOf(Array.from({ length: 120 }, (_, row) => Math.sin((row + 1) / 3))), 0);
  expect(armaMoments(ar, []).memory).toBeLessThanOrEqual(5000);
});

test("a checkpoint does not lend its thresholds to another monitor", async () => {
  const command = `${NILE} --critical calibrated --paths 100 --checkpoint ${join(scratch(), "run.json")}`;
  await cliJson(command);
  // The same rows are simulated, but the monitor now ends with them.
  await expectRefusal(`${command} --horizon 125`, /thresholds/);
});

test("the command answers in sentences, plots, and gives the same from merged shards", async () => {
  const folder = scratch();
  const command = `${NILE} --change=-250 --change-at 4 --paths 300`;
  const { stdout } = await cli(`${command} --change 100 --plot ${join(folder, "like.svg")}`);
  expect(stdout).toMatch(
    /A lasting fall of 250 \(1.78 standard deviations\) from monitored row 4 on is found in/,
  );
  expect(stdout).toContain("cannot know");
  expect(readFileSync(join(folder, "like.svg"), "utf8")).toContain("standard deviation is 140");

  const shards = [1, 2].map((shard) => join(folder, `${shard}.json`));
  for (const [at, file] of shards.entries())
    await cliJson(`${command} --shard ${at + 1}/2 --checkpoint ${file}`);
  const [whole, merged] = [await cliJson(command), await cliJson(["merge", ...shards])];
  expect([merged.like, merged.cells]).toEqual([whole.like, whole.cells]);
  expect(whole.cells.map(({ change }) => change)).toEqual([[-250, 0]]);
});

test.each([
  [`${NILE} --error-ar 0.5`, /--like takes the data from the table, so it contradicts --error-ar/],
  [`${NILE} --by flow`, /choose a group with --where/],
  [`${NILE} --gamma 0,0.25`, /--like takes one --gamma/],
  ["study --train 25 --trend", /--trend needs --like/],
  ["study --like examples/seatbelts.csv --y all --train 60 --critical 2", /one series/],
])("%s is refused", (command, cause) => expectRefusal(command, cause));

test("training rows that are nearly all equal cannot be resampled", () => {
  expect(() => fitErrors(sampleOf([...Array(15).fill(0), 1, ...Array(14).fill(0)]), 0)).toThrow(
    /29 of the 30/,
  );
});
