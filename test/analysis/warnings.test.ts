// A warning names the right cause, and never an option that was given.
import { expect, test } from "vitest";
import { analysed, CASUALTIES, csv, normals } from "./analysed.ts";

const wave = (row, period) => Math.sin((2 * Math.PI * row) / period);
const quarterHour = (row) => new Date(Date.UTC(2024, 0, 1) + row * 900_000).toISOString().slice(0, 16);

async function warnings(rows, value, request, time?, seed = 7) {
  const draw = normals(seed);
  const table = Array.from({ length: rows }, (_, t) => ({
    ...(time && { time: time(t) }),
    y: value(t, draw),
  }));
  const { result } = await analysed(csv(table), { y: ["y"], critical: 1000, ...request });
  return result.series[0].diagnostics.filter(({ kind }) => kind !== "low-power");
}
const remedies = async (...asked: Parameters<typeof warnings>) =>
  (await warnings(...asked)).map(({ remedy }) => remedy);

test.each([36, 60, 120, 240].flatMap((train) => [false, true].map((robust) => [train, robust])))(
  "a trend under a modelled season is named alone: %d rows, robust %s",
  async (train, robust) => {
    const value = (t, z) => 315 + 0.07 * t + 3 * wave(t, 12) + 0.2 * z();
    expect(await remedies(train + 1, value, { train: String(train), season: 12, robust })).toEqual([
      { trend: true },
    ]);
  },
);

test("a trend and a season that are both missing are both named", async () => {
  expect(await remedies(121, (t, z) => 0.2 * t + 3 * wave(t, 12) + z(), { train: "120" })).toEqual([
    { trend: true },
    { season: 12 },
  ]);
});

test("residuals that grow with the level call for logs, and under logs nothing is said", async () => {
  const value = (t, z) => Math.exp(4.7 + 0.012 * t + 0.15 * wave(t, 12) + 0.03 * z());
  const request = { train: "48", season: 12, trend: true, robust: true };
  expect(await warnings(144, value, request)).toContainEqual({
    kind: "changing-spread",
    value: expect.toSatisfy((ratio) => ratio > 2),
    message: expect.stringMatching(/spread has left the training range.*'transform: log'/),
    remedy: { transform: "log" },
  });
  expect(await warnings(144, value, { ...request, transform: "log" })).toEqual([]);
});

test("a spread that moves by itself calls for its own monitor, and a step or an outlier is no such move", async () => {
  const request = { train: "100" };
  for (const size of [4, 0]) {
    const value = (t, z) => 50 + (t < 200 ? 1 : size) * z();
    expect(await remedies(300, value, request)).toEqual([{ residuals: ["plain", "absolute"] }]);
  }
  const stepped = await warnings(300, (t, z) => (t < 200 ? 0 : 30) + (t === 297 ? 500 : 0) + z(), request);
  expect(stepped.map(({ kind }) => kind)).toEqual(["excursion"]);
});

test("an unchanged spread is seldom said to have moved, even with heavy tails", async () => {
  let fired = 0;
  for (let seed = 1; seed <= 100; seed++) {
    const found = await warnings(
      200,
      (_, z) => z() / Math.sqrt((z() ** 2 + z() ** 2 + z() ** 2) / 3),
      { train: "40" },
      undefined,
      seed,
    );
    if (found.some(({ kind }) => kind === "changing-spread")) fired++;
  }
  expect(fired).toBeLessThanOrEqual(3);
});

test("memory that least squares does not leave is not blamed on the model", async () => {
  // R's lm leaves an autocorrelation of −0.008 here.
  const model = { transform: "log", harmonics: 3, trend: true, ar: 1 };
  const request = { y: ["casualties"], where: ["seat=driver"], from: "1975", train: "1981-12", ...model };
  expect((await analysed(CASUALTIES, request)).result.series[0].diagnostics).toEqual([]);
});

test.each([
  [{ train: "672" }, quarterHour, { season: ["time"] }],
  [{ train: "672", robust: true }, quarterHour, { season: ["time"] }],
  [{ train: "672", season: true }, quarterHour, { season: ["time", "weekday"] }],
  [{ train: "200" }, quarterHour, { harmonics: 2, period: 96 }],
  [{ train: "672" }, undefined, { harmonics: 2, period: 96 }],
])(
  "a daily cycle of quarter hours is named, and its remedy ends the warning: %j",
  async (request, time, remedy) => {
    const value = (t, z) => 20 + 5 * wave(t, 96) + z();
    expect(await remedies(700, value, request, time)).toEqual([remedy]);
    expect(await remedies(700, value, { ...request, ...remedy }, time)).toEqual([]);
  },
);

test("no remedy asks for what was given", async () => {
  let [level, slope] = [0, 0];
  const shapes = [
    (t, z) => 5 + (t / 20) ** 2 + z(),
    (t, z) => 30 + 3 * wave(t, 12) + 3 * wave(t, 7) + z(),
    (t, z) => {
      if (t === 0) [level, slope] = [0, 0];
      slope += z();
      level += slope;
      return 1e5 + level;
    },
  ];
  const requests = [
    { trend: true },
    { season: 12 },
    { harmonics: 2, period: 12 },
    ...["log", "diff", "log-diff"].map((transform) => ({ transform })),
  ];
  for (const value of shapes) {
    for (const given of requests.flatMap((request) => [request, { ...request, robust: true }])) {
      for (const remedy of await remedies(300, value, { train: "200", ...given })) {
        const repeated = Object.entries(remedy ?? {}).filter(([option, asked]) => given[option] === asked);
        expect(repeated, JSON.stringify(given)).toEqual([]);
      }
    }
  }
});
