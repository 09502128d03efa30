import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { seal } from "../../../src/base/envelope.ts";
import { InputError } from "../../../src/base/errors.ts";
import { binOf } from "../../../src/engine/jobs/histogram.ts";
import { merged } from "../../../src/engine/runs/combine.ts";
import { decodeHistogram, encodeHistogram } from "../../../src/engine/runs/histogram-text.ts";
import { type CriticalTask, type Run, raiseFloors, startRun } from "../../../src/engine/runs/run.ts";
import { decodeRun, encodeRun } from "../../../src/engine/runs/run-file.ts";
import { simulate } from "../../../src/engine/runs/simulate.ts";
import { nodePlatform } from "../../../src/node/platform.ts";
import { criticalRun } from "../../../src/thresholds/requests.ts";
import { criticalResult } from "../../../src/thresholds/results.ts";

const textOf = (run: Parameters<typeof encodeRun>[0]) =>
  Array.from(encodeRun(run), (piece) => Buffer.from(piece as Uint8Array).toString()).join("");
const fixture = (name: string) => readFileSync(new URL(`../../fixtures/${name}`, import.meta.url), "utf8");
const FIXTURES = [
  "critical-run-v1.json",
  "pvalue-run-v1.json",
  "study-run-v1.json",
  "critical-shard-v1.json",
  "critical-shard-v2.json",
  "pvalue-run-v2.json",
  "study-run-v2.json",
  "critical-run-v3.json",
];
const TEXT = fixture(FIXTURES[0]);

test.each(FIXTURES)("%s opens whole, and today's stream still gives its counts", async (name) => {
  const stored = decodeRun(fixture(name), name);
  const { version, state } = JSON.parse(fixture(name));
  if (version < 3 && state.task.job.setting?.knownSigma === false) state.task.job.drawsSigma = true;
  expect(JSON.parse(textOf(stored)).state).toEqual({ floors: null, ...state });

  const again = { ...startRun(stored.task, stored.paths), shard: stored.shard, floors: stored.floors };
  await simulate(nodePlatform, again, () => ({ cells: [] }), { backend: "cpu" });
  // A file of version 1 has whole histograms, which today's floors gather up.
  raiseFloors(stored, again.floors);
  expect(again.finished).toEqual(stored.finished);
  expect(again.counts.join()).toBe(stored.counts.join());
});

test("any histogram comes back from its text", () => {
  const entries = fc.array(fc.tuple(fc.nat(9999), fc.oneof(fc.nat(1000), fc.maxSafeNat())));
  fc.assert(
    fc.property(entries, (filled) => {
      const [counts, back] = [new Float64Array(10_000), new Float64Array(10_000)];
      for (const [bin, count] of filled) counts[bin] = count;
      decodeHistogram(
        Array.from(encodeHistogram(counts), (piece) => Buffer.from(piece).toString()).join(""),
        back,
      );
      expect(back.join()).toBe(counts.join());
    }),
    { seed: 3 },
  );
});

test("a truncated file is always refused", () => {
  fc.assert(
    fc.property(fc.nat(TEXT.trimEnd().length - 1), (length) => {
      expect(() => decodeRun(TEXT.slice(0, length), "cut.json")).toThrow(/^cut.json is cut short/);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("an altered file is refused, unless it still means the same", () => {
  const original = textOf(decodeRun(TEXT, "run"));
  fc.assert(
    fc.property(
      fc.nat(TEXT.length - 1),
      fc.nat(3),
      fc.string({ unit: fc.constantFrom(...'0179-.e ",[]{}n'), maxLength: 3 }),
      (at, cut, added) => {
        let run: ReturnType<typeof decodeRun>;
        try {
          run = decodeRun(TEXT.slice(0, at) + added + TEXT.slice(at + cut), "run");
        } catch (error) {
          return error instanceof InputError;
        }
        return textOf(run) === original;
      },
    ),
    { seed: 2, numRuns: 1000 },
  );
});

const { format, version, state } = JSON.parse(TEXT);

test.each([
  [{ stream: 2 }, /version 2 of the random stream/],
  [{ finished: [[0, 1]] }, /do not add up/],
  [{ finished: [...state.finished, ...state.finished] }, /overlap/],
  [{ shard: { index: 3, count: 2 } }, /outside its shard/],
  [{ histograms: state.histograms.slice(1) }, /do not add up/],
  [{ histograms: state.histograms.map((text: string) => `-999999999 ${text}`) }, /do not add up/],
  [{ task: { ...state.task, alphas: [2] } }, /task.alphas.0 is not valid/],
  [{ paths: 0.5 }, /paths is not valid/],
])("a file with a right checksum and wrong contents is refused: %#", (change, cause) => {
  expect(() => decodeRun(seal({ format, version }, { ...state, ...change }), "run")).toThrow(cause);
});

test.each([[[1, 2]], [[0, 0, 0, 1e9]], [Array(4).fill(80_000)]])("floors of %j are refused", (floors) => {
  const { state } = JSON.parse(fixture("critical-shard-v2.json"));
  expect(() => decodeRun(seal({ format, version: 2 }, { ...state, floors }), "run")).toThrow(
    /floors do not fit/,
  );
});

test("a newer version is refused as such", () => {
  expect(() => decodeRun(seal({ format, version: 4 }, state), "new.json")).toThrow(/new.json has version 4/);
});

test("counts beyond 2³² stay exact through files, merging and quantiles", () => {
  const each = 2 ** 40 + 1;
  const { task } = criticalRun({ functional: "page", gamma: 0, alpha: 0.5 });
  const shards = [1, 2, 3].map((index) => {
    const run = startRun(task, 3 * each);
    run.counts[binOf(index === 1 ? 1 : 2, run.counts.length)] = each;
    const contributions = [{ backend: "cpu" as const, adapter: null, paths: each }];
    const text = textOf({ ...run, shard: { index, count: 3 }, finished: [[0, each]], contributions });
    return { name: "shard", run: decodeRun(text, "shard") };
  });
  const whole = merged(shards) as Run<CriticalTask>;
  expect([...whole.counts.filter(Boolean)]).toEqual([each, 2 * each]);
  expect(criticalResult(whole).run.paths).toBe(3 * 2 ** 40 + 3);
  expect(criticalResult(whole).cells[0].value).toBeCloseTo(2, 3);
});
