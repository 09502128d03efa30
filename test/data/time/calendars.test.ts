import { describe, expect, test } from "vitest";
import { openObservations } from "../../../src/data/index.ts";
import { analysed, normals, runs } from "../../analysis/analysed.ts";
import { lines, range, read, readAll, sourceOf, trickle } from "../read.ts";

const DAY = 86_400_000;
const two = (number) => String(number).padStart(2, "0");

/** Successive weeks by their definition: a week belongs to the year of its fourth day. */
function weeksFrom(fourthDay, count) {
  return range(count, (at) => {
    const day = fourthDay + 7 * at * DAY;
    const year = new Date(day).getUTCFullYear();
    return [year, 1 + Math.floor((day - Date.UTC(year, 0)) / DAY / 7)];
  });
}
const usWeeks = (year, count) =>
  weeksFrom(Date.UTC(year, 0, 1 + ((10 - new Date(year, 0).getDay()) % 7)), count);
const isoWeeks = (year, count) =>
  weeksFrom(Date.UTC(year, 0, 1 + ((11 - new Date(year, 0).getDay()) % 7)), count);
const stataWeeks = (year, count) => range(count, (at) => [year + Math.floor(at / 52), 1 + (at % 52)]);
const dashed = (year, week) => `${year}-W${two(week)}`;

function rising(header, weeks, spell) {
  const noise = normals(3);
  return [header, ...weeks.map(([year, week], at) => `${spell(year, week)},${2 * at + noise()}`)];
}
const TREND = { y: ["y"], trend: true, train: "40", critical: 2.44 };
const statistic = ({ result }) => result.series[0].results[0].statistic;
const counted = (rows) => analysed(lines(rows), { ...TREND, index: ["none"] }).then(statistic);

describe("weeks", () => {
  test.each([
    ["US weeks with a week 53", "week,y", usWeeks(2013, 200), dashed],
    [
      "US weeks in two columns",
      "MMWR Year,MMWR Week,y",
      usWeeks(2024, 180),
      (year, week) => `${year},${week}`,
    ],
    ["US weeks in digits", "epiweek,y", usWeeks(2007, 170), (year, week) => year + two(week)],
    ["US weeks that only lack ISO's week 53", "week,y", usWeeks(2015, 200), dashed],
    ["ISO weeks", "epiweek,y", isoWeeks(2013, 200), (year, week) => year + two(week)],
    ["Stata's weeks", "t,y", stataWeeks(2013, 450), (year, week) => `${year}w${week}`],
    ["52 weeks in every year", "week,y", stataWeeks(2013, 450), dashed],
  ])("%s carry a straight trend", async (_, header, weeks, spell) => {
    const rows = rising(header, weeks, spell);
    expect(statistic(await analysed(lines(rows), TREND))).toBeCloseTo(await counted(rows), 6);
  });

  test("'weeks' settles whether a week 53 is absent", async () => {
    const text = lines(rising("week,y", usWeeks(2015, 60), dashed));
    for (const [weeks, days] of [
      ["us", 7],
      ["iso", 14],
    ]) {
      const { index } = (await read(text, { weeks })).found;
      expect(index.time(index.key("2016-W01")) - index.time(index.key("2015-W52"))).toBe(days * DAY);
    }
    expect((await read(text)).notices).toMatch(/read as the US CDC's; see 'weeks'/);
  });

  test("a week that the calendar lacks is refused, also late in a stream", async () => {
    const text = lines(rising("week,y", usWeeks(2014, 60), dashed));
    await expect(read(text, { weeks: "iso" })).rejects.toThrow(/line 54.*"2014-W53".*'weeks'/);
    await expect(read(trickle(text, 40))).rejects.toThrow(/"2014-W53".*'weeks'/);
  });

  test("a week 53 is found late in a wide panel", async () => {
    const rows = usWeeks(2014, 54)
      .slice(38)
      .flatMap((week) => range(1000, (id) => `${id},${dashed(...week)},1`));
    const { found } = await readAll(lines("id,week,y", rows), { by: "id", from: "2015" });
    expect(found.index.weeks).toBe("us");
  });

  test("a weekly job learns its calendar from the first week 53", async () => {
    const [header, ...rows] = rising("week,y", usWeeks(2024, 170), dashed);
    const inputs = [rows.slice(0, 104), [rows[104]], rows.slice(105)].map((some) => lines(header, some));
    expect(inputs[1]).toContain("2025-W53");
    expect(statistic((await runs(inputs, TREND))[2])).toBeCloseTo(await counted([header, ...rows]), 6);
  });

  test("a job of 1.1 keeps ISO's weeks, and says what to do", async () => {
    const [text, old] = ["week,y\n2014-W52,1\n2014-W53,1\n", { index: ["week"], kind: "week" }];
    const { found, notices } = await readAll(text, {}, old);
    expect(found.index.time(found.index.key("2015-W01"))).toBe(Date.UTC(2014, 11, 29));
    expect(notices).toMatch(/for US weeks, start a new state file/);
    await expect(readAll(text, { weeks: "us" }, old)).rejects.toThrow(/start a new state file/);
  });

  test("US weeks join the dates on which they begin or end", async () => {
    for (const dates of [
      ["2014-12-28", "2015-01-04"],
      ["2015-01-03", "2015-01-10"],
    ]) {
      const join = sourceOf(
        lines(
          "date,x",
          dates.map((date, at) => `${date},${at}`),
        ),
      );
      const { rows } = await read("week,y\n2014-W53,7\n2015-W01,8\n", { x: ["x"], join });
      expect(rows).toEqual([
        ["2014-W53", 0, 7],
        ["2015-W01", 1, 8],
      ]);
    }
  });

  test.each([
    [{ from: "2014-W52", to: "2014-W52" }, ["2014-W52"]],
    [{ from: "201453", to: "201501" }, ["2014-W53", "2015-W01"]],
    [{ from: "2014-12-20", to: "2014" }, ["2014-W52", "2014-W53"]],
    [{ from: "2015-01-04", to: "2015-01-17" }, ["2015-W01", "2015-W02"]],
  ])("%j among US weeks", async (limits, labels) => {
    const text = lines(rising("year,week,y", usWeeks(2014, 60), (year, week) => `${year},${week}`));
    expect((await read(text, limits)).rows.map(([label]) => label)).toEqual(labels);
  });

  test.each([
    ["201453", 53],
    ["201452", 52],
    ["2014-12", 53],
  ])("'train' %s among US weeks", async (train, rows) => {
    const text = lines(rising("epiweek,y", usWeeks(2014, 80), (year, week) => year + two(week)));
    expect((await analysed(text, { ...TREND, train })).result.data.training.rows).toBe(rows);
  });
});

test.each([
  ["yearweek", (at) => `2016-${two(at + 1)}`],
  ["quarter", (at) => `${2005 + (at >> 2)}${1 + (at % 4)}`],
  ["date", (at) => 44_200 + at],
  ["timestamp", (at) => 1.6e9 + 60 * at],
  ["datetime", (at) => `202101${two(at + 1)}0930`],
  ["date", (at) => `2021${String(at + 1).padStart(3, "0")}`],
  ["time", (at) => (1969 + at / 12).toFixed(4)],
  ["time", (at) => 1969 + (at + 0.5) / 52],
  ["date", (at) => `${1900 + Math.floor(at / 12)}.${two(1 + (at % 12))}`],
])("limits may be spelled like the rows' own %s (%#)", async (name, spell) => {
  const text = lines(
    `${name},y`,
    range(30, (at) => `${spell(at)},${at % 7}`),
  );
  const [from, train, to] = [3, 14, 25].map((at) => String(spell(at)));
  const { data } = (await analysed(text, { y: ["y"], from, train, to })).result;
  expect([data.training.rows, data.monitoring.rows]).toEqual([12, 11]);
});

describe("R's ts", () => {
  const text = (frequency, count) =>
    lines(
      "time,y",
      range(count, (at) => `${(1969 + at / frequency + at * 2e-10).toPrecision(15)},${at % 7}`),
    );

  test.each([
    [12, "1969-05"],
    [4, "1970-Q1"],
  ])("of frequency %i has the calendar's labels", async (frequency, label) => {
    expect((await read(text(frequency, 30))).rows[4][0]).toBe(label);
  });

  test.each([52, 260, 365])("of frequency %i has no gaps", async (frequency) => {
    const [{ notices }] = await runs([text(frequency, 5 * frequency)], { y: ["y"], train: "100", ar: 1 });
    expect(notices.join()).not.toMatch(/gap/);
  });

  test("a job of 1.1 keeps its numbers", async () => {
    const old = { index: ["time"], kind: "number", timeEncoding: "decimalMonths" };
    expect((await readAll("time,y\n1970.25,1\n1970.3333,2\n", {}, old)).rows[0][0]).toBe("1970.25");
  });
});

describe("the hour that autumn repeats", () => {
  /** Six hours of rows as a zone's clocks show them, around the moment at which they go back. */
  function wallClock(timeZone, moment, minutes) {
    const { format } = new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "short" });
    return range(
      360 / minutes,
      (at) => `${format(Date.parse(moment) + (at * minutes - 180) * 60_000)},${at}`,
    );
  }

  test.each([
    ["Europe/Berlin", "2024-10-27T01:00Z", 60],
    ["Europe/Lisbon", "2019-10-27T01:00Z", 30],
    ["America/Chicago", "2023-11-05T07:00Z", 15],
    ["America/Denver", "2005-10-30T08:00Z", 60],
    ["Australia/Melbourne", "2022-04-02T16:00Z", 10],
  ])("is two hours in %s", async (zone, moment, minutes) => {
    const rows = wallClock(zone, moment, minutes);
    const inputs = [rows, rows.toReversed()].map((some) => lines("time,y", some));
    for (const [input, request] of [
      [inputs[0]],
      [inputs[1]],
      [trickle(inputs[0], 30)],
      [inputs[0], { duplicates: "sum" }],
    ]) {
      const found = await readAll(input, request);
      expect(found.rows.map(([label, y]) => `${`${label} 00:00`.slice(0, 16)},${y}`)).toEqual(rows);
      expect(found.notices).toMatch(/read as two hours/);
    }
  });

  test("joins hour by hour", async () => {
    const rows = wallClock("Europe/Berlin", "2024-10-27T01:00Z", 60);
    const found = await read(lines("time,y", rows), { x: ["x"], join: sourceOf(lines("time,x", rows)) });
    expect(found.rows.map(([, x, y]) => [x, y])).toEqual(range(6, (at) => [at, at]));
  });

  test.each([
    ["on another night", "time", ["2024-10-20 01:00", "2024-10-20 02:00", "2024-10-20 02:00"]],
    ["in UTC", "time", ["2024-10-27T01:00Z", "2024-10-27T02:00Z", "2024-10-27T02:00Z"]],
    ["under a name for UTC", "time_utc", ["2024-10-27 01:00", "2024-10-27 02:00", "2024-10-27 02:00"]],
    ["among daily rows", "time", ["2024-10-26 02:00", "2024-10-27 02:00", "2024-10-27 02:00"]],
    ["a third time", "time", ["2024-10-27 02:00", "2024-10-27 02:00", "2024-10-27 02:00"]],
  ])("a time that comes again %s is a duplicate", async (_, name, times) => {
    await expect(
      read(
        lines(
          `${name},y`,
          times.map((time) => `${time},1`),
        ),
      ),
    ).rejects.toThrow(/duplicate date/);
  });

  test("is one subgroup where every hour has several rows", async () => {
    const rows = range(8, (at) => `2024-10-27 0${at >> 1}:00,1`);
    expect((await read(lines("time,y", rows), { duplicates: "sum" })).rows.map(([, y]) => y)).toEqual([
      2, 2, 2, 2,
    ]);
  });
});

test("a row knows its time as written, on the fast path too", async () => {
  const text = lines(
    "time,y",
    range(3000, (at) => `${new Date(1.7e12 + 6e4 * at).toISOString().slice(0, 19)}-03:30,1`),
  );
  const { rows } = await openObservations(sourceOf(text), { y: ["y"], x: [] }, { sort: false, notify() {} });
  const written = [];
  for await (const batch of rows) written.push(...batch.map((row) => [row.written, row.key - row.written]));
  expect(written).toEqual(range(3000, (at) => [1.7e12 + 6e4 * at, 3.5 * 3_600_000]));
});

describe("local midnights that are stored in UTC", () => {
  const stamps = (hours) => range(12, (month) => Date.UTC(2021, month) - hours(month) * 3_600_000);
  const helsinki = stamps((month) => (month > 2 && month < 10 ? 3 : 2));

  test("are known by summer time, and remembered", async () => {
    const { rows, found } = await readAll(
      lines(
        "date,y",
        helsinki.map((time) => `${time},1`),
      ),
    );
    expect(rows.map(([label]) => label)).toEqual(range(12, (at) => `2021-${two(at + 1)}-01`));
    const next = await readAll(`date,y\n${Date.UTC(2021, 11, 31, 22)},1\n`, {}, found.conventions());
    expect(next.rows).toEqual([["2022-01-01", 1]]);
  });

  test("draw a notice where there is none", async () => {
    const { rows, notices } = await read(
      lines(
        "date,y",
        stamps(() => 9).map((time) => `${new Date(time).toJSON()},1`),
      ),
    );
    expect(rows[0][0]).toBe("2020-12-31 15:00:00");
    expect(notices).toMatch(/in their own zone they may begin the next/);
  });
});

describe("a year that slips is refused, since sorting would misplace its rows", () => {
  const ymd = (time) => new Date(time).toISOString().slice(0, 10);
  test.each([
    [
      "fiscal years from April",
      "year,month",
      range(40, (at) => `${2015 + Math.floor(at / 12)},${1 + ((at + 3) % 12)}`),
    ],
    [
      "flu seasons from week 40",
      "year,week",
      range(104, (at) => `${2016 + Math.floor(at / 52)},${1 + ((at + 39) % 52)}`),
    ],
    [
      "the week's year in a date",
      "date",
      range(20, (at) => ymd(Date.UTC(2019, 11, 20 + at)).replace("2019-12-3", "2020-12-3")),
    ],
  ])("%s", (_, header, labels) =>
    expect(
      readAll(
        lines(
          `${header},y`,
          labels.map((label, at) => `${label},${at}`),
        ),
      ),
    ).rejects.toThrow(/year seems to be off by one/),
  );

  test.each([
    ["years that have changed places", "year", [2000, 2002, 2001, 2003, 2004]],
    [
      "months of the latest year first",
      "month",
      range(24, (at) => `${at < 12 ? 2021 : 2020}-${two(1 + (at % 12))}`),
    ],
  ])("but not %s", async (_, header, labels) => {
    const { rows } = await readAll(
      lines(
        `${header},y`,
        labels.map((label, at) => `${label},${at}`),
      ),
    );
    expect(rows.map(([label]) => label)).toEqual(labels.map(String).sort());
  });
});

test("six digits that run past the twelfth are weeks under any name for time", async () => {
  const text = lines(
    "period,y",
    range(60, (at) => `${2016 + Math.floor(at / 52)}${two(1 + (at % 52))},${at}`),
  );
  expect((await read(text)).rows[52]).toEqual(["2017-W01", 52]);
});

test("the hour that autumn repeats is two hours in a file that starts within it, and in each of several runs of rows", async () => {
  const at = (...times) => times.map((time, value) => `2023-10-29 ${time},${value + 1}`);
  const valuesOf = async (rows, request) =>
    (await readAll(lines("time,y", rows), request)).rows.map(([, y]) => y);
  expect(await valuesOf(at("02:30", "02:00", "02:30", "03:00"), {})).toEqual([1, 2, 3, 4]);
  const shop = at("01:00", "02:00", "02:00", "03:00");
  expect(await valuesOf([...shop, ...shop], { duplicates: "sum" })).toEqual([2, 4, 6, 8]);
});
