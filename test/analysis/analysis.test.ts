import { expect, test, vi } from "vitest";
import { trickle } from "../data/read.ts";
import { analysed, csv, fixedDistribution, NILE, NILE_FLOWS, NILE_REQUEST, nileRows } from "./analysed.ts";

const nile = (request, text = NILE) => analysed(text, { ...NILE_REQUEST, ...request });
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

test("the Nile's break is Cobb's, after 1898, with each side's mean", async () => {
  const [{ segments }] = (await nile({ segments: true })).result.series;
  expect(segments).toMatchObject([
    {
      label: "1898",
      before: { rows: 28, coefficients: { intercept: expect.closeTo(mean(NILE_FLOWS.slice(0, 28)), 9) } },
      after: { from: "1899", coefficients: { intercept: expect.closeTo(mean(NILE_FLOWS.slice(28)), 9) } },
    },
  ]);
});

test.each(["1895", "1895-12-31", "2.5e1"])("'train' %s is the first 25 years", async (train) => {
  expect((await nile({ train })).result).toEqual((await nile({})).result);
});

test("a training date covers its whole day, and digits are a count for daily rows", async () => {
  const hourly = Array.from(
    { length: 2400 },
    (_, hour) => `${new Date(hour * 36e5).toISOString()},${Math.sin(hour)}`,
  );
  const trainedOn = async (train) =>
    (await analysed(`at,y\n${hourly.join("\n")}`, { y: ["y"], train })).result.data.training.rows;
  expect(await Promise.all(["1970-01-02", "1970-01", "1970-01-02 05:00", "2000"].map(trainedOn))).toEqual([
    48, 744, 30, 2000,
  ]);
});

test("dropped rows are counted, and later rows keep their labels", async () => {
  const gap = await nile({ missing: "drop" }, NILE.replace(/1900,\d+/, "1900,NA"));
  const absent = await nile({}, NILE.replace(/1900,\d+\n/, ""));
  expect(gap.result.series).toEqual(absent.result.series);
  const [{ stop, label }] = gap.result.series[0].results;
  expect(label).toBe(String(1895 + stop + 1));
  expect(gap.result.data.dropped).toBe(1);
  expect(gap.notices.join()).toMatch(/dropped 1 row .* line 31/);
});

test("rows past the horizon are reported, and raise no alarm", async () => {
  const { result, notices } = await nile({ horizon: 5 });
  expect(result.data).toMatchObject({ monitoring: { rows: 5 }, pastHorizon: 70 });
  expect(result.series[0].results[0].stop).toBeNull();
  expect(notices.join()).toMatch(/rows from 1901 on are not monitored/);
});

test("disorder late in a file is sorted; in a stream it is refused", async () => {
  const text = `${nileRows(0, 30)}${nileRows(60).replace("year,flow\n", "")}${nileRows(30, 60).replace("year,flow\n", "")}`;
  const { result, notices } = await analysed({ ...trickle(text, 50), live: false }, NILE_REQUEST);
  expect(result).toEqual((await nile({})).result);
  expect(notices.join()).toMatch(/1901 comes after 1970 in column "year"; the rows are put in order/);
  await expect(analysed(trickle(text, 50), NILE_REQUEST)).rejects.toThrow(/a stream must be in order/);
});

test("calibration is asked for once, with this model's size and bandwidth", async () => {
  const simulateNullDistribution = vi.fn(fixedDistribution(3));
  const request = {
    y: ["flow"],
    x: ["year"],
    train: "1900",
    horizon: 50,
    critical: "calibrated",
    variance: "bartlett",
  };
  const { result } = await analysed(NILE, request, { simulateNullDistribution });
  expect(simulateNullDistribution.mock.calls).toMatchObject([
    [{ models: { plain: { kind: "calibration", train: 30, horizon: 50, parameters: 2, lags: 3 } } }],
  ]);
  expect(result.series[0].results[0].critical).toBe(3);
});

test("warnings of multiple testing and of a short training period", async () => {
  const text = `a,b\n${NILE_FLOWS.map((flow, row) => `${flow},${Math.sin(row)}`).join("\n")}`;
  const { notices } = await analysed(text, { y: ["all"], train: "25", residuals: "squared" });
  expect(notices.join()).toMatch(/multiple testing: 2 responses.*'alpha' 0.025.*'critical: calibrated'/);
  expect((await nile({ critical: "calibrated" })).notices).toEqual([]);
});

test.each([
  [{ train: "100" }, /nothing left to monitor/],
  [{ train: "1980" }, /nothing left to monitor: the rows end at 1970/],
  [{ train: "101" }, /too few rows: 'train' asks for 101, and there are only 100/],
  [{ train: "1871" }, /too few training rows/],
  [{ train: "1800-01-01" }, /too few training rows/],
  [{ train: "soon" }, /'train' needs a date/],
  [{ train: "2.5" }, /'train' must be a whole number/],
  [{ from: "1990" }, /too few rows/],
  [{ from: "1950", to: "1940" }, /'from' 1950 is after 'to' 1940/],
  [{ x: ["FLOW"] }, /'y' "flow" is already given to 'x'/],
  [{ subtract: "flow" }, /'subtract' "flow" is already given to 'y'/],
  [{ index: ["when"] }, /'index': there is no column "when"/],
  [{ detector: ["page", "mosum"] }, /'detector' must be one of/],
  [{ critical: "exact" }, /'critical' must be one of/],
])("%j is refused", async (request, cause) => {
  await expect(nile(request)).rejects.toThrow(cause);
});

test("a flag for the joined file needs one", async () => {
  await expect(nile({ joinSection: "2" })).rejects.toThrow("'joinSection' needs 'join'");
  await expect(nile({ joinIndex: ["year"] })).rejects.toThrow("'joinIndex' needs 'join'");
});

test.each([
  ["2021-01-01", 24],
  ["2021-01-01T11:00", 12],
])("timed rows that start at midnight train up to %s, within their first day", async (train, rows) => {
  const hours = NILE_FLOWS.map((flow, hour) => ({
    time: new Date(Date.UTC(2021, 0, 1, hour)).toISOString(),
    flow,
  }));
  const { result } = await analysed(csv(hours), { y: ["flow"], train });
  expect(result.data.training.rows).toBe(rows);
});
