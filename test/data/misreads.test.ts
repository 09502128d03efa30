import { expect, test } from "vitest";
import { read, trickle, workbook } from "./read.ts";

const DAYS = [1, 2, 3, 4, 5, 6].map((day) => `2020-03-0${day},${day}`).join("\n");
const labels = async (text) => (await read(text)).rows.map(([label]) => label);

test("a point among hundreds may group thousands, whatever the separator", async () => {
  const text = "year\ty\n1871\t1.120\n1872\t963\n1873\t1.210\n";
  await expect(read(text)).rejects.toThrow(/"1.120" may have decimals or thousands/);
  await expect(read(trickle("year,y\n1871,963\n1872,1.120\n", 4))).rejects.toThrow(/'decimal: point'/);
  expect((await read(text, { decimal: "comma" })).rows[0]).toEqual(["1871", 1120]);
  expect((await read(`${text}1874\t1.5\n`)).rows[0]).toEqual(["1871", 1.12]);
  expect((await read("y,x\n1.120,963\n2,800\n", { x: ["x"] })).rows[0]).toEqual(["1", 963, 1.12]);
});

test.each([
  ["a remark after an empty line", "\nSecond half\n2020-03-08,8", /"Second half" is not a valid date/],
  ["a row of words after an empty line", "\n2020-03-07,closed\n2020-03-08,8", /line 9, column "y": "closed"/],
  ["a last dated row of words", "2020-03-07,not available", /line 8, column "y": "not available"/],
])("%s does not end the table unnoticed", async (_, ending, cause) => {
  await expect(read(`date,y\n${DAYS}\n${ending}\n`)).rejects.toThrow(cause);
});

test("a row of empty cells is reported", async () => {
  expect((await read("y,x\n1,5\n,\n2,7\n")).notices).toMatch(/passed over 1 line with no data, from line 3/);
});

test("summary statistics under a table are no rows", async () => {
  expect(await labels("id,y\na,1\nb,3\nStd dev,1.4\nMin,1\nMax,3\n")).toEqual(["a", "b"]);
});

test("falling numbers mean newest first only under a name for time or a count", async () => {
  const rows = "4,1.5\n3,2.5\n2,3.5\n1,4.5\n";
  expect(await labels(`t,y\n${rows}`)).toEqual(["1", "2", "3", "4"]);
  await expect(read(`days_left,y\n${rows}`)).rejects.toThrow(/in column "days_left"; .*'index: none'/);
  await expect(read(`,y\n${rows}`)).rejects.toThrow(/in the unnamed column/);
});

test("local midnights are days, across a change of the clocks", async () => {
  const text = "Date,y\n2020-03-29 00:00:00+01:00,1\n2020-03-30 00:00:00+02:00,2\n";
  expect(await labels(text)).toEqual(["2020-03-29", "2020-03-30"]);
  expect(await labels(trickle(text, 5))).toEqual(["2020-03-29", "2020-03-30"]);
});

test.each([
  ["date,y\n10MAR2020:13:05:00,1", "2020-03-10 13:05:00"],
  ["date,y\n20200310T130500Z,1", "2020-03-10 13:05:00"],
  ["date,y\n2020年3月10日,1", "2020-03-10"],
  ["date,y\n2020年3月,1", "2020-03"],
  ["week ending,y\n43900,1", "2020-03-10"],
  ["release_date,date,y\n2020-04-09,2020-03-10,1", "2020-03-10"],
  ['"date","y"\n"1",2020-03-10,1', "2020-03-10"],
  ['"date";"y"\n"1";2020-03-10;1', "2020-03-10"],
])("%j is a row of %s", async (text, label) => {
  expect((await read(`${text}\n`)).rows).toEqual([[label, 1]]);
});

test("labels with a year that are no known date are said to keep their order", async () => {
  expect((await read("season,y\nwinter 2020,1\nspring 2020,2\n")).notices).toMatch(
    /rows keep the file's order/,
  );
});

test("a workbook's column of times goes with its column of dates", async () => {
  const row = (time) => [{ serial: 43900 }, { serial: time }, 1];
  const sheet = [["date", "time", "y"], row(0.25), row(0.5)];
  expect(await labels(workbook({ sheet }))).toEqual(["2020-03-10 06:00:00", "2020-03-10 12:00:00"]);
});

test("a first date with dots is a row, also under a title", async () => {
  const { rows } = await read("Pegel\nDatum;y\n13.01.2021;1\n14.01.2021;2\n15.01.2021;3\n");
  expect(rows.map(([label]) => label)).toEqual(["2021-01-13", "2021-01-14", "2021-01-15"]);
});
