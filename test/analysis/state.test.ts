import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seal } from "../../src/base/envelope.ts";
import { InputError } from "../../src/base/errors.ts";
import { Monitor } from "../../src/monitor/monitor.ts";
import { sourceOf } from "../data/read.ts";
import { analysed, fixedDistribution, NILE, NILE_FLOWS, NILE_REQUEST, nileRows, runs } from "./analysed.ts";

const REQUEST = { ...NILE_REQUEST, detector: ["page", "range"], residuals: ["plain", "squared"] };
const FIXTURE = readFileSync(new URL("../fixtures/nile-state-v1.json", import.meta.url), "utf8");
const resume = (text, contents, request = {}, host = {}) =>
  analysed(contents, { ...REQUEST, ...request }, { state: { name: "job.json", text }, ...host });
/** The fixture outlives changes to the arithmetic's last bits. It kept too little of its rows for the same shift and date. */
const rounded = (result) =>
  JSON.stringify(result, (key, value) =>
    ["shift", "change", "criticalStandardError"].includes(key)
      ? undefined
      : typeof value === "number"
        ? value.toPrecision(10)
        : value,
  );
const undated = (text) => text.replace(/^\w+,/gm, "");

test("any split into runs equals one pass, whether or not earlier rows come again", async () => {
  const { result: expected } = await analysed(NILE, REQUEST);
  const runs = fc.array(
    fc.record({ end: fc.integer({ min: 25, max: 100 }), overlap: fc.integer({ min: 1, max: 100 }) }),
  );
  await fc.assert(
    fc.asyncProperty(runs, async (days) => {
      let [text, seen] = [null, 0];
      for (const { end, overlap } of days) {
        text = (await resume(text, nileRows(Math.max(0, Math.min(seen, end) - overlap), end))).save();
        seen = Math.max(seen, end);
      }
      expect((await resume(text, nileRows(Math.min(seen, 99)))).result).toEqual(expected);
    }),
    { seed: 5, numRuns: 40 },
  );
});

test("a version 1 state continues, with its own thresholds", async () => {
  const { result } = await resume(
    FIXTURE,
    nileRows(30),
    {},
    { simulateNullDistribution: fixedDistribution(99) },
  );
  expect(rounded(result)).toBe(rounded((await analysed(NILE, REQUEST)).result));
  // From the onset in 1897 to the alarm in 1904.
  const mean = (from, to) => NILE_FLOWS.slice(from, to).reduce((sum, flow) => sum + flow) / (to - from);
  expect(result.series[0].results[0].shift).toBeCloseTo(mean(26, 34) - mean(0, 25), 9);
});

test.each([
  [{ gamma: 0 }, /saved with 'gamma' 0.25, not 0/],
  [{ alpha: 0.1 }, /'alpha'/],
  [{ train: "26" }, /'train'/],
  [{ horizon: 80 }, /'horizon' unset, not 80/],
  [{ detector: ["page"] }, /'detector'/],
  [{ critical: 3 }, /'critical'/],
  [{ variance: "bartlett" }, /'variance'/],
  [{ join: sourceOf(NILE), joinSection: "1" }, /'joinSection' unset, not 1/],
  [{ index: ["none"] }, /labelled by year/],
])("resuming with %j is refused", async (request, cause) => {
  await expect(resume(FIXTURE, NILE, request)).rejects.toThrow(cause);
});

test("revised history is reported, and segments need all of it", async () => {
  const revised = NILE.replace("1871,1120", "1871,1121");
  expect((await resume(FIXTURE, revised)).notices.join()).toMatch(/changed in rows already seen/);
  await expect(resume(FIXTURE, nileRows(30), { segments: true })).rejects.toThrow(
    /need all the earlier rows/,
  );
  const { result } = await resume(FIXTURE, NILE, { segments: true });
  expect(rounded(result)).toBe(rounded((await analysed(NILE, { ...REQUEST, segments: true })).result));
});

test("without dates, rows are either all given again or declared new", async () => {
  const { result: expected } = await analysed(undated(NILE), REQUEST);
  const text = (await resume(null, undated(nileRows(0, 30)))).save();
  expect((await resume(text, undated(NILE))).result).toEqual(expected);
  expect((await resume(text, undated(nileRows(30)), { append: true })).result).toEqual(expected);
  await expect(resume(text, undated(nileRows(30)))).rejects.toThrow(/add 'append'/);
});

test("a day's single row is read as the first file was", async () => {
  const request = { y: ["y"], train: "3" };
  const text = (await resume(null, "date;y\n29/01/2024;1,5\n30/01/2024;2\n31/01/2024;4\n", request)).save();
  const { result } = await resume(text, "date;y\n01/02/2024;2,125\n", request);
  expect(result.data.monitoring.to).toBe("2024-02-01");
  expect(result.series[0].results[0].stop).toBeNull();
});

test("new rows whose counter starts again are not taken for old ones", async () => {
  const request = { y: ["y"], train: "3" };
  const numbered = (values) => `"","y"\n${values.map((value, row) => `"${row + 1}",${value}\n`).join("")}`;
  const text = (await resume(null, numbered([1, 2, 4, 3]), request)).save();
  for (const values of [
    [9, 8],
    [9, 8, 9, 8, 9],
  ]) {
    await expect(resume(text, numbered(values), request)).rejects.toThrow(/counts from 1 .*'index: none'/);
  }
  await expect(resume(text, numbered([9]), { ...request, append: true })).rejects.toThrow(/not after 4/);
  expect((await resume(text, numbered([1, 2, 4, 3, 9]), request)).result.data.monitoring.rows).toBe(2);
});

test.each([
  ["days", ["01 00", "02 00", "03 00", "04 00"], "2024-01-05"],
  ["hours", ["04 00", "04 21", "04 22", "04 23"], "2024-01-04 23:00:00"],
])("a single row at local midnight continues a series of %s", async (_, times, label) => {
  const request = { y: ["y"], train: "3" };
  const rows = (list) => `date,y\n${list.map((time, row) => `2024-01-${time}:00+01:00,${row}\n`).join("")}`;
  const text = (await resume(null, rows(times), request)).save();
  expect((await resume(text, rows(["05 00"]), request)).result.data.monitoring.to).toBe(label);
});

const [{ save }] = await runs([nileRows(0, 30)], REQUEST);

describe.each([
  ["today's job", save().trimEnd(), async (text) => (await resume(text, nileRows(30))).result],
  ["a job", FIXTURE.trimEnd(), async (text) => (await resume(text, nileRows(30))).result],
  [
    "a monitor",
    JSON.stringify(JSON.parse(FIXTURE).state.monitors[0]),
    async (text) => (await Monitor.restore(text)).save(),
  ],
])("the state of %s", (_, saved, use) => {
  const place = fc.nat(saved.length - 1);

  test("is refused when cut short", async () => {
    await fc.assert(
      fc.asyncProperty(place, async (end) => {
        await expect(use(saved.slice(0, end))).rejects.toThrow(InputError);
      }),
      { seed: 6, numRuns: 200 },
    );
  });

  test("is refused when altered, unless it still means the same", async () => {
    const insertion = fc.oneof(fc.string({ maxLength: 2 }), fc.nat(9).map(String));
    const expected = await use(saved);
    await fc.assert(
      fc.asyncProperty(fc.noBias(place), fc.nat(2), insertion, async (at, cut, text) => {
        const outcome = await use(saved.slice(0, at) + text + saved.slice(at + cut)).catch((error) => error);
        if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
        else expect(outcome).toEqual(expected);
      }),
      { seed: 7, numRuns: 1000 },
    );
  });

  test("is refused when it is newer, foreign, or wrong under a true checksum", async () => {
    const stored = JSON.parse(saved);
    await expect(use(saved.replace(/"version":\d+/, '"version":99'))).rejects.toThrow(/has version 99/);
    for (const text of ["null", "[]", '{"format":"other"}'])
      await expect(use(text)).rejects.toThrow(/is no page-cusum/);
    for (const key of Object.keys(stored.state)) {
      await expect(use(seal(stored, { ...stored.state, [key]: "?" }))).rejects.toThrow(
        // A migration has renamed the fields by the time that they are checked.
        stored.version === 1 ? "is damaged" : `damaged: ${key}`,
      );
    }
  });
});
