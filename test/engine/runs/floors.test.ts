import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import type { FunctionalJob } from "../../../src/engine/jobs/job.ts";
import { merged, resumed } from "../../../src/engine/runs/combine.ts";
import { floorsHold, fractionAboveFloor, planFloors } from "../../../src/engine/runs/floors.ts";
import { type CriticalTask, type Run, raiseFloors } from "../../../src/engine/runs/run.ts";
import { decodeRun } from "../../../src/engine/runs/run-file.ts";
import { type RunOptions, simulate } from "../../../src/engine/runs/simulate.ts";
import { FUNCTIONALS } from "../../../src/model/functionals.ts";
import { nodePlatform } from "../../../src/node/platform.ts";
import { type CriticalOptions, criticalRun, pValueRun } from "../../../src/thresholds/requests.ts";
import { criticalResult, pValueResult } from "../../../src/thresholds/results.ts";
import { binsOf, onEachBackend } from "../../support/backends.ts";

const ONE_CELL = { functional: "page", gamma: 0.25, alpha: 0.05, paths: 40_000 } as const;
const runOf = (options: Partial<CriticalOptions> = {}) => criticalRun({ ...ONE_CELL, ...options });

function withoutFloors<T extends Run>(run: T): T {
  const { gammas, functionals } = run.task.job as FunctionalJob;
  return { ...run, floors: Array(gammas.length * functionals.length).fill(0) };
}

async function cellsOf(run: Run, options: RunOptions = {}) {
  const whole = run as Run<CriticalTask>;
  return (await simulate(nodePlatform, whole, criticalResult, { backend: "cpu", ...options })).cells;
}

async function shardOf(run: Run<CriticalTask>, index: number, count: number) {
  const shard = { ...run, shard: { index, count } };
  await simulate(nodePlatform, shard, () => ({ cells: [] }), { backend: "cpu" });
  return { name: `shard ${index}`, run: shard };
}

async function expectSameAboveFloors(backend: "cpu" | "gpu", job: FunctionalJob, heights: number[]) {
  const batch = { first: 0, stride: 1, paths: 1001 };
  const [plain] = await binsOf(backend, job, [batch]);
  // Each floor is the very bin of some path, or the one under it: where rounding would show.
  const floors = plain.map((bins, n) => {
    const height = heights[n % heights.length];
    return Math.max(bins[height] - (height % 2), 0);
  });
  const [floored] = await binsOf(backend, { ...job, floors }, [batch]);
  const raised = (all: number[][]) =>
    all.map((bins, n) => bins.map((bin) => Math.max(bin, floors[n])).join());
  expect(raised(floored)).toEqual(raised(plain));
}

onEachBackend((backend) => {
  test.each<Partial<CriticalOptions>>([
    { functional: ["page-one-sided", "page"], gamma: [0, 0.25, 0.49] },
    { functional: ["cusum", "range"], gamma: [0, 0.45], train: 4, horizon: 2000, drawSigma: true },
  ])("floors leave every count above them as it was: %j", (options) =>
    expectSameAboveFloors(backend, runOf(options).task.job, [700, 951, 0, 500, 1000]),
  );
});

test("whatever the job and the floors, the counts above them stay", async () => {
  const setting = fc.oneof(
    fc.record({ grid: fc.integer({ min: 1, max: 3000 }), method: fc.constantFrom("scan", "bridge") }),
    fc.record({ grid: fc.integer({ min: 1025, max: 1e9 }) }),
    fc.record({ limit: fc.constant(true), horizonRatio: fc.constantFrom(undefined, 1e-6, 3) }),
    fc.record({
      drawSigma: fc.constant(true),
      train: fc.constantFrom(2, 3, 30, 5000),
      horizon: fc.constantFrom(undefined, 5, 700, 5000),
    }),
  );
  await fc.assert(
    fc.asyncProperty(
      setting,
      fc.subarray([...FUNCTIONALS], { minLength: 1, maxLength: 3 }),
      fc.subarray([0.49, 0, 0.15, 0.4], { minLength: 1, maxLength: 3 }),
      fc.array(fc.nat(1000), { minLength: 1 }),
      (options, functional, gamma, heights) =>
        expectSameAboveFloors("cpu", runOf({ ...options, functional, gamma }).task.job, heights),
    ),
    { seed: 1, numRuns: 40 },
  );
});

test.each<Partial<CriticalOptions>>([
  { functional: FUNCTIONALS, gamma: [0.49, 0], alpha: [0.25, 0.01] },
  { train: 150, horizon: 300, drawSigma: true },
  { train: 2, horizon: 50, alpha: [0.001, 0.1], drawSigma: true },
  { functional: "cusum-one-sided", grid: 2, alpha: 0.5 },
  { limit: true, gamma: [0.1, 0.4], alpha: 0.9 },
  { method: "scan", paths: 200 },
])("a run gets floors, and gives the cells of a run without them: %j", async (options) => {
  const run = runOf(options);
  const notices: string[] = [];
  const cells = await cellsOf(run, { onNotice: (notice) => notices.push(notice) });
  expect(Math.max(...(run.floors ?? []))).toBeGreaterThan(0);
  expect(notices).toEqual([]);
  expect(cells).toEqual(await cellsOf(withoutFloors(runOf(options))));
});

test.each<Partial<CriticalOptions>>([
  { paths: 200 },
  { alpha: 0.999, paths: 1e6 },
  { alpha: 1e-6 },
  { train: 9, alpha: 0.2 },
])("a run that floors would not help has none: %j", async (options) =>
  expect(await planFloors(nodePlatform, runOf(options))).toBeNull(),
);

test.each([[[2, 3]], [[1e-9]], [[1e300]], [[-1, 2]]])(
  "p-values of %j are those without floors",
  async (statistic) => {
    const request = {
      functional: ["page", "cusum"],
      gamma: [0, 0.4],
      statistic,
      train: 9,
      drawSigma: true,
      paths: 3000,
    } as const;
    const cells = async (run: ReturnType<typeof pValueRun>) =>
      (await simulate(nodePlatform, run, pValueResult, { backend: "cpu" })).cells;
    expect(await cells(pValueRun(request))).toEqual(await cells(withoutFloors(pValueRun(request))));
  },
);

test("a floor leaves α, the run's interval and six standard errors above it", () => {
  for (const alpha of [1e-4, 0.01, 0.05, 0.25, 0.5]) {
    for (const paths of [1e5, 1e12]) {
      const fraction = fractionAboveFloor(alpha, paths);
      const error = Math.sqrt(alpha * (1 - alpha));
      expect(fraction).toBeGreaterThan(alpha + (5.9 * error) / 64 + (1.96 * error) / Math.sqrt(paths) / 8);
      expect(fraction).toBeLessThan(alpha + 0.06);
    }
  }
});

test("the check passes only floors that every interval clears", async () => {
  const run = withoutFloors(runOf({ alpha: [0.01, 0.3], paths: 300 * 4 }));
  const expected = await cellsOf(run);
  const occupied = [...run.counts.keys()].filter((bin) => run.counts[bin] > 0);
  const verdicts = occupied.slice(720, 830).map((floor) => {
    raiseFloors(run, [floor]);
    if (floorsHold(run)) expect(criticalResult(run).cells).toEqual(expected);
    return floorsHold(run);
  });
  expect([verdicts[0], verdicts.at(-1)]).toEqual([true, false]);
  expect(() => criticalResult(run)).toThrow(/kept only the upper tail/);
});

/** A bin near the value 3.5, far above the 95 % point. */
const TOO_HIGH = [64_000];

test.each([{ paths: 5000 }, { paths: undefined, precision: 0.008 }])(
  "floors that prove too high are lowered, and the run is done again: %j",
  async (options) => {
    const run = { ...runOf(options), floors: TOO_HIGH };
    const notices: string[] = [];
    const cells = await cellsOf(run, { ...options, onNotice: (notice) => notices.push(notice) });
    expect(notices).toEqual([expect.stringMatching(/again/)]);
    expect(run.floors).toEqual([0]);
    expect(run.contributions).toEqual([{ backend: "cpu", adapter: null, paths: run.paths }]);
    expect(cells).toEqual(await cellsOf(withoutFloors(runOf(options)), options));
  },
);

test("a run to a precision takes floors once it is long, and stops where one without them does", async () => {
  const options = { paths: undefined, precision: 0.004 };
  const [run, plain] = [runOf(options), withoutFloors(runOf(options))];
  expect(await cellsOf(run, options)).toEqual(await cellsOf(plain, options));
  expect(run.floors?.[0]).toBeGreaterThan(0);
  expect(run.paths).toBe(plain.paths);
});

test("shards agree on their floors, however few paths each has", async () => {
  const shards = await Promise.all([1, 2, 9999].map((index) => shardOf(runOf(), index, 10_000)));
  const floors = await planFloors(nodePlatform, runOf());
  expect(shards.map(({ run }) => run.floors)).toEqual([floors, floors, floors]);
});

test("shards with different floors, or with floors too high, merge into the plain run's cells", async () => {
  const expected = await cellsOf(withoutFloors(runOf()));
  for (const floors of [[0], TOO_HIGH]) {
    const shards = [await shardOf(runOf(), 1, 2), await shardOf({ ...runOf(), floors }, 2, 2)];
    expect(await cellsOf(merged(shards))).toEqual(expected);
    expect(await cellsOf(merged(shards.reverse()))).toEqual(expected);
  }
});

test.each([1000, 40_000])("a run of %d paths extends to the cells of one without floors", async (paths) => {
  const run = runOf({ paths });
  await cellsOf(run);
  const longer = resumed({ name: "run", run }, runOf({ paths: 90_000 }));
  expect(await cellsOf(longer)).toEqual(await cellsOf(withoutFloors(runOf({ paths: 90_000 }))));
  expect(longer.floors?.[0]).toBeGreaterThan(0);
});

test("a shard of version 1 merges with one of version 2, and extends beside it", async () => {
  const shards = ["critical-shard-v1.json", "critical-shard-v2.json"].map((name) => ({
    name,
    run: decodeRun(readFileSync(new URL(`../../fixtures/${name}`, import.meta.url), "utf8"), name),
  }));
  const { job, alphas: alpha } = shards[0].run.task as CriticalTask;
  const request = {
    functional: job.functionals,
    gamma: job.gammas,
    alpha,
    method: "scan",
    grid: 20_000,
  } as const;
  expect(shards.map(({ run }) => run.floors === null)).toEqual([true, false]);
  expect(await cellsOf(merged(shards))).toEqual(
    await cellsOf(withoutFloors(runOf({ ...request, paths: 400 }))),
  );

  const longer = runOf({ ...request, paths: 1001 });
  for (const shard of shards) {
    shard.run = resumed(shard, { ...longer, shard: shard.run.shard });
    await simulate(nodePlatform, shard.run, () => ({ cells: [] }), { backend: "cpu" });
  }
  expect(await cellsOf(merged(shards))).toEqual(await cellsOf(withoutFloors(longer)));
});
