import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { trickle } from "../data/read.ts";
import { analysed, CASUALTIES, csv, day, NILE, normals, runs } from "./analysed.ts";

const normal = normals(5);
const DAYS = Array.from({ length: 900 }, (_, days) => ({ date: day(days), y: normal() }));
/** Seconds apart at random, so that their spacing cannot show what is missing. */
let time = 0;
const EVENTS = DAYS.map(({ y }) => {
  time += 1000 * Math.ceil(600 * Math.abs(normal()));
  return { date: new Date(time).toISOString(), y };
});
const REQUEST = { y: ["y"], train: "30" };
const fixture = (name) => readFileSync(new URL(`../fixtures/${name}.json`, import.meta.url), "utf8");
const lastNotices = async (inputs, request = REQUEST) =>
  (await runs(inputs.map(csv), request)).at(-1).notices.join("\n");

describe("a file that arrives late is not called seen", () => {
  test.each([
    [
      "among the latest rows",
      [DAYS.slice(0, 40), DAYS.slice(45, 50), DAYS.slice(40, 45)],
      /5 rows \(2019-02-10 to 2019-02-14\)/,
    ],
    [
      "long after",
      [DAYS.slice(0, 40), DAYS.slice(45), DAYS.slice(40, 45)],
      /5 rows \(2019-02-10 to 2019-02-14\)/,
    ],
    [
      "long after, among uneven times",
      [EVENTS.slice(0, 40), EVENTS.slice(41), EVENTS.slice(40, 41)],
      /1 row \(1970/,
    ],
    ["before the first", [DAYS.slice(5, 50), DAYS.slice(0, 5)], /5 rows \(2019-01-01 to/],
    ["during training", [DAYS.slice(0, 10), DAYS.slice(12, 20), DAYS.slice(10, 12)], /2 rows/],
  ])("%s", async (_, inputs, rows) => {
    const notices = await lastNotices(inputs);
    expect(notices).toMatch(rows);
    expect(notices).toMatch(/that no earlier run had.*start a new state/);
    expect(notices).not.toMatch(/already seen/);
  });

  test("nor a value that was missing at first", async () => {
    const first = DAYS.slice(0, 50).with(44, { date: day(44), y: "" });
    const notices = await lastNotices([first, DAYS.slice(0, 55)], { ...REQUEST, missing: "drop" });
    expect(notices).toMatch(/1 row \(2019-02-14\) that no earlier run had/);
    expect(notices).toMatch(/skipped 49 rows already seen/);
  });

  test("in one group of a panel", async () => {
    const of = (shop, records) => records.map((record) => ({ shop, ...record }));
    const inputs = [
      [...of("a", DAYS.slice(0, 40)), ...of("b", DAYS.slice(0, 40))],
      of("b", DAYS.slice(41, 42)),
    ];
    const late = [...of("a", DAYS.slice(40, 41)), ...of("b", DAYS.slice(40, 41))];
    expect(await lastNotices([...inputs, late], { ...REQUEST, by: "shop" })).toMatch(
      /1 row \(2019-02-10, in "b"\) that no earlier run had/,
    );
  });
});

test("a gap in the dates gets a notice, and a weekend none", async () => {
  expect(await lastNotices([DAYS.slice(0, 40), DAYS.slice(41, 50)])).toMatch(
    /gap in the dates between 2019-02-09 and 2019-02-11/,
  );
  expect(await lastNotices([EVENTS.slice(0, 40), EVENTS.slice(90, 91)])).toMatch(/gap in the dates/);
  const business = DAYS.filter(({ date }) => new Date(date).getUTCDay() % 6 !== 0);
  expect(await lastNotices([business.slice(0, 39), business.slice(39, 60)])).toBe("");
});

test("revised rows in a partial overlap get a notice, and their earlier values stand", async () => {
  const revised = DAYS.slice(700, 810).with(50, { date: day(750), y: 9 });
  const [, { notices, result }] = await runs([DAYS.slice(0, 800), revised].map(csv), REQUEST);
  expect(notices.join()).toMatch(
    /has changed in rows already seen, with revised values in 1 row \(2021-01-20\)/,
  );
  expect(result.series).toEqual((await analysed(csv(DAYS.slice(0, 810)), REQUEST)).result.series);
  expect(await lastNotices([DAYS.slice(0, 800), DAYS.slice(700, 810)])).toBe(
    "skipped 100 rows already seen; continuing after 2021-03-10",
  );
  expect(await lastNotices([DAYS.slice(0, 800), DAYS.slice(500, 810)])).toMatch(
    /skipped 44 rows .* does not reach back far enough/,
  );
});

test("the state does not grow with the rows", async () => {
  const [short, long] = await Promise.all(
    [40, 900].map(async (rows) => (await runs([csv(DAYS.slice(0, rows))], REQUEST))[0].save()),
  );
  // The corners of the sum's convex hull come and go, up to a limit, and so do the labels kept for dating.
  const withoutHulls = (state) => state.replace(/(hulls|kept)\\?":\{.*?\}/g, "");
  // A number may be written with few digits or many.
  const size = (state) => withoutHulls(state).replace(/(?<=[:,[])[-\d.e]+/g, "0").length;
  expect(size(long)).toBe(size(short));
  expect(long.length - withoutHulls(long).length).toBeLessThan(2500);
});

describe("columns whose names differ only in case", () => {
  const twins = (records) => csv(records.map(({ date, y }) => ({ date, temp: y, Temp: -y, other: y * y })));
  const resume = async (first, request, second, later) => {
    const text = (await runs([first], { ...REQUEST, ...request }))[0].save();
    return analysed(second, { ...REQUEST, ...request, ...later }, { state: { name: "job.json", text } });
  };
  const [first, second] = [DAYS.slice(0, 40), DAYS.slice(40, 50)];

  test("are not taken for each other", async () => {
    const refusal = /was saved for the columns "temp" as '[xy]', not "Temp"/;
    await expect(resume(twins(first), { y: ["temp"] }, twins(second), { y: ["Temp"] })).rejects.toThrow(
      refusal,
    );
    await expect(
      resume(twins(first), { y: ["other"], x: ["temp"] }, twins(second), { x: ["Temp"] }),
    ).rejects.toThrow(refusal);
    await expect(resume(twins(first), { y: ["temp"] }, csv(second).replace("y", "Temp"), {})).rejects.toThrow(
      refusal,
    );
  });

  test("while a lone column may change its case", async () => {
    const { result } = await resume(csv(first), {}, csv(second).replace("y", "Y"), {});
    expect(result.data.monitoring.rows).toBe(20);
  });
});

test("a refusal for too few rows says how many were dropped, and why", async () => {
  const holed = DAYS.slice(0, 60).map((record, row) => (row % 3 === 0 ? record : { ...record, y: "" }));
  await expect(analysed(csv(holed), { ...REQUEST, missing: "drop" })).rejects.toThrow(
    /only 20, up to 2019-02-27; 40 rows dropped for a missing value/,
  );
});

test("a stream that is stopped gives the result so far, without a line that was cut short", async () => {
  const stop = new AbortController();
  async function* open() {
    yield* trickle(`${csv(DAYS.slice(0, 50))}${day(50)},1`, 100).open();
    stop.abort();
    await new Promise(() => {});
  }
  const { result } = await analysed({ name: "pipe", live: true, open }, REQUEST, { stop: stop.signal });
  expect(result).toEqual((await analysed(csv(DAYS.slice(0, 50)), REQUEST)).result);
});

describe("stored states", () => {
  const resumed = async (name, contents, request) =>
    (await analysed(contents, request, { state: { name, text: fixture(name) } })).result;
  const SEATBELTS = readFileSync(new URL("../../examples/seatbelts.csv", import.meta.url), "utf8");
  const SEATBELTS_REQUEST = {
    y: ["log_front", "log_rear"],
    x: ["petrol_price", "season_sin", "season_cos"],
    train: "1981-12",
    variance: "bartlett",
    horizon: 30,
    critical: "calibrated",
  };

  // Saved at 1976-06: by then some seats were training again after an alarm, and others had not raised one.
  test("one of version 2 with groups, terms and restarts continues", async () => {
    const request = {
      y: ["casualties"],
      by: "seat",
      transform: "log",
      season: true,
      ar: 1,
      train: "36",
      restart: true,
      critical: 2.2,
    };
    const { series } = await resumed("casualties-state-v2", CASUALTIES, request);
    const outcomes = series.map((each) =>
      [each, ...each.restarts].map(({ results: [{ label, statistic }] }) => [label, statistic.toFixed(6)]),
    );
    // What release 1.1.0 gives in one pass. Today's one pass differs, since it guards the lags.
    expect(outcomes).toEqual([
      [["1983-11", "2.243674"]],
      [
        ["1975-04", "2.231961"],
        [null, "1.527402"],
      ],
      [
        ["1975-11", "2.210736"],
        [null, "1.438853"],
      ],
    ]);
    expect(series[1].restarts.length).toBeGreaterThan(0);
  });

  const closeTo = (expected) =>
    JSON.parse(JSON.stringify(expected), (_, each) =>
      typeof each === "number" ? expect.closeTo(each, 6) : each,
    );

  // Saved at 1976-06 by the command, with two months held back.
  test("one of version 3 with rows held back, and each response's own, continues", async () => {
    const request = {
      y: ["casualties", "petrol_price"],
      by: "seat",
      season: 12,
      train: "36",
      restart: true,
      critical: 2.2,
      missing: "each",
    };
    const later = CASUALTIES.split("\n")
      .filter((line) => !(line < "1976-07"))
      .join("\n");
    const { series } = await resumed("casualties-state-v3", later, { ...request, holdBack: 0 });
    expect(JSON.parse(JSON.stringify(series))).toEqual(
      closeTo((await analysed(CASUALTIES, request)).result.series),
    );
  });

  // The expected figures are those that the first release printed for one pass over all the rows.
  test("one of version 1 with regressors, two responses and a horizon continues", async () => {
    const { series, data } = await resumed("seatbelts-state-v1", SEATBELTS, SEATBELTS_REQUEST);
    expect(data).toMatchObject({
      training: { rows: 72 },
      monitoring: { rows: 30, to: "1984-06" },
      pastHorizon: 6,
    });
    expect(series.map(({ results }) => results[0])).toMatchObject([
      {
        critical: 2.009928,
        stop: 16,
        label: "1983-04",
        onsetLabel: "1983-01",
        statistic: expect.closeTo(7.4558761572092855, 10),
      },
      {
        critical: 2.009928,
        stop: null,
        label: null,
        onsetLabel: null,
        statistic: expect.closeTo(1.9557487903226158, 10),
      },
    ]);
  });

  test("one of version 1 without dates continues, from new rows or from all", async () => {
    const flows = NILE.replace(/^\w+,/gm, "").split("\n");
    for (const [lines, append] of [
      [flows, false],
      [["flow", ...flows.slice(41)], true],
    ]) {
      const { series, data } = await resumed("undated-state-v1", lines.join("\n"), {
        y: ["flow"],
        train: "25",
        append,
      });
      expect(data.monitoring).toEqual({ rows: 75, from: "26", to: "100" });
      expect(series[0].results[0]).toMatchObject({
        stop: 9,
        label: "34",
        critical: 2.439324,
        statistic: expect.closeTo(6.793, 3),
      });
    }
  });

  test("one of version 1 tells of a gap", async () => {
    const [header, ...rows] = SEATBELTS.trimEnd().split("\n");
    const { notices } = await analysed([header, ...rows.slice(79, 82)].join("\n"), SEATBELTS_REQUEST, {
      state: { name: "job", text: fixture("seatbelts-state-v1") },
    });
    expect(notices).toEqual([expect.stringMatching(/gap in the dates between 1982-06 and 1982-08/)]);
  });
});
