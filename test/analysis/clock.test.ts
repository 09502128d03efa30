// Each schedule is made from its slots, so the right column of every term is known without a clock.
import { describe, expect, test } from "vitest";
import { seal } from "../../src/base/envelope.ts";
import { analysed, csv, day, normals, runs, uniforms } from "./analysed.ts";

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
/** A Monday, 27 days before Europe's clocks go forward. */
const START = Date.UTC(2024, 2, 4);
const count = (length) => Array.from({ length }, (_, at) => at);
const utc = (time) => new Date(START + time).toISOString();
const naive = (time) => utc(time).slice(0, 16).replace("T", " ");
const date = (days) => utc(days * DAY).slice(0, 10);
/** For a time on Berlin's clocks. */
const berlin = (time) => `${utc(time).slice(0, 19)}+0${time >= 27 * DAY + 2 * HOUR ? 2 : 1}:00`;
const inOutage = (at, from, to) => at >= from && at < to;
const uniform = uniforms(1);

async function expectAsWritten(rows, options, byHand, train) {
  const normal = normals(7);
  const records = rows.map((row) => ({ ...row, y: 3 * Math.sin(7 * (row.slot ?? 0)) + normal() }));
  const request = { y: ["y"], train: String(train) };
  const made = await analysed(csv(records), { ...request, index: ["at"], ...options });
  const written = await analysed(csv(records), { ...request, index: ["none"], fit: "recursive", ...byHand });
  const [{ monitoring, results }] = written.result.series;
  expect(made.result.series[0]).toMatchObject({
    monitoring: { rows: monitoring.rows },
    results: [
      { scale: expect.closeTo(results[0].scale, 8), statistic: expect.closeTo(results[0].statistic, 6) },
    ],
  });
  return made;
}

/** Rows at these steps of a timetable, less an outage during training and one after it. */
const slots = (steps, cycle, at) =>
  count(steps)
    .filter(
      (step) =>
        !inOutage(step, 2 * cycle + 1, 2 * cycle + 3) && !inOutage(step, 7 * cycle + 2, 8 * cycle + 5),
    )
    .map((step) => ({ at: at(step), slot: step % cycle }));
const inHours =
  (hours, write = naive) =>
  (step) =>
    write(Math.floor(step / hours.length) * DAY + hours[step % hours.length] * HOUR);
const onDays = (days) => (step) => date(7 * Math.floor(step / days.length) + days[step % days.length]);

describe("a cycle keeps its phase", () => {
  test.each([
    ["polls up to 40 % late", 24, (step) => utc(Math.round((step + 0.4 * uniform()) * HOUR))],
    [
      "polls a little early or late",
      12,
      (step) => utc(Math.round((2 * step + 0.1 * uniform() - 0.05) * HOUR)),
    ],
    ["polls at ten past, one very late", 24, (step) => utc(step * HOUR + (step === 150 ? 50 : 10) * MINUTE)],
    ["polls every 7 minutes, late", 10, (step) => utc(Math.round((step + 0.3 * uniform()) * 7 * MINUTE))],
    [
      "daily polls around midnight",
      7,
      (step) => utc(Math.round(step * DAY + (uniform() - 0.5) * 10 * MINUTE)),
    ],
    ["opening hours with a lunch break", 8, inHours([8, 9, 10, 11, 14, 15, 16, 17])],
    ["two readings a day", 2, inHours([7.5, 19])],
    ["opening hours through summer time", 4, (step) => inHours([9, 10, 11, 12], berlin)(step + 80)],
    ["Sunday to Thursday", 5, onDays([0, 1, 2, 3, 6])],
    ["Monday to Thursday", 4, onDays([0, 1, 2, 3])],
    ["Monday, Wednesday and Friday", 3, onDays([0, 2, 4])],
    [
      "a week with a short Saturday",
      13,
      (step) =>
        inHours(
          [0, 1, 2, 3, 4, 5].flatMap((d) => (d < 5 ? [9, 15] : [9, 10, 11]).map((h) => 24 * d + h)),
          (time) => naive(time + 6 * DAY * Math.floor(step / 13)),
        )(step),
    ],
    [
      "a school year",
      10,
      (step) =>
        `${1990 + Math.floor(step / 10)}-${["01", "02", "03", "04", "05", "06", "09", "10", "11", "12"][step % 10]}`,
    ],
    ["a numeric index", 6, (step) => 1000 + 5 * step],
    ["an index in tenths", 6, (step) => (step / 10).toFixed(1)],
    ["an index that jumps after each cycle", 12, (step) => 100 * Math.floor(step / 12) + (step % 12) + 101],
  ])("%s", (_, season, at) =>
    expectAsWritten(slots(14 * season + 30, season, at), { season }, { factor: ["slot"] }, 5 * season + 2),
  );

  const HOURS = count(24 * 12)
    .map((hour) => hour + 24 * 20)
    .filter((hour) => hour !== 24 * 27 + 2)
    .map((hour) => ({ at: berlin(hour * HOUR), slot: hour % 24, weekday: Math.floor(hour / 24) % 7 }));
  test.each([
    [{ season: 24 }, ["slot"], 100],
    [{ season: "time" }, ["slot"], 100],
    [{ season: ["weekday", "time"] }, ["slot", "weekday"], 200],
    [{ season: true }, ["weekday"], 200],
  ])("%j through summer time", (options, factor, train) =>
    expectAsWritten(HOURS, options, { factor }, train),
  );

  test("a cycle of a whole day or week counts the closed steps too", async () => {
    await expectAsWritten(slots(150, 9, inHours(count(9))), { season: 24 }, { factor: ["slot"] }, 50);
    await expectAsWritten(slots(100, 6, onDays(count(6))), { season: 7 }, { factor: ["slot"] }, 40);
  });

  test("harmonics follow the timetable too", () => {
    const rows = slots(150, 9, inHours(count(9))).map((row) => ({
      ...row,
      s: Math.sin((2 * Math.PI * row.slot) / 9),
      c: Math.cos((2 * Math.PI * row.slot) / 9),
    }));
    return expectAsWritten(rows, { harmonics: 1, period: 9 }, { x: ["s", "c"] }, 50);
  });
});

describe("named seasons", () => {
  const DAYS = count(900).map((days) => {
    const month = new Date(day(days)).getUTCMonth();
    return { at: day(days), month, quarter: Math.floor(month / 3), weekday: days % 7 };
  });
  test.each([[["month"]], [["quarter"]], [["weekday", "month"]]])("%j of daily rows", (season) =>
    expectAsWritten(DAYS, { season }, { factor: season }, 400),
  );

  test("the time of late polls is when they were due", async () => {
    const rows = slots(60, 4, (step) => utc(Math.round((6 * step + 0.5 * uniform()) * HOUR)));
    const { result } = await expectAsWritten(rows, { season: "time" }, { factor: ["slot"] }, 24);
    expect(Object.keys(result.series[0].coefficients)).toEqual([
      "intercept",
      "time=06:00",
      "time=12:00",
      "time=18:00",
    ]);
  });

  let time = 0;
  const events = count(99).map(() => {
    time += Math.ceil(-Math.log(uniform()) * HOUR);
    return utc(time);
  });
  test.each([
    [count(99).map(date), "time", /'season: time' needs several rows a day/],
    [events, "time", /needs rows at the same times each day, and the 60 training rows have 60 different/],
    [count(99).map((step) => utc(step * MINUTE)), "time", /whole cycle of 24 hours, and 'train' covers 1/],
    [count(99).map((weeks) => date(7 * weeks)), "weekday", /needs several rows a week/],
    [count(99), "month", /'season: month' needs dates/],
    [count(99).map(date), ["month", "quarter"], /cannot have both/],
    [count(99).map(date), "hour", /'season' must be one of time, weekday, month/],
  ])("refusal %#", async (times, season, cause) => {
    const table = csv(times.map((at, row) => ({ at, y: Math.sin(row) })));
    await expect(analysed(table, { y: ["y"], index: ["at"], train: "60", season })).rejects.toThrow(cause);
  });
});

describe("a numeric index", () => {
  test("carries a trend across its gaps, and says so", async () => {
    const rows = slots(200, 10, (step) => 0.25 * step).map(({ at }) => ({ at, t: at }));
    const { notices } = await expectAsWritten(rows, { trend: true }, { x: ["t"] }, 60);
    expect(notices.join()).toMatch(/gap in the index between 5 and 5.75.*'index: none'.*first of 2 gaps/);
  });

  test("carries a trend where it is uneven", async () => {
    const rows = count(200).map((step) => ({ at: step ** 1.5, t: step ** 1.5 }));
    const { notices } = await expectAsWritten(rows, { trend: true }, { x: ["t"] }, 60);
    expect(notices.join()).toMatch(/unevenly spaced/);
  });

  test("without gaps gives the coefficients of the row number", async () => {
    const table = csv(count(80).map((row) => ({ t: 500 + 10 * row, y: row + Math.sin(row) })));
    const [numbered, bare] = await Promise.all(
      ["t", "none"].map((index) =>
        analysed(table, { y: ["y"], index: [index], train: "40", trend: true, season: 3 }),
      ),
    );
    expect(numbered.result.series[0].coefficients).toEqual(bare.result.series[0].coefficients);
  });
});

test("a daily job tells of an outage, but not of nights and Sundays", async () => {
  const rows = count(24 * 40)
    .filter((hour) => inOutage(hour % 24, 8, 17) && Math.floor(hour / 24) % 7 !== 6)
    .map((hour) => ({ at: naive(hour * HOUR), y: Math.sin(hour) }));
  const noticesOf = async (records) => (await runs([csv(records)], { y: ["y"], train: "150" }))[0].notices;
  expect(await noticesOf(rows)).toEqual([]);
  expect(await noticesOf(rows.toSpliced(200, 1))).toEqual([
    expect.stringMatching(/^there is a gap in the dates/),
  ]);
});

test("a state of version 2 goes on counting the rows of a numeric index", async () => {
  const records = slots(120, 10, (step) => step).map(({ at }) => ({ t: at, y: at + Math.sin(at) }));
  const request = { y: ["y"], train: "40", trend: true };
  const stored = JSON.parse((await runs([csv(records.slice(0, 10))], request))[0].save());
  // Version 2's layout of a group whose first ten rows wait for training.
  const [{ name, training, monitoring, seen }] = stored.state.groups;
  const numbers = records.slice(0, 10).flatMap(({ t, y }, row) => [t, row + 1, y]);
  const group = {
    ...{ name, training, monitoring, halted: null, clock: null, lastNumber: 10, lastPlace: 0 },
    opening: { count: 10, numbers, texts: [] },
    counter: { rows: 10, lastKey: 9 },
    seen: { ...seen, lastKey: 9 },
    series: [{ error: null, past: [], stretches: [], waiting: null, unfit: [] }],
  };
  const text = seal({ ...stored, version: 2 }, { ...stored.state, groups: [group] });
  const { result } = await analysed(csv(records), request, { state: { name: "job", text } });
  const bare = await analysed(csv(records), { ...request, index: ["none"] });
  expect(result.series[0].results[0].statistic).toBe(bare.result.series[0].results[0].statistic);
});

describe("a timer that is set to several hours keeps its slots when the clocks change", () => {
  const isSummer = (time) => time >= 27 * DAY + HOUR;
  const fromUtc = (time) => berlin(time + (isSummer(time) ? 2 : 1) * HOUR);
  const localInUtc = (time) => utc(time - (isSummer(time) ? 2 : 1) * HOUR);
  test.each([
    ["on the local clock, during training", 6, berlin, { season: "time" }, 32],
    ["on the local clock, during training, by number", 4, berlin, { season: 6 }, 32],
    ["on the local clock, written in UTC", 3, localInUtc, { season: 8 }, 14],
    ["on the local clock, written in UTC, during training", 6, localInUtc, { season: 4 }, 32],
    ["in UTC, written locally, during training", 3, fromUtc, { season: 8 }, 32],
  ])("%s", (_, hours, write, options, days) => {
    const daily = 24 / hours;
    const rows = slots(45 * daily, daily, (step) => write(step * hours * HOUR));
    return expectAsWritten(rows, options, { factor: ["slot"] }, days * daily);
  });
});

describe("dates that do not go by whole months or weeks", () => {
  const twiceMonthly = (step) =>
    new Date(Date.UTC(2010, step >> 1, step % 2 ? 15 : 1)).toISOString().slice(0, 10);
  test.each([
    ["the 1st and the 15th", 24, twiceMonthly],
    ["every six weeks", 4, (step) => date(42 * step)],
    ["every 50 days", 7, (step) => date(50 * step)],
  ])("keep their phase: %s", (_, season, at) =>
    expectAsWritten(slots(14 * season, season, at), { season }, { factor: ["slot"] }, 5 * season),
  );

  test("have a trend in days", () => {
    const rows = count(60).map((step) => ({ at: date(42 * step), x: step }));
    return expectAsWritten(rows, { trend: true }, { x: ["x"] }, 30);
  });
});

test("a wide panel of US weeks has its week 53, and their calendar where a trend needs it", async () => {
  const weeks = [
    ...[50, 51, 52, 53].map((week) => `2014-W${week}`),
    ...[1, 2, 3].map((week) => `2015-W0${week}`),
  ];
  const normal = normals(3);
  const text = csv(weeks.flatMap((week) => count(600).map((id) => ({ week, id, y: normal() }))));
  const request = { y: ["y"], by: "id", train: "5", critical: 3 };
  const plain = await analysed(text, request);
  expect(plain.result.data.monitoring).toEqual({ rows: 1200, from: "2015-W02", to: "2015-W03" });
  expect((await analysed(text, { ...request, trend: true })).notices.join()).toContain("US CDC's");
});

describe("dates about the turn of a day or a month", () => {
  const ymd = (time) => new Date(time).toISOString().slice(0, 10);
  const nearestSaturday = (time) => ymd(time + (((9 - new Date(time).getUTCDay()) % 7) - 3) * DAY);
  const fiscalQuarter = (step) => nearestSaturday(Date.UTC(2000, 3 * step + 3, 0));
  const payday = (step) => {
    const first = Date.UTC(2010, step);
    return ymd(first - ([2, 0, 0, 0, 0, 0, 1][new Date(first).getUTCDay()] ?? 0) * DAY);
  };
  test.each([
    [
      "a job at 23:55 that is late only after training",
      7,
      (step) => utc((step + 1) * DAY + (step > 40 && step % 9 === 0 ? 4 : -5) * MINUTE),
    ],
    ["19:00 in New York, written in UTC", 7, (step) => utc((step - 40) * DAY - (step > 45 ? HOUR : 0))],
    ["the 1st, or the Friday before", 12, payday],
    [
      "a meter that is read about the 1st",
      12,
      (step) => ymd(Date.UTC(2010, step, [1, 3, -1, 2, 0][step % 5])),
    ],
    ["quarters that end on the nearest Saturday", 4, fiscalQuarter],
  ])("keep their season: %s", async (_, cycle, at) => {
    for (const season of [cycle, true]) {
      const { notices } = await expectAsWritten(
        slots(14 * cycle, cycle, at),
        { season },
        { factor: ["slot"] },
        5 * cycle,
      );
      expect(notices.join()).not.toMatch(/schedule/);
    }
  });

  test.each([
    ["quarters", fiscalQuarter],
    ["years", (step) => nearestSaturday(Date.UTC(1970 + step, 12, 0))],
    [
      "months, named by their first day and later by their last",
      (step) => ymd(step < 40 ? Date.UTC(2000, step) : Date.UTC(2000, step + 1, 0)),
    ],
  ])("have a trend in whole %s", (_, at) =>
    expectAsWritten(
      count(60).map((t) => ({ at: at(t), t })),
      { trend: true },
      { x: ["t"] },
      24,
    ),
  );

  test("have no gap where only UTC skips a day", async () => {
    const table = csv(
      count(60).map((step) => ({ at: `${date(step)}T19:00-0${step < 40 ? 4 : 5}:00`, y: Math.sin(step) })),
    );
    expect((await runs([table], { y: ["y"], train: "30" }))[0].notices.join()).not.toMatch(/gap/);
  });
});

test.each([
  [
    "a shop opens earlier",
    { season: 3 },
    (step) => inHours(step < 60 ? [9, 10, 11] : [8, 9, 10])(step),
    "2024-03-23 11:00:00 and 2024-03-24 08:00:00",
  ],
  [
    "hours become half hours",
    { season: 24 },
    (step) => naive(Math.min(step, 30 + step / 2) * HOUR),
    "2024-03-06 12:00:00 and 2024-03-06 12:30:00",
  ],
  [
    "a month's reading is late",
    { trend: true },
    (step) => new Date(Date.UTC(2000, step + 1, step === 70 ? 2 : 0)).toISOString().slice(0, 10),
    "2005-12-02 and 2005-12-31",
  ],
])("two rows in one step get a notice: %s", async (_, terms, at, pair) => {
  const table = csv(count(90).map((step) => ({ at: at(step), y: Math.sin(step) })));
  const noticesOf = async (options) =>
    (await analysed(table, { y: ["y"], train: "50", ...options })).notices.join();
  expect(await noticesOf(terms)).toContain(`${pair} does not fit the schedule`);
  expect(await noticesOf({})).not.toContain("schedule");
});

test("each group of a panel learns its own schedule", async () => {
  const steps = { a: 1, b: 1, c: 7, d: 1 };
  const normal = normals(5);
  const records = Object.entries(steps).flatMap(([id, days]) =>
    count(60).map((t) => ({ at: date(days * t), id, y: normal(), slot: t % 4 })),
  );
  const request = { y: ["y"], by: "id", train: "30", fit: "recursive" };
  const statistics = async (options) =>
    (await analysed(csv(records), { ...request, ...options })).result.series.map(({ results }) =>
      results[0].statistic.toFixed(8),
    );
  expect(await statistics({ season: 4 })).toEqual(await statistics({ factor: ["slot"] }));
});
