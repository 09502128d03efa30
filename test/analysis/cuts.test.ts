// Tables are drawn from their slots, so that the test knows each row's columns and each time's sum without a clock.
import fc from "fast-check";
import { expect, test } from "vitest";
import { analysed, csv, normals, runs, uniforms } from "./analysed.ts";

const TABLES = Number(process.env.DAILY_TABLES ?? 20);
const [HOUR, DAY] = [3_600_000, 86_400_000];
const MONDAY = Date.UTC(2024, 2, 18);
const SUMMER = Date.UTC(2024, 2, 31, 2);
const iso = (time, length) => new Date(time).toISOString().slice(0, length);
const cycleOf = (steps, length) => (step) =>
  length * Math.floor(step / steps.length) + steps[step % steps.length];

/** For each schedule: the rows in its cycle, and the label and the trend of a step. */
const SCHEDULES = {
  days: [7, (step) => [iso(MONDAY + step * DAY, 10), step]],
  months: [12, (step) => [iso(Date.UTC(2000, step), 7), step]],
  numbers: [5, (step) => [100 + 3 * step, step]],
  "short weeks": [
    6,
    (step) => {
      const days = cycleOf([0, 1, 2, 3, 4, 5], 7)(step);
      return [iso(MONDAY + days * DAY, 10), days];
    },
  ],
  "late polls": [
    4,
    (step) => {
      const time = MONDAY + 6 * HOUR * step + 1000 * ((step * step * 7919) % 3001);
      return [iso(time, 24), (time - MONDAY) / DAY];
    },
  ],
  "opening hours and summer time": [
    3,
    (step) => {
      const written = MONDAY + HOUR * cycleOf([9, 10, 11], 24)(step);
      const offset = written < SUMMER ? 1 : 2;
      return [`${iso(written, 19)}+0${offset}:00`, (written - offset * HOUR - MONDAY) / DAY];
    },
  ],
};

const DESIGNS = fc.noBias(
  fc.record({
    seed: fc.integer({ min: 1, max: 1e6 }),
    schedule: fc.constantFrom(...Object.keys(SCHEDULES)),
    groups: fc.constantFrom(1, 1, 3),
    terms: fc.subarray(["trend", "season", "ar", "restart"]),
    duplicates: fc.constantFrom(undefined, "sum", "mean", "last"),
    missing: fc.constantFrom("drop", "each"),
    holdBack: fc.constantFrom(undefined, undefined, 2),
  }),
);
const COMBINE = {
  sum: (parts) => parts.reduce((sum, part) => sum + part),
  mean: (parts) => COMBINE.sum(parts) / parts.length,
  last: (parts) => parts.at(-1),
};

function draw({ seed, schedule, groups, terms, duplicates, missing, holdBack }) {
  const [uniform, normal] = [uniforms(seed), normals(seed + 1)];
  const [cycle, place] = SCHEDULES[schedule];
  const times = [];
  for (let step = 0; step < 100; step++) {
    for (let group = 0; group < groups; group++) {
      if (step < 4 * group || uniform() < 0.06 || (step > 70 && step < 71 + (seed % 9))) continue;
      const [at, t] = place(step);
      const value = () => 2 * (step % cycle) + 8 * Number(step > 55) + normal();
      const parts = Array.from({ length: duplicates ? 1 + Math.floor(3 * uniform()) : 1 }, () => [
        value(),
        value(),
      ]);
      if (uniform() < 0.05) for (const part of parts) part[step % 2] = Number.NaN;
      times.push({ at, shop: `s${group}`, t, slot: step % cycle, parts });
    }
  }
  const has = (term) => terms.includes(term);
  const request = {
    ...{
      y: ["a", "b"],
      index: ["at"],
      by: groups > 1 ? "shop" : undefined,
      train: "40",
      critical: 2.5,
      missing,
    },
    ...{ restart: has("restart"), ar: has("ar") ? 1 : undefined, fit: "recursive" },
  };
  return {
    times,
    records: times.flatMap(({ at, shop, parts }) => parts.map(([a, b]) => ({ at, shop, a, b }))),
    request: { ...request, trend: has("trend"), season: has("season") && cycle, duplicates, holdBack },
    byHand: { ...request, x: has("trend") ? ["t"] : [], factor: has("season") ? ["slot"] : [] },
  };
}

const outcomes = ({ result }) =>
  result.series.map(({ response, group, error, results, restarts }) => [
    response,
    group,
    error ??
      [{ results }, ...restarts].map(({ results: [{ stop, statistic }] }) => [
        stop,
        statistic.toPrecision(6),
      ]),
  ]);

test("any way of cutting a table into daily runs gives the result of one pass", async () => {
  const cuts = fc.array(
    fc.noBias(fc.record({ at: fc.nat(999), repeats: fc.constantFrom("none", "none", "all", "last run") })),
    {
      minLength: 1,
      maxLength: 5,
    },
  );
  await fc.assert(
    fc.asyncProperty(DESIGNS, cuts, async (design, cuts) => {
      const { records, request } = draw(design);
      const inputs = [];
      let start = 0;
      for (const { at, repeats } of [...cuts.toSorted((one, other) => one.at - other.at), { at: 1000 }]) {
        const end = Math.max(Math.ceil((at / 1000) * records.length), 1);
        if (end === start) continue;
        inputs.push(csv(records.slice(repeats === "all" ? 0 : start, end)));
        if (repeats === "last run") inputs.push(inputs.at(-1));
        start = end;
      }
      const [{ result: expected }] = await runs([csv(records)], request);
      const { result } = (await runs(inputs, request)).at(-1);
      expect(result.series).toEqual(expected.series);
      expect(result.data.monitoring).toEqual(expected.data.monitoring);
    }),
    { seed: 23, numRuns: TABLES, endOnFailure: true },
  );
});

test("a job gives the result of its terms and sums written out, without the times that it holds back", async () => {
  await fc.assert(
    fc.asyncProperty(DESIGNS, async (design) => {
      const { times, records, request, byHand } = draw(design);
      const held = design.holdBack ?? (design.duplicates ? 1 : 0);
      const combine = COMBINE[design.duplicates ?? "last"];
      const written = times
        .filter((time, at) => times.slice(at + 1).filter(({ shop }) => shop === time.shop).length >= held)
        .map(({ parts, ...time }) => ({
          ...time,
          a: combine(parts.map(([a]) => a)),
          b: combine(parts.map(([, b]) => b)),
        }));
      // Each response's own rows are those of a run that has it alone.
      const alone = design.missing === "each" ? [["a"], ["b"]] : [["a", "b"]];
      const expected = [];
      for (const y of alone) {
        expected.push(
          ...outcomes(await analysed(csv(written), { ...byHand, y, index: ["none"], missing: "drop" })),
        );
      }
      expect(outcomes((await runs([csv(records)], request))[0]).sort()).toEqual(expected.sort());
    }),
    { seed: 24, numRuns: TABLES, endOnFailure: true },
  );
});
