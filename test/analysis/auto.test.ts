import { describe, expect, test } from "vitest";
import { sourceOf } from "../data/read.ts";
import { analysed, csv, day, fixedDistribution, NILE, normals } from "./analysed.ts";

const HOST = { simulateNullDistribution: fixedDistribution(3.8) };
const auto = async (input, request = {}, host = {}) =>
  (await analysed(input, request, { ...HOST, ...host })).result;
const chosen = async (input, request = {}) => (await auto(input, request)).auto.options;

const month = (row) => `${1950 + Math.floor(row / 12)}-${String(1 + (row % 12)).padStart(2, "0")}`;
const minutes = (step) => (row) =>
  new Date(Date.UTC(2024, 0, 1) + row * step * 60_000).toISOString().slice(0, 16);
const wave = (row, period) => Math.sin((2 * Math.PI * row) / period);

/** `value` gets the row's number and a normal draw. */
function table(rows, value, time: ((row: number) => string) | null = month, seed = 3) {
  const draw = normals(seed);
  return csv(
    Array.from({ length: rows }, (_, row) => ({ ...(time && { time: time(row) }), y: value(row, draw()) })),
  );
}

const MONITOR = { y: ["y"], detector: "multiscale", robust: true };

test("the Nile needs no options, and its change is dated 1899", async () => {
  const { auto: choices, series } = await auto(NILE);
  expect(choices.options).toEqual({ ...MONITOR, y: ["flow"], train: "25", cosines: 6 });
  expect(series[0].results[0]).toMatchObject({ direction: "down", change: { label: "1899" } });
});

describe("the model", () => {
  test.each([
    ["noise", table(480, (_, z) => 50 + z), {}],
    ["a trend", table(480, (t, z) => 100 + 0.05 * t + z), { trend: true }],
    ["a trend through zero", table(480, (t, z) => -5 + 0.1 * t + z), { trend: true }],
    ["months", table(480, (t, z) => 2 * wave(t, 12) + z), { season: true }],
    [
      "growth by a percentage",
      table(480, (t, z) => Math.exp(4 + 0.01 * t + 0.2 * wave(t, 12) + 0.05 * z)),
      { transform: "log", trend: true, season: true },
    ],
    ["a cycle without dates", table(480, (t, z) => 3 * Number(t % 7 > 4) + z, null), { season: 7 }],
    ["weekdays", table(480, (t, z) => 3 * Number(t % 7 > 4) + z, day), { season: true }],
    [
      "a year of weeks",
      table(
        480,
        (t, z) => 3 * wave(t, 52.18) + z,
        (t) => day(7 * t),
      ),
      { harmonics: 1 },
    ],
    [
      "working hours",
      table(960, (t, z) => 5 * Number(t % 24 > 8 && t % 24 < 17) + z, minutes(60)),
      { season: ["time"] },
    ],
    ["a smooth day", table(1200, (t, z) => 5 * wave(t, 96) + z, minutes(15)), { harmonics: 1, period: 96 }],
  ])("%s", async (_, input, terms) => {
    const { train: _train, ...options } = await chosen(input);
    expect(options).toEqual({ ...MONITOR, ...terms });
  });

  test("a smooth wandering series is differenced, and a jump in it is still told", async () => {
    let [level, slope] = [0, 0];
    const input = table(480, (t, z) => {
      slope = 0.8 * slope + z;
      level += slope + (t === 300 ? 200 : 0);
      return level;
    });
    const result = await auto(input, { critical: 50 });
    expect(result.auto.options.transform).toBe("diff");
    expect(result.series[0].diagnostics).toContainEqual(
      expect.objectContaining({ kind: "jump", message: expect.stringMatching(/row 181\b/) }),
    );
  });

  test("a trend on slight evidence is not stated as a fact, and is kept away from the slopes", async () => {
    let hints = 0;
    for (let seed = 1; seed <= 25; seed++) {
      const draw = normals(seed);
      const input = csv(Array.from({ length: 240 }, () => ({ x: draw(), y: draw() })));
      const { options, reasons } = (await auto(input, { x: ["x"] })).auto;
      expect(reasons.join()).not.toContain("steadily");
      if (!options.trend) continue;
      hints++;
      expect((await chosen(input, { x: ["x"], residuals: ["slopes"] })).trend).toBeUndefined();
    }
    expect(hints).toBeGreaterThan(0);
    expect((await auto(table(240, (t, z) => z - 0.2 * t))).auto.reasons.join()).toContain(
      "rows fall steadily",
    );
  });

  test("rests on the training rows alone", async () => {
    const before = (t, z) => 50 + 2 * wave(t, 12) + z;
    const after = (t, z) => (t < 120 ? before(t, z) : Math.exp(0.02 * t) + 5 * wave(t, 4));
    expect(await chosen(table(480, after))).toEqual(await chosen(table(480, before)));
  });

  test("takes no logs of a series that falls to zero, and the fall raises an alarm", async () => {
    const result = await auto(table(480, (t, z) => (t < 200 ? Math.exp(4 + 0.01 * t + 0.05 * z) : 0)));
    expect(result.auto.options.transform).toBeUndefined();
    expect(result.series[0].results[0].stop).not.toBeNull();
  });

  test("a panel gets the terms that its series share", async () => {
    const draw = normals(5);
    const rows = [..."abcd"].flatMap((shop) =>
      Array.from({ length: 240 }, (_, t) => ({
        time: month(t),
        shop,
        y: 3 * wave(t, 12) + 0.2 * t - 5 + draw(),
      })),
    );
    expect(await chosen(csv(rows), { by: "shop" })).toMatchObject({ train: "60", trend: true, season: true });
  });
});

describe("the training period", () => {
  test("ends before a step, which then raises the alarm", async () => {
    const result = await auto(table(480, (t, z) => (t < 70 ? 0 : 6) + z));
    expect(result.auto.options).toMatchObject({ train: "70" });
    expect(result.auto.options.trend).toBeUndefined();
    expect(result.series[0].results[0].change.label).toBe(month(70));
  });

  test("starts after a step that comes too early, and says so", async () => {
    const { auto: choices } = await auto(table(480, (t, z) => (t < 8 ? 10 : 0) + z));
    expect(choices.options).toMatchObject({ from: month(8), train: "120" });
    expect(choices.reasons.join(" ")).toContain(`shifts at ${month(8)}`);
  });

  test.each([0, 90, 200])(
    "takes a year of days where less would hide its cycle, from phase %d",
    async (phase) => {
      const result = await auto(
        table(1096, (t, z) => 10 * wave(t + phase, 365.25) + (t < 800 ? 0 : 5) + z, day),
      );
      expect(result.auto.options).toMatchObject({ train: "370", harmonics: expect.any(Number) });
      expect(result.series[0].results[0].change.label).toBe(day(800));
    },
  );

  test("stays a quarter of three years that only have a trend", async () => {
    expect(await chosen(table(1096, (t, z) => 0.1 * t - 5 + z, day))).toMatchObject({
      train: "274",
      trend: true,
    });
  });

  test("an early step that cannot be left out is not called a trend", async () => {
    const { auto: choices, series } = await auto(table(400, (t, z) => (t < 10 ? 0 : 8) + z, null));
    expect(choices.options.trend).toBeUndefined();
    expect(series[0].diagnostics[0].message).toMatch(/the level may have changed.*stable from row 11 on/);
  });

  test("may be a percentage, which by itself chooses nothing else", async () => {
    const result = await auto(NILE, { y: ["flow"], train: "50%" });
    expect(result.auto.options).toEqual({ train: "50" });
    expect(result.series).toEqual((await auto(NILE, { y: ["flow"], train: "50" })).series);
  });

  test("a count that could be a year is still a count", async () => {
    const { data } = await auto(
      table(
        7600,
        (_, z) => z,
        (t) => String(1001 + t),
      ),
      { train: "25%" },
    );
    expect(data.training.rows).toBe(1900);
  });
});

const GROWING = table(480, (t, z) => Math.exp(4 + 0.01 * t + 0.2 * wave(t, 12) + 0.05 * z));

test.each([
  [{}],
  [{ ar: 1 }],
  [{ auto: true, train: "1957-12" }],
  [{ transform: "diff", harmonics: 2 }],
  [{ detector: "cusum", variance: "bartlett" }],
  [{ gamma: 0.1, from: "1960" }],
  [{ residuals: "squared" }],
])("what is given stays, and the chosen options give the same result: %j", async (given) => {
  const { auto: choices, ...result } = await auto(GROWING, given);
  expect(Object.keys(choices.options).filter((option) => option in given)).toEqual([]);
  expect(await auto(GROWING, { ...given, ...choices.options, auto: false })).toEqual(result);
});

test("a stream and a daily job get the choices of the file", async () => {
  const request = { auto: true, train: "120" };
  const whole = await auto(GROWING, request);
  const bytes = new TextEncoder().encode(GROWING);
  async function* open() {
    for (let at = 0; at < bytes.length; at += 100) yield bytes.subarray(at, at + 100);
  }
  expect(await auto({ name: "a pipe", live: true, open }, request)).toEqual(whole);

  const start = `${GROWING.split("\n").slice(0, 200).join("\n")}\n`;
  const text = (await analysed(start, request, { ...HOST, state: { name: "job", text: null } })).save();
  expect((await auto(GROWING, request, { state: { name: "job", text } })).series).toEqual(whole.series);
});

describe("an alarm that the training rows could not foresee", () => {
  const doubts = ({ notices }) => notices.filter((notice) => /may be false/.test(JSON.stringify(notice)));
  const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];

  test.each([
    ["a faint trend", (t, z) => 100 + 0.005 * t + z, { trend: true }],
    ["faint growth", (t, z) => Math.exp(4 + 0.002 * t + 0.05 * z), { trend: true, transform: "log" }],
  ])("%s gets a warning, and a model that explains it", async (_, value, truth) => {
    let alarms = 0;
    for (const seed of SEEDS) {
      const input = table(480, value, month, seed);
      const analysis = await analysed(input, {}, HOST);
      // Some false alarms come under the true model too.
      if (!analysis.raisedAlarm || (await analysed(input, truth, HOST)).raisedAlarm) continue;
      alarms++;
      expect(doubts(analysis), `seed ${seed}`).toHaveLength(1);
      expect((await analysed(input, analysis.result.auto.alternative, HOST)).raisedAlarm).toBe(false);
    }
    expect(alarms).toBeGreaterThan(1);
  });

  test.each([
    ["a step", 480, (t) => 2 * Number(t > 300)],
    ["two steps", 60, (t) => 5 * Number(t > 20) + 5 * Number(t > 41)],
    ["three steps", 120, (t) => 4 * (Number(t > 35) + Number(t > 65) + Number(t > 95))],
    ["a level that starts to climb", 60, (t) => Math.max(t - 30, 0) / 2],
    ["a climb between two levels", 60, (t) => Math.min(Math.max(t - 30, 0), 12)],
    ["a hump", 120, (t) => 10 * Math.exp(-(((t - 78) / 12) ** 2))],
  ])("%s gets none", async (_, rows, level) => {
    let alarms = 0;
    for (const seed of SEEDS) {
      const input = table(rows, (t, z) => 50 + level(t) + z, month, seed);
      const analysis = await analysed(input, {}, HOST);
      alarms += Number(analysis.raisedAlarm);
      expect([doubts(analysis), analysis.result.auto.alternative], `seed ${seed}`).toEqual([[], undefined]);
    }
    expect(alarms).toBeGreaterThan(5);
  });
});

const TWO = csv(Array.from({ length: 40 }, (_, t) => ({ year: 1900 + t, a: t % 3, b: t % 5 })));
const NEW_STATE = { state: { name: "job", text: null } };

test.each([
  [TWO, {}, {}, /which column to monitor with 'y'.*"a", "b"/],
  [TWO, {}, NEW_STATE, /a new 'state' needs 'train'.*'y'.*"a", "b"/],
  [{ ...sourceOf(NILE), live: true }, {}, {}, /a stream needs 'train'.*'y'/],
  [{ ...sourceOf(NILE), live: true }, { y: ["flow"], train: "50%" }, {}, /a stream needs 'train'/],
  [table(30, () => "many"), { y: ["y"] }, {}, /has 0 usable rows.*line 2.*"many"/],
  [NILE, { train: "150%" }, {}, /between 0 % and 100 %/],
  [NILE, { auto: true, train: "200" }, NEW_STATE, /does not have them all yet/],
  [table(12, (_, z) => z), {}, {}, /has 12 rows.*at least 20; give 'train'/],
])("what cannot be chosen is asked for, all at once: %#", async (input, request, host, message) => {
  await expect(auto(input, request, host)).rejects.toThrow(message);
});
