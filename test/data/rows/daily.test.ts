// Rows that share a time, and files that hold too few rows to show how they are to be read.
import { expect, test } from "vitest";
import { isoDay, lines, range, readAll } from "../read.ts";

const MISSING = expect.stringMatching(/missing/);

test("a sum with a part missing is missing, except in a job of 1.1", async () => {
  for (const rows of [
    ["2000,NA", "2000,1", "2000,5"],
    ["2000,1", "2000,5", "2000,"],
  ]) {
    const text = lines("year,y", rows, "2001,7");
    expect((await readAll(text, { duplicates: "sum" })).rows).toEqual([
      ["2000", MISSING],
      ["2001", 7],
    ]);
    expect((await readAll(text, { duplicates: "sum" }, { kind: "year" })).rows).toContainEqual(["2000", 6]);
  }
});

test.each([
  ["mean", [2, 15]],
  ["last", [3, 20]],
])("under 'missing: each' each column has the %s of its own values", async (duplicates, values) => {
  const text = lines("year,a,b", "2000,NA,10", "2000,1,20", "2000,3,NA");
  expect((await readAll(text, { y: ["a", "b"], duplicates, missing: "each" })).rows).toEqual([
    ["2000", ...values],
  ]);
});

const subgroups = (size, from = 0) =>
  lines("date,y", range(40, (day) => range(size(day), (at) => `${isoDay(from + day)},${at}`)).flat());

test.each([
  ["shrink", (day) => (day < 30 ? 5 : 3), true],
  ["come and go", (day) => 1 + (day % 4), true],
  ["stay the same", () => 4, false],
  ["differ by a few in a hundred", (day) => 48 + (day % 5), false],
])("means of subgroups that %s", async (_, size, warns) => {
  expect(
    /variance changes with that size/.test((await readAll(subgroups(size), { duplicates: "mean" })).notices),
  ).toBe(warns);
});

test("a job remembers the size of its subgroups", async () => {
  const { found } = await readAll(
    subgroups(() => 4),
    { duplicates: "mean" },
  );
  const { notices } = await readAll(`date,y\n${isoDay(40)},1\n`, { duplicates: "mean" }, found.conventions());
  expect(notices).toMatch(/of 1 to 4 rows/);
});

test("0 and 0.0 are one category and one group, as first spelled", async () => {
  const request = { by: "g", factor: ["f"] };
  const first = await readAll("g,year,f,y\n7,2000,0.0,1\n7,2001,1,1\n7,2002,0,1\n7,2003,1.10,1\n", request);
  expect(first.rows.map((row) => row[3])).toEqual(["0.0", "1", "0.0", "1.10"]);
  const next = await readAll(
    "g,year,f,y\n7.0,2004,1.0,1\n7.0,2005,0,1\n",
    request,
    first.found.conventions(),
  );
  expect(next.rows).toEqual([
    ["7", "2004", 1, "1"],
    ["7", "2005", 1, "0.0"],
  ]);
});

test("'y: all' keeps a job's columns, and names one that begins later", async () => {
  const first = await readAll("date,a,late\n2021-01-01,1,\n", { y: ["all"] });
  const { rows, notices } = await readAll(
    "date,late,a\n2021-01-02,5,2\n",
    { y: ["all"] },
    first.found.conventions(),
  );
  expect(rows).toEqual([["2021-01-02", 2]]);
  expect(notices).toMatch(/leaves out "late".*start a new state file/);
});

test("a day's only row may lack its date", async () => {
  const { found } = await readAll("date,y\n13.01.2021,1\n");
  await expect(readAll("date,y\n,2\n", {}, found.conventions())).rejects.toThrow(/the label is missing/);
});

test.each([
  ["loses a part", (day) => (day < 30 ? 3 : 2), true],
  ["has parts that come and go", (day) => 1 + (day % 4), false],
  ["mostly has one part", (day) => (day === 30 ? 2 : 1), false],
])("a sum that %s", async (_, size, warns) => {
  const { notices } = await readAll(subgroups(size), { duplicates: "sum" });
  expect(/the sum of 2021-01-31 is of 2 rows, and those before it of \d/.test(notices)).toBe(warns);
});

test("a job remembers how many parts its sums had", async () => {
  const { found } = await readAll(
    subgroups(() => 3),
    { duplicates: "sum" },
  );
  const { notices } = await readAll(
    lines("date,y", "2022-01-01,1"),
    { duplicates: "sum" },
    found.conventions(),
  );
  expect(notices).toMatch(/is of 1 row, and those before it of 3/);
});

test("a whole number is one value to 'by' and 'where', however many zeros follow it", async () => {
  const text = lines("year,dose,y", "2000,7.00,1", "2001,7,2", "2002,7.0,3", "2002,7.5,4");
  expect((await readAll(text, { by: "dose" })).rows.map(([dose]) => dose)).toEqual([
    "7.00",
    "7.00",
    "7.00",
    "7.5",
  ]);
  expect((await readAll(text, { where: ["dose=7"] })).rows).toHaveLength(3);
});

test.each([
  ["date,hour,y", "2021-03-01,0,1", "2021-03-01,1,2", "2021-03-01 01:00:00"],
  ["year,month,day,hour,y", "2021,3,1,5,1", "2021,3,1,6,2", "2021-03-01 06:00:00"],
  ["year,week,y", "2021,9,1", "2021,10,2", "2021-W10"],
  ["year,doy,y", "2021,31,1", "2021,32,2", "2021-02-01"],
  ["quarter,y", "20214,1", "20221,2", "2022-Q1"],
  ["date,hours,y", "2021-03-01,8,1", "2021-03-02,30,2", "2021-03-02"],
])("a job that begins with one row of %s goes on", async (header, first, second, label) => {
  const { found } = await readAll(lines(header, first));
  expect((await readAll(lines(header, second), {}, found.conventions())).rows).toEqual([[label, 2]]);
});
