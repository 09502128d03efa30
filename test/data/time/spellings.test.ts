import fc from "fast-check";
import { expect, test } from "vitest";
import { parseDate } from "../../../src/data/time/dates.ts";
import { formatDate } from "../../../src/data/time/periods.ts";
import { readNumber, readPlainNumber } from "../../../src/data/values/numbers.ts";
import { read, sourceOf } from "../read.ts";

const RUNS = { seed: 9, numRuns: 500 };

test("the quick number reader rounds exactly as Number does", () => {
  fc.assert(
    fc.property(fc.stringMatching(/^-?\d{1,12}\.\d{0,12}$/), (text) => {
      expect(readPlainNumber(text, "point")).toBe(Number(text));
      expect(readPlainNumber(text.replace(".", ","), "comma")).toBe(Number(text));
    }),
    RUNS,
  );
});

test.each([
  ["en-US", "point"],
  ["en-IN", "point"],
  ["de-CH", "point"],
  ["de-DE", "comma"],
  ["fr-FR", "comma"],
  ["sv-SE", "comma"],
])("numbers as %s writes them", (locale, decimal) => {
  const { format } = new Intl.NumberFormat(locale);
  fc.assert(
    fc.property(fc.integer(), (cents) => {
      expect(readNumber(format(cents / 100), decimal)).toBe(cents / 100);
    }),
    RUNS,
  );
});

test.each([
  ["en-US", {}, "mdy"],
  ["en-GB", {}, "dmy"],
  ["de-DE", {}, "dmy"],
  ["ja-JP", {}, "dmy"],
  ["en-US", { dateStyle: "long" }, "dmy"],
  ["en-GB", { dateStyle: "medium" }, "mdy"],
  ["en-US", { dateStyle: "full" }, "dmy"],
])("dates as %s writes them with %j", (locale, style, order) => {
  const { format } = new Intl.DateTimeFormat(locale, { ...style, timeZone: "UTC" });
  fc.assert(
    fc.property(fc.integer({ min: -40_000, max: 40_000 }), (day) => {
      expect(parseDate(format(day * 864e5), order)).toEqual({ time: day * 864e5, period: "day" });
    }),
    RUNS,
  );
});

test.each([
  ["20070724", "2007-07-24"],
  ["24-Jul-07", "2007-07-24"],
  ["24JUL2007", "2007-07-24"],
  ["7/24/2007 1:05 PM", "2007-07-24 13:05:00"],
  ["2007-07-24T01:00:00.5+02:00", "2007-07-23 23:00:00.500"],
  ["198302", "1983-02"],
  ["1983M02", "1983-02"],
  ["Feb-83", "1983-02"],
  ["02/1983", "1983-02"],
  ["Q3 1983", "1983-Q3"],
  ["2023-02-29", null],
  ["2023-13-01", null],
  ["Week 12", null],
])("%s is %s", (text, iso) => {
  const date = parseDate(text, "mdy");
  expect(date && formatDate(date.time, date.period)).toBe(iso);
});

test.each([
  ["date,y\n01/02/2024,1\n13/02/2024,2\n", ["2024-02-01", "2024-02-13"]],
  ["date,y\n01/02/2024,1\n01/13/2024,2\n", ["2024-01-02", "2024-01-13"]],
  ["date,y\n1/1/2023,1\n1/1/2024,2\n", ["2023-01-01", "2024-01-01"]],
  ["date,y\n45303,1\n45304,2\n", ["2024-01-12", "2024-01-13"]],
  ["date,time,y\n2024-01-12,09:30,1\n2024-01-12,09:31,2\n", ["2024-01-12 09:30:00", "2024-01-12 09:31:00"]],
  ["y,year,quarter\n1,1999,4\n2,2000,1\n", ["1999-Q4", "2000-Q1"]],
  ["time,y\n1976,1\n1976.5,2\n", ["1976", "1976.5"]],
  ["vuosi,y\n1904,1\n1903,1\n1902,1\n1901,1\n", ["1901", "1902", "1903", "1904"]],
  ["y,lap\n5,7.0\n5,8.0\n5,9.0\n5,10.0\n", ["7", "8", "9", "10"]],
  ["id,y\n200012,1\n200013,2\n", ["200012", "200013"]],
])("the labels of %j", async (text, labels) => {
  expect((await read(text)).rows.map(([label]) => label)).toEqual(labels);
});

const MONTHLY = ",y\n198301,1\n198302,2\n198303,3\n";
const joined = (text) => read(MONTHLY, { x: ["x"], join: sourceOf(text, "other.csv") });

test("a join matches dates however they are spelled, and reports the rest", async () => {
  const { rows, notices, found } = await joined("Date;x\n30.04.1983;9\n31.03.1983;8\n31.01.1983;7\n");
  expect(rows).toEqual([
    ["1983-01", 7, 1],
    ["1983-03", 8, 3],
  ]);
  expect(found.unmatched).toEqual({ file: 1, join: 1 });
  expect(notices).toMatch(
    /1 unmatched row of data.csv, the first at 1983-02\n.*of other.csv, the first at 1983-04-30/,
  );
});

test.each([
  ["date,x\n1983-01-03,1\n1983-01-04,2\n", /a row for each month.*one for each day/],
  ["date,x\n1983-01,1\n1983-01,2\n", /other.csv, lines 2 and 3: duplicate date/],
  ["date,x\n1990-01,1\n", /no date in common/],
  ["x\n1\n", /other.csv shows none/],
  ["date,x\n1983-01,NA\n", /other.csv, line 2, column "x"/],
  ["date,z\n1983-01,1\n", /'x': there is no column "x"; data.csv has "y"; other.csv has "date", "z"/],
])("a join with %j is refused", async (text, cause) => {
  await expect(joined(text)).rejects.toThrow(cause);
});
