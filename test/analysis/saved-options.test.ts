import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fixturePath } from "../support/needs.ts";
import { analysed, CASUALTIES, NILE, nileRows } from "./analysed.ts";

const resumed = (input, request, text) => analysed(input, request, { state: { name: "job.json", text } });
const firstRun = async (input, request) => (await resumed(input, request, null)).save();

const [header, ...lines] = CASUALTIES.trimEnd().split("\n");
const before1983 = `${[header, ...lines.filter((line) => !/198[34]-/.test(line))].join("\n")}\n`;
const PANEL = { y: ["casualties"], by: "seat", train: "1981-12", from: "1976" };

test.each([
  [{}],
  [{ transform: "log", season: true, x: ["petrol_price"], robust: true, residuals: ["plain", "absolute"] }],
  [{ harmonics: 2, period: 12, trend: true, ar: 1, fit: "fixed", gamma: 0.1, alpha: 0.01, joint: true }],
  [{ robust: true, clip: "none", lags: 3, detector: ["cusum", "page-down"], horizon: 30, restart: true }],
  [{ where: ["seat=front", "seat=rear"], critical: 3, duplicates: "mean" }],
])("a state alone goes on as one pass would: %j", async (options) => {
  const request = { ...PANEL, ...options };
  const later = await resumed(CASUALTIES, {}, await firstRun(before1983, request));
  // Where rows are combined, a job keeps its last month open, even in one pass.
  const whole = await (request.duplicates
    ? resumed(CASUALTIES, request, null)
    : analysed(CASUALTIES, request));
  expect(later.result).toEqual(whole.result);
  expect(later.notices.join()).not.toMatch(/no effect/);
});

test("how the file is read is remembered, unless the request is a whole one", async () => {
  const state = await firstRun(nileRows(0, 40), { y: ["flow"], train: "25", na: [-1], missing: "drop" });
  const coded = NILE.replace(/^1950,\d+/m, "1950,-1");
  expect((await resumed(coded, {}, state)).result.data.dropped).toBe(1);
  expect((await resumed(coded, { y: ["flow"], train: "25" }, state)).result.data.dropped).toBe(0);
});

test.each([
  [{ robust: true }, /saved with 'fit' fixed, not recursive/],
  [{ train: "30" }, /saved with 'train' 25, not 30/],
  [{ trend: true }, /saved with 'trend' unset, not set/],
])("an option that differs from the state's is refused: %j", async (request, message) => {
  const state = await firstRun(nileRows(0, 40), { y: ["flow"], train: "25" });
  await expect(resumed(NILE, request, state)).rejects.toThrow(message);
});

test("a state of the first release holds its options too", async () => {
  const state = readFileSync(fixturePath("nile-state-v1.json"), "utf8");
  expect((await resumed(NILE, {}, state)).result.series[0].results[0].label).toBe("1904");
});
