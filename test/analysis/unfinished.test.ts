// Rows that are missing, or not all there yet.
import { describe, expect, test } from "vitest";
import { analysed, csv, day, normals, runs } from "./analysed.ts";

const normal = normals(11);
const DAYS = Array.from({ length: 80 }, (_, days) => ({ date: day(days), y: 50 + normal() }));
const REQUEST = { y: ["y"], train: "30" };
const lastOf = async (inputs, request) => (await runs(inputs.map(csv), request)).at(-1);
const seriesOf = async (records, request = REQUEST) => (await analysed(csv(records), request)).result.series;

describe("under 'duplicates' the last time stays open", () => {
  const SALES = DAYS.flatMap(({ date }) => Array.from({ length: 10 }, () => ({ date, y: 50 + normal() })));
  const SUM = { ...REQUEST, duplicates: "sum" };

  test("so a run that ends inside a day raises no alarm", async () => {
    const { raisedAlarm, result, notices } = await lastOf([SALES.slice(0, 402)], SUM);
    expect([raisedAlarm, result.data.monitoring.to]).toEqual([false, day(39)]);
    expect(notices.join()).toMatch(/2019-02-10 is not monitored yet.*'holdBack: 0'/);
    expect((await analysed(csv(SALES.slice(0, 402)), SUM)).raisedAlarm).toBe(true);
  });

  test.each([
    ["only its further rows", 406, /rows of 2019-02-10 are added/],
    ["all its rows", 400, /count once; if they are new, give 'append'/],
    ["some of its rows again", 402, /count once/],
    ["earlier days too", 380, /^skipped 2 rows/m],
  ])("and the next run may bring %s", async (_, start, notice) => {
    const { result, notices } = await lastOf([SALES.slice(0, 406), SALES.slice(start)], SUM);
    expect(result.series).toEqual(await seriesOf(SALES.slice(0, -10), SUM));
    expect(notices.join("\n")).toMatch(notice);
  });

  test("and revised rows of it replace the earlier ones, with a notice", async () => {
    const { result, notices } = await lastOf(
      [SALES.slice(0, 406).with(403, { date: day(40), y: 999 }), SALES],
      SUM,
    );
    expect(result.series).toEqual(await seriesOf(SALES.slice(0, -10), SUM));
    expect(notices.join()).toMatch(/differ from those of earlier runs, and replace them/);
  });

  test("and under 'append' rows that look alike are all counted", async () => {
    const events = DAYS.flatMap(({ date, y }) => Array(Math.round(y - 44)).fill({ date, y: 1 }));
    const cut = events.findIndex(({ date }) => date === day(40)) + 1;
    const { result } = await lastOf([events.slice(0, cut), events.slice(cut)], { ...SUM, append: true });
    expect(result.series).toEqual(await seriesOf(events, { ...SUM, to: day(78) }));
  });

  test.each([
    [
      "a late row, under 'append'",
      [SALES.slice(0, 415).toSpliced(405, 1), [SALES[405], ...SALES.slice(415)]],
      true,
    ],
    [
      "a late row, before whole days",
      [SALES.slice(0, 415).toSpliced(405, 1), [SALES[405], ...SALES.slice(410)]],
      false,
    ],
    ["its last row again", [SALES.slice(0, 415), SALES.slice(409)], false],
    [
      "all its rows revised",
      [SALES.slice(0, 415).with(400, { date: day(40), y: 999 }), SALES.slice(400)],
      false,
    ],
  ])("and an earlier day that is held back may get %s", async (_, inputs, append) => {
    const { result } = await lastOf(inputs, { ...SUM, holdBack: 2, append });
    const [{ results }] = await seriesOf(SALES.slice(0, -20), SUM);
    expect(result.series[0].results[0].statistic).toBeCloseTo(results[0].statistic, 9);
  });

  test("unless 'holdBack' is 0", async () => {
    const { result } = await lastOf([SALES.slice(0, 400), SALES.slice(400)], { ...SUM, holdBack: 0 });
    expect(result.series).toEqual(await seriesOf(SALES, SUM));
  });

  test("also in a stream that is stopped", async () => {
    const stop = new AbortController();
    async function* open() {
      yield new TextEncoder().encode(csv(SALES.slice(0, 405)));
      stop.abort();
      await new Promise(() => {});
    }
    const host = { stop: stop.signal, state: { name: "job", text: null } };
    const text = (await analysed({ name: "pipe", live: true, open }, SUM, host)).save();
    const { result } = await analysed(csv(SALES.slice(405)), SUM, { state: { name: "job", text } });
    expect(result.series).toEqual(await seriesOf(SALES.slice(0, -10), SUM));
  });
});

describe("'holdBack'", () => {
  const HELD = { ...REQUEST, holdBack: 2 };
  const EARLY = [...DAYS.slice(0, 48), { date: day(48), y: 9 }, { date: day(49), y: "" }];

  test.each([0, 48])("takes the revised values, from a file that starts at row %i", async (start) => {
    const [first, second] = await runs([EARLY, DAYS.slice(start)].map(csv), HELD);
    expect(first.notices).toContain(
      "the rows from 2019-02-18 on are left for the next run, as 'holdBack: 2' asks",
    );
    expect(second.result.series).toEqual(await seriesOf(DAYS.slice(0, -2)));
    expect(second.notices.join()).not.toMatch(/revised|changed/);
  });

  test("without dates needs the whole file each time", async () => {
    const values = (records) => records.map(({ y }) => ({ y }));
    const { result } = await lastOf([values(EARLY.slice(0, 49)), values(DAYS)], HELD);
    expect(result.series).toEqual(await seriesOf(values(DAYS.slice(0, -2))));
    await expect(lastOf([values(DAYS)], { ...HELD, append: true })).rejects.toThrow(/needs dates/);
  });

  test("may be lowered, which lets the rows go", async () => {
    const text = (await lastOf([DAYS.slice(0, 79)], HELD)).save();
    const { result } = await analysed(
      csv(DAYS.slice(79)),
      { ...HELD, holdBack: 0 },
      { state: { name: "job", text } },
    );
    expect(result.series).toEqual(await seriesOf(DAYS));
  });
});

describe("where one response ends before another changes", () => {
  const WIDE = DAYS.map(({ date, y }, days) => ({
    date,
    y: y + 9 * Number(days >= 60),
    other: days < 50 ? normal() : "",
  }));
  const BOTH = { ...REQUEST, y: ["y", "other"] };

  test("'missing: drop' says what it hides", async () => {
    const { raisedAlarm, notices } = await analysed(csv(WIDE), { ...BOTH, missing: "drop" });
    expect(raisedAlarm).toBe(false);
    expect(notices.join()).toMatch(/"y" has a value at 2019-02-20.*first of 30 such rows.*'missing: each'/);
  });

  test("'missing: each' sees the change, and counts each row once", async () => {
    const holed = WIDE.with(70, { date: day(70), y: "", other: "" });
    const { result } = await analysed(csv(holed), { ...BOTH, missing: "each", segments: true });
    for (const [at, response] of BOTH.y.entries()) {
      const [alone] = await seriesOf(holed, { ...REQUEST, y: [response], missing: "drop", segments: true });
      expect(result.series[at]).toEqual(alone);
    }
    expect(result.series[0].results[0].stop).not.toBeNull();
    expect(result.data).toMatchObject({ training: { rows: 30 }, monitoring: { rows: 49 }, dropped: 30 });
  });

  test.each([
    ["drop", "each"],
    ["each", "drop"],
  ])("a job cannot go from %s to %s", async (was, missing) => {
    const text = (await lastOf([WIDE], { ...BOTH, missing: was })).save();
    await expect(analysed(csv(WIDE), { ...BOTH, missing }, { state: { name: "job", text } })).rejects.toThrow(
      /'missing: each'.*start a new state file/,
    );
  });
});

describe("a daily job survives", () => {
  const DROP = { ...REQUEST, missing: "drop" };
  const [NO_VALUE, NO_DATE] = [[{ date: day(-1), y: "" }], [{ date: "", y: 50 }]];

  test.each([
    ["a first run whose only value is missing", [NO_VALUE, DAYS], DROP],
    ["the same under 'y: all'", [NO_VALUE, DAYS], { ...DROP, y: ["all"] }],
    ["a first run whose only date is blank", [NO_DATE, DAYS], DROP],
    ["the same with 'index'", [NO_DATE, DAYS], { ...DROP, index: ["date"] }],
    ["a later one", [DAYS.slice(0, 40), NO_DATE, DAYS.slice(40)], DROP],
  ])("%s", async (_, inputs, request) => {
    expect((await lastOf(inputs, request)).result.series).toEqual(await seriesOf(DAYS));
  });

  test("an undated group whose first row is dropped, with its labels", async () => {
    const records = DAYS.flatMap(({ y }, row) => [
      { shop: "a", y },
      { shop: "b", y: row === 0 ? "NA" : y },
    ]);
    const request = { ...DROP, by: "shop", index: ["none"] };
    const { result } = await lastOf([records.slice(0, 2), records.slice(2)], { ...request, append: true });
    expect(result.series).toEqual(await seriesOf(records, request));
  });
});

test("a wide table is stopped between the trainings of its series", async () => {
  const columns = Array.from({ length: 900 }, (_, column) => `c${column}`);
  const table = csv(DAYS.slice(0, 31).map(() => Object.fromEntries(columns.map((name) => [name, normal()]))));
  const stop = new AbortController();
  let trained = 0;
  // Each training takes a millisecond at least, and only a pause lets the timer run.
  const critical = () => {
    if (trained++ === 0) setTimeout(() => stop.abort(new Error("stopped")));
    for (const end = performance.now() + 1; performance.now() < end; );
    return 3;
  };
  const host = { stop: stop.signal, simulateNullDistribution: async () => ({ critical }) };
  await expect(analysed(table, { ...REQUEST, y: ["all"] }, host)).rejects.toThrow("stopped");
  expect(trained).toBeLessThan(columns.length);
});

describe("a daily job gives the result of one pass", () => {
  const expectAsOnePass = async (records, cuts, request) => {
    const pieces = [0, ...cuts].map((start, at) => records.slice(start, cuts[at]));
    const [cut, whole] = [await lastOf(pieces, request), await lastOf([records], request)];
    expect(cut.result.series).toEqual(whole.result.series);
    return cut.result.series;
  };

  test("where a column is empty in its first file, under 'missing: each'", async () => {
    const records = DAYS.map((row, at) => ({ ...row, late: at < 10 ? "" : normal() + (at > 60 ? 9 : 0) }));
    const [, late] = await expectAsOnePass(records, [5, 40], { y: ["all"], train: "30", missing: "each" });
    expect(late).toMatchObject({ response: "late", results: [{ direction: "up" }] });
  });

  test.each([
    ["no groups", { y: ["y"] }, (y) => ({ y })],
    ["every column", { y: ["all"] }, (y) => ({ y })],
    ["groups", { y: ["y"], by: "shop" }, (y) => ({ shop: "north", y })],
    [
      "groups, and an empty cell",
      { y: ["y"], by: "shop" },
      (y) => ({ shop: "north", y: y === "NA" ? "" : y }),
    ],
  ])("where an undated file has nothing but a missing value: %s", async (_, options, record) => {
    const records = DAYS.map(({ y }, at) => record(at % 50 === 0 ? "NA" : y));
    const request = { ...options, train: "30", missing: "drop", append: true };
    const [series] = await expectAsOnePass(records, [1, 50, 51], request);
    expect(series.monitoring).toMatchObject({ rows: 48, to: "80" });
  });

  test("where a group is written as 7 and as 7.0", async () => {
    const records = DAYS.map((row, at) => ({ ...row, shop: at < 40 ? "7" : "7.0" }));
    expect(await expectAsOnePass(records, [40], { ...REQUEST, by: "shop" })).toHaveLength(1);
  });
});

test("rows that were blank and come again with their values leave no gap", async () => {
  const blank = DAYS.slice(40, 42).map(({ date }) => ({ date, y: "" }));
  const { notices } = await lastOf([[...DAYS.slice(0, 40), ...blank], DAYS.slice(40)], {
    ...REQUEST,
    missing: "drop",
    ar: 1,
  });
  expect(notices.join()).not.toMatch(/gap/);
});
