import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { sourceOf, trickle } from "../data/read.ts";
import { analysed, csv, day, fixedDistribution, normals, runs } from "./analysed.ts";

/** Four shops that open at different times and have their own gaps. Sales jump twice in each but the first. */
function shops() {
  const normal = normals(2);
  return ["North", "South", "East", "West"].flatMap((shop, index) =>
    Array.from({ length: 150 }, (_, row) => row + 9 * index)
      .filter((days) => days % (17 + index) !== 3)
      .map((days) => ({
        date: day(days),
        shop,
        sales: 50 + normal() + (index > 0 ? 6 * Number(days > 70) + 9 * Number(days > 125) : 0),
        visits: 30 + normal() + 8 * Number(days > 90),
        price: normal(),
        weather: normal() > 0 ? "dry" : days > 100 && days % 9 === 0 ? "snow" : "wet",
      })),
  );
}
const BY_GROUP = shops();
const BY_TIME = BY_GROUP.toSorted((one, other) => one.date.localeCompare(other.date));
const BASE = { y: ["sales"], train: "30" };
const PANEL = { ...BASE, by: "shop" };
const MODELS = [
  {},
  { y: ["sales", "visits"], restart: true, detector: ["page", "cusum"] },
  {
    x: ["price"],
    robust: true,
    residuals: ["plain", "absolute", "slopes"],
    restart: true,
    train: "2019-03-05",
  },
  { trend: true, season: true, ar: 1, transform: "log", factor: ["weather"], restart: true, train: "36" },
  { harmonics: 1, period: 10, transform: "diff", horizon: 40, restart: true },
];

describe.each(MODELS)("with %j", (model) => {
  test.each([
    ["group", BY_GROUP],
    ["time", BY_TIME],
  ])("each group of a table sorted by %s is what 'where' gives", async (_, records) => {
    const { series } = (await analysed(csv(records), { ...PANEL, ...model, segments: true })).result;
    expect(new Set(series.map(({ group }) => group)).size).toBe(4);
    for (const shop of ["North", "South", "East", "West"]) {
      const alone = await analysed(csv(records), {
        ...BASE,
        ...model,
        segments: true,
        where: [`shop=${shop}`],
      });
      expect(series.filter(({ group }) => group === shop)).toEqual(
        alone.result.series.map((each) => ({ ...each, group: shop })),
      );
    }
  });

  test.each([
    ["a panel", BY_TIME, PANEL],
    ["a panel under 'joint'", BY_TIME, { ...PANEL, joint: true, groups: 4 }],
    ["one series", BY_TIME.filter(({ shop }) => shop === "East"), BASE],
    ["a panel without dates", BY_TIME.map(({ date, ...rest }) => rest), { ...PANEL, index: ["none"] }],
  ])("%s, cut at any rows into runs, gives one pass and its trace", async (_, clean, options) => {
    const records = clean.map((record, row) => (row % 23 > 20 ? { ...record, sales: "NA" } : record));
    const isDated = "date" in records[0];
    const undatedModel = isDated ? {} : { train: "36", season: model.season && 7 };
    const request = { ...options, ...model, ...undatedModel, missing: "drop" };
    const lines = [];
    const host = { onTrace: (text) => text.startsWith("response,") || lines.push(text) };
    const [{ result: expected }] = await runs([csv(records)], request, host);
    const trace = lines.splice(0).join("");
    const cut = fc.record({
      end: fc.noBias(fc.integer({ min: 1, max: records.length - 1 })),
      overlap: fc.constantFrom(0, 0, 7, 1000),
    });
    await fc.assert(
      fc.asyncProperty(
        fc.uniqueArray(cut, { selector: ({ end }) => end, minLength: 1, maxLength: 7 }),
        async (cuts) => {
          const ends = [
            ...cuts.toSorted((one, other) => one.end - other.end),
            { end: records.length, overlap: 0 },
          ];
          const inputs = ends.map(({ end, overlap }, run) =>
            csv(records.slice(Math.max((ends[run - 1]?.end ?? 0) - (isDated ? overlap : 0), 0), end)),
          );
          const { result } = (await runs(inputs, { ...request, append: !isDated }, host)).at(-1);
          expect(result.series).toEqual(expected.series);
          expect(result.data).toMatchObject({
            training: expected.data.training,
            monitoring: expected.data.monitoring,
          });
          expect(lines.splice(0).join("")).toBe(trace);
        },
      ),
      { seed: 8, numRuns: 8, endOnFailure: true },
    );
  });
});

test.each([
  ["year", (row) => String(1900 + row)],
  ["date", (row) => day(row).replaceAll("-", "")],
])("digits that end training are a %s, also for a group that starts after it", async (column, label) => {
  const normal = normals(3);
  const records = Array.from({ length: 80 }, (_, row) =>
    ["old", ...(row > 50 ? ["new"] : [])].map((shop) => ({ [column]: label(row), shop, sales: normal() })),
  );
  const [{ result }] = await runs([csv(records.flat())], { ...PANEL, train: label(39) });
  expect(result.series).toMatchObject([
    { training: { rows: 40 } },
    { pending: false, error: `too few training rows: none lies within 'train' ${label(39)}` },
  ]);
});

describe("a group that cannot be monitored", () => {
  const spoiled = (change) =>
    BY_TIME.flatMap((record) => (record.shop === "South" ? change(record) : record));
  const at = (days, change) => spoiled((record) => (record.date === day(days) ? change(record) : record));
  const MISSING = at(100, (record) => ({ ...record, sales: "" }));

  test.each([
    [
      spoiled((record) => (record.date < day(20) ? record : [])),
      {},
      /'train' asks for 30, and there are only 11/,
    ],
    [spoiled((record) => ({ ...record, sales: 1 })), {}, /perfect fit/],
    [
      spoiled((record) => (record.date > day(60) ? record : [])),
      { train: "2019-02-20" },
      /too few training rows/,
    ],
    [
      MISSING,
      {},
      /line \d+, column "sales": the value is missing; 'missing: drop'.*before that, an alarm at 2019-03/,
    ],
    [at(100, (record) => ({ ...record, sales: -1 })), { transform: "log" }, /needs positive values, not -1/],
    [at(100, (record) => [record, record]), {}, /2019-04-11/],
  ])("has an error, and does not stop the rest (%#)", async (records, options, cause) => {
    const clean = await analysed(csv(BY_TIME), { ...PANEL, ...options });
    const { result, notices } = await analysed(csv(records), { ...PANEL, ...options });
    const isSouth = ({ group }) => group === "South";
    expect(result.series.find(isSouth)).toEqual({
      response: "sales",
      group: "South",
      error: expect.stringMatching(cause),
      pending: false,
    });
    expect(result.series.filter((each) => !isSouth(each))).toEqual(
      clean.result.series.filter((each) => !isSouth(each)),
    );
    expect(notices.join()).toMatch(/"sales" in "South" cannot be monitored/);
  });

  test.each([
    [MISSING, /the value is missing/],
    [at(100, (record) => ({ ...record, date: "2019-04-00" })), /"2019-04-00"/],
  ])("stays stopped in later runs, until its row is put right (%#)", async (records, cause) => {
    const [early, later] = [
      records.filter(({ date }) => date < day(110)),
      BY_TIME.filter(({ date }) => date >= day(110)),
    ];
    const [, stopped, mended] = await runs([early, later, BY_TIME].map(csv), PANEL);
    expect(stopped.result.series[1].error).toMatch(cause);
    expect(mended.result.series).toEqual((await analysed(csv(BY_TIME), PANEL)).result.series);
  });

  test("still counts for an alarm that it had raised", async () => {
    const request = { ...PANEL, where: ["shop=North", "shop=South"], critical: 5 };
    expect((await analysed(csv(MISSING), request)).raisedAlarm).toBe(true);
    expect((await analysed(csv(MISSING), { ...request, to: day(60) })).raisedAlarm).toBe(false);
  });

  test("is a refusal when there is no other", async () => {
    await expect(analysed(csv(BY_TIME), { ...PANEL, train: "500" })).rejects.toThrow(
      /none of the 4 series can be monitored; the first is "sales" in "North": too few rows/,
    );
  });
});

describe("'joint'", () => {
  /** The threshold is the rate that it was asked for, so results show that. */
  const showingAlpha = () =>
    vi.fn(async () => ({
      critical: (_d, _r, alpha) => 1 / alpha,
      standardError: () => 0,
      pValue: () => ({ value: 0.5, bound: null }),
    }));
  const JOINT = { ...PANEL, joint: true };
  const host = () => ({ simulateNullDistribution: showingAlpha() });
  const totalRate = ({ result }) =>
    result.series.flatMap(({ results }) => results).reduce((sum, { critical }) => sum + 1 / critical, 0);

  test.each([
    [{}],
    [{ by: undefined, where: ["shop=East"], y: ["sales", "visits"] }],
    [
      {
        y: ["sales", "visits"],
        x: ["price"],
        trend: true,
        detector: ["page", "range"],
        residuals: ["plain", "slopes"],
      },
    ],
  ])("divides α among all results, with %j", async (options) => {
    expect(totalRate(await analysed(csv(BY_GROUP), { ...JOINT, ...options }, host()))).toBeCloseTo(0.05, 12);
  });

  test("on a stream counts the groups first, unless 'groups' gives their number", async () => {
    const { result } = await analysed(csv(BY_GROUP), JOINT, host());
    for (const groups of [undefined, 4]) {
      const streamed = await analysed(trickle(csv(BY_GROUP), 500), { ...JOINT, groups }, host());
      expect(streamed.result).toEqual(result);
      expect(/must count the groups first/.test(streamed.notices.join())).toBe(groups === undefined);
    }
  });

  test("keeps its thresholds when a later run brings more groups, and says what the rate has become", async () => {
    const [, later] = await runs(
      [csv(BY_GROUP.filter(({ shop }) => shop.endsWith("th"))), csv(BY_GROUP)],
      JOINT,
      host(),
    );
    expect(totalRate(later)).toBeCloseTo(0.1, 12);
    expect(later.notices.join()).toMatch(
      /among 2 series, and there are now 4, so the chance of any false alarm is up to 0.1;/,
    );
  });
});

test("one threshold is simulated for each distinct setting", async () => {
  const simulations = async (options) => {
    const simulateNullDistribution = vi.fn(fixedDistribution(2.43));
    await analysed(
      csv(BY_TIME),
      { ...PANEL, y: ["sales", "visits"], restart: true, ...options },
      { simulateNullDistribution },
    );
    return simulateNullDistribution.mock.calls.length;
  };
  expect(await simulations({ robust: true })).toBe(1);
  // Training up to a date gives each shop its own length, which only a calibrated threshold heeds.
  expect(await simulations({ train: "2019-03-05" })).toBe(1);
  expect(await simulations({ train: "2019-03-05", robust: true })).toBe(4);
});

test("a panel's groups join one table of regressors", async () => {
  const prices = Array.from({ length: 200 }, (_, days) => ({
    date: day(days),
    index: Math.sin(days * days),
  }));
  const request = { ...PANEL, x: ["index"] };
  const joined = await analysed(csv(BY_GROUP), { ...request, join: sourceOf(csv(prices)) });
  const merged = BY_GROUP.map((record) => ({
    ...record,
    index: prices.find(({ date }) => date === record.date).index,
  }));
  expect(joined.result.series).toEqual((await analysed(csv(merged), request)).result.series);
});
