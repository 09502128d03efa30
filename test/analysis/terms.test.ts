import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { analysed, CASUALTIES, csv, day, normals } from "./analysed.ts";

const LM = JSON.parse(readFileSync(new URL("../fixtures/lm-terms.json", import.meta.url), "utf8"));
const TURN = 2 * Math.PI;

/** Positive, and two units higher in the last quarter. */
function series(labels, seed = 1) {
  const normal = normals(seed);
  return labels.map((date, row) => ({
    ...(date && { date }),
    y: 20 + normal() + 2 * Number(row > 0.75 * labels.length),
  }));
}
const count = (length) => Array.from({ length }, (_, row) => row);
const dummies = (category, all) =>
  Object.fromEntries(all.slice(1).map((each) => [`is${each}`, Number(category === each)]));

const UNDATED = series(Array(200).fill(null));
/** Over two leap days, with uneven gaps. */
const DAYS = count(2200).filter((days) => (days * days) % 7 !== 2 && (days < 400 || days > 440));
const DAILY = series(DAYS.map(day));
const MONTHS = count(200).filter((months) => months !== 17 && (months < 110 || months > 114));
const month = (months, dayOfMonth = 1) =>
  new Date(Date.UTC(2000, months + Number(dayOfMonth === 0), dayOfMonth)).toISOString();
const MONTHLY = series(MONTHS.map((months) => month(months).slice(0, 7)));
const MONTH_ENDS = series(MONTHS.map((months) => month(months, 0).slice(0, 10)));
const BUSINESS_DAYS = count(400).filter(
  (days) => new Date(day(days)).getUTCDay() % 6 !== 0 && days % 61 !== 30,
);
const yearFraction = (date) => {
  const [start, end] = [0, 1].map((later) => Date.UTC(Number(date.slice(0, 4)) + later));
  return (Date.parse(date) - start) / (end - start);
};
const waves = (phase, orders) =>
  Object.fromEntries(
    orders.flatMap((k) => [
      [`s${k}`, Math.sin(TURN * k * phase)],
      [`c${k}`, Math.cos(TURN * k * phase)],
    ]),
  );

async function expectByHand(records, options, columns, { skip = 0, train = "80" } = {}) {
  const written = records.flatMap((record, row) =>
    row < skip ? [] : { ...record, ...columns(row, record) },
  );
  const x = Object.keys(written[0]).filter((name) => !(name in records[0]));
  const request = {
    y: ["y"],
    train,
    residuals: ["plain", "absolute"],
    index: records[0].date ? undefined : ["none"],
  };
  const [made] = (await analysed(csv(records), { ...request, ...options })).result.series;
  const fit = options.fit ?? (x.length > 0 ? "recursive" : "fixed");
  const [byHand] = (await analysed(csv(written), { ...request, x, fit, robust: options.robust })).result
    .series;
  expect(Object.values(made.coefficients)).toEqual(
    Object.values(byHand.coefficients).map((value) => expect.closeTo(value, 8)),
  );
  for (const [index, { stop, onset, scale, statistic }] of byHand.results.entries()) {
    expect(made.results[index]).toMatchObject({
      stop,
      onset,
      scale: expect.closeTo(scale, 8),
      statistic: expect.closeTo(statistic, 7),
    });
  }
  expect(made.monitoring.rows).toBe(byHand.monitoring.rows);
  return made;
}

describe("a term gives the result of its columns written out", () => {
  test.each([
    ["trend by row number", UNDATED, { trend: true }, (row) => ({ t: row + 1 })],
    ["trend with a fixed fit", UNDATED, { trend: true, fit: "fixed" }, (row) => ({ t: row + 1 })],
    ["trend in days", DAILY, { trend: true, robust: true }, (row) => ({ t: DAYS[row] })],
    ["trend in months", MONTHLY, { trend: true }, (row) => ({ t: MONTHS[row] })],
    ["trend at months' ends", MONTH_ENDS, { trend: true }, (row) => ({ t: MONTHS[row] })],
    ["season of 5 rows", UNDATED, { season: 5 }, (row) => dummies(row % 5, count(5))],
    ["season of months", MONTHLY, { season: true }, (row) => dummies(MONTHS[row] % 12, count(12))],
    ["season at months' ends", MONTH_ENDS, { season: true }, (row) => dummies(MONTHS[row] % 12, count(12))],
    ["season of 12 across gaps", MONTHLY, { season: 12 }, (row) => dummies(MONTHS[row] % 12, count(12))],
    [
      "season of quarters",
      series(count(120).map((q) => `${1990 + (q >> 2)}-Q${1 + (q % 4)}`)),
      { season: true },
      (row) => dummies(row % 4, count(4)),
    ],
    [
      "season of business days",
      series(BUSINESS_DAYS.map(day)),
      { season: true },
      (_, { date }) => dummies(new Date(date).getUTCDay(), [1, 2, 3, 4, 5]),
    ],
    [
      "season of 5 across holidays",
      series(BUSINESS_DAYS.map(day)),
      { season: 5 },
      (_, { date }) => dummies(new Date(date).getUTCDay(), [2, 3, 4, 5, 1]),
    ],
    ["harmonics of months", MONTHLY, { harmonics: 2 }, (row) => waves(MONTHS[row] / 12, [1, 2])],
    ["harmonics of a period", UNDATED, { harmonics: 1, period: 7.5 }, (row) => waves((row + 1) / 7.5, [1])],
    [
      "harmonics up to two rows a wave",
      UNDATED,
      { harmonics: 2, period: 4 },
      (row) => ({ ...waves((row + 1) / 4, [1]), c2: Math.cos(Math.PI * (row + 1)) }),
    ],
  ])("%s", (_, records, options, columns) => expectByHand(records, options, columns));

  test("harmonics of the calendar year, leap days and all", () =>
    expectByHand(DAILY, { harmonics: 2 }, (_, { date }) => waves(yearFraction(date), [1, 2]), {
      train: "500",
    }));

  test("a factor's first category, in order, is the intercept's", async () => {
    const shifts = ["night", "day", "10", "9"];
    const records = UNDATED.map((record, row) => ({
      ...record,
      shift: shifts[(row * row + (row >> 2)) % 4],
    }));
    const made = await expectByHand(records, { factor: ["shift"] }, (_, { shift }) =>
      dummies(shift, ["9", "10", "day", "night"]),
    );
    expect(Object.keys(made.coefficients)).toEqual(["intercept", "shift=10", "shift=day", "shift=night"]);
  });

  const y = MONTHLY.map((record) => record.y);
  const growth = (row) => Math.log(y[row]) - Math.log(y[row - 1]);
  test.each([
    // A recursive fit guards lags against this series' step, which it cannot do for columns.
    [{ ar: 2, fit: "fixed" }, 2, (row) => ({ l1: y[row - 1], l2: y[row - 2] })],
    [{ transform: "log" }, 0, (row) => ({ y: Math.log(y[row]) })],
    [{ transform: "diff" }, 1, (row) => ({ y: y[row] - y[row - 1] })],
    [
      { transform: "log-diff", ar: 1, trend: true },
      2,
      (row) => ({ y: growth(row), t: MONTHS[row], l1: growth(row - 1) }),
    ],
  ])("%j", async (options, skip, columns) => {
    const made = await expectByHand(MONTHLY, options, columns, { skip });
    expect(made.training).toMatchObject({ rows: 80, from: MONTHLY[skip].date });
  });

  test("a dropped row keeps its number", async () => {
    const holed = UNDATED.map((record, row) => ({
      y: row % 30 === 7 ? "NA" : record.y,
      t: row + 1,
      ...dummies(row % 3, count(3)),
    }));
    const request = { y: ["y"], index: ["none"], train: "80", missing: "drop" };
    const [made, byHand] = await Promise.all(
      [
        { trend: true, season: 3 },
        { x: ["t", "is1", "is2"], fit: "recursive" },
      ].map((options) => analysed(csv(holed), { ...request, ...options })),
    );
    expect(made.result.series[0].results).toEqual(byHand.result.series[0].results);
  });
});

test.each([
  ["trend", { trend: true }, "trend"],
  ["season", { x: ["petrol_price"], trend: true, season: true, transform: "log" }, "season=Dec"],
  ["harmonics", { harmonics: 2 }, "cos2"],
  ["ar", { ar: 2, transform: "log-diff" }, "lag2"],
  ["factor", { factor: ["seat"], where: [], index: ["none"] }, "seat=rear"],
])("the fit with %s is that of R's lm", async (name, options, lastName) => {
  const request = { y: ["casualties"], where: ["seat=front"], train: "60", ...options };
  const [{ coefficients }] = (await analysed(CASUALTIES, request)).result.series;
  expect(Object.values(coefficients)).toEqual(LM[name].map((value) => expect.closeTo(value, 9)));
  expect(Object.keys(coefficients).at(-1)).toBe(lastName);
});

test("a category first seen while monitoring is left out, with a notice", async () => {
  const records = UNDATED.map((record, row) => ({
    kind: row === 100 || row === 120 ? "new" : "ab"[row % 2],
    ...record,
  }));
  const request = { y: ["y"], factor: ["kind"], train: "80" };
  const { result, notices } = await analysed(csv(records), request);
  const without = await analysed(csv(records.filter(({ kind }) => kind !== "new")), request);
  expect(result.series[0].results[0].statistic).toBe(without.result.series[0].results[0].statistic);
  expect(result.data).toMatchObject({ unknownCategory: 2, monitoring: { rows: 118 } });
  expect(notices.join()).toMatch(/row at 101 is not monitored .* kind "new".*first of 2 rows/);
});

test("a lag across a gap gets a notice, and only then", async () => {
  const request = { y: ["y"], ar: 1, train: "80" };
  expect((await analysed(csv(MONTHLY), request)).notices.join()).toMatch(
    /gap between 2001-05 and 2001-07; lags .*first of 2 gaps/,
  );
  expect((await analysed(csv(UNDATED), request)).notices).toEqual([]);
});

test.each([
  [
    MONTHLY.with(90, { date: MONTHLY[90].date, y: 0 }),
    { transform: "log" },
    /line 92, column "y": 'transform: log' needs positive values, not 0/,
  ],
  [MONTHLY, { season: true, harmonics: 1 }, /"season=\w+" is collinear with "sin1"/],
  [
    UNDATED.map((record, t) => ({ ...record, x: t })),
    { trend: true, x: ["x"] },
    /"trend" is collinear with "x"/,
  ],
  [
    UNDATED.map((record) => ({ ...record, trend: 1 })),
    { trend: true, x: ["trend"] },
    /both a column and a term/,
  ],
  [
    MONTHLY,
    { season: true, train: "8" },
    /too few training rows: 'season' needs a whole cycle of 12 months, and 'train' covers 8/,
  ],
  [
    MONTHLY,
    { season: true, trend: true, train: "13" },
    /too few training rows: 'train' gives 13, and this model needs at least 14/,
  ],
  [MONTHLY, { ar: 3, train: "2000-03" }, /too few training rows.*the first 3 rows only start the lags/],
  [UNDATED, { ar: 2, train: "199" }, /'train' asks for 199, and there are only 198/],
  [UNDATED, { season: true }, /'season' needs the number of rows in a cycle, since the rows have no dates/],
  [series(count(99).map((year) => 1900 + year)), { season: true }, /the rows are yearly/],
  [UNDATED, { harmonics: 1 }, /'harmonics' needs 'period'/],
  [MONTHLY, { harmonics: 7 }, /'harmonics' 7 needs at least 14 rows in a cycle, and a year has 12/],
  [UNDATED, { period: 12 }, /'period' needs 'harmonics'/],
  [UNDATED, { season: 1 }, /'season' must be at least 2/],
  [UNDATED, { ar: 1.5 }, /'ar' must be a whole number/],
  [UNDATED, { transform: "sqrt" }, /'transform' must be one of/],
])("refusal %#", async (records, options, cause) => {
  await expect(analysed(csv(records), { y: ["y"], train: "80", ...options })).rejects.toThrow(cause);
});

test("a trend or season that the model lacks is named by a diagnostic, and mended by its option", async () => {
  const normal = normals(4);
  const kinds = async (wave, options) => {
    const records = count(300).map((t) => ({ date: month(t).slice(0, 7), y: wave(t) + normal() }));
    return (await analysed(csv(records), { y: ["y"], train: "200", ...options })).result.series[0]
      .diagnostics;
  };
  for (const [wave, option] of [
    [(t) => t / 50, "trend"],
    [(t) => 2 * Number(t % 12 === 11), "season"],
  ]) {
    expect(JSON.stringify(await kinds(wave, {}))).toContain(`'${option}`);
    expect(await kinds(wave, { [option]: true })).toEqual([]);
  }
});

test("a season that the harmonics leave is advised in their place, where the two would be collinear", async () => {
  const normal = normals(5);
  const table = csv(Array.from({ length: 150 }, (_, row) => ({ y: normal() + 6 * Number(row % 12 === 11) })));
  const diagnosticsWith = async (terms) =>
    (await analysed(table, { y: ["y"], train: "120", ...terms })).result.series[0].diagnostics;
  const [{ message, remedy }] = await diagnosticsWith({ harmonics: 1, period: 12 });
  expect(message).toContain("'season: 12' in place of 'harmonics' puts");
  expect(remedy).toEqual({ season: 12, harmonics: null, period: null });
  expect((await diagnosticsWith({ harmonics: 1, period: 50 }))[0].remedy).toEqual({ season: 12 });
});
