import { expect, test } from "vitest";
import { pathValues } from "../../../src/engine/backends/reference/functionals.ts";
import { upperEdge } from "../../../src/engine/jobs/histogram.ts";
import { buildSchedule } from "../../../src/engine/jobs/schedule.ts";
import { FUNCTIONALS } from "../../../src/model/functionals.ts";
import { type CriticalOptions, criticalRun } from "../../../src/thresholds/requests.ts";
import { binsOf, casesFor, onEachBackend, singly, upTo } from "../../support/backends.ts";

const ALL = { functional: FUNCTIONALS, gamma: [0, 0.25, 0.49], alpha: 0.05, seed: 11 };
const jobOf = (options: Partial<CriticalOptions>) => criticalRun({ ...ALL, ...options }).task.job;

const CASES: [string, Partial<CriticalOptions>, number[]][] = [
  ["scan, grid 100,000", { method: "scan" }, [0, 1, 2]],
  ["scan, grid 1e6", { method: "scan", grid: 1e6, functional: "page", gamma: 0.45 }, [0]],
  ["scan, grid 3,001", { method: "scan", grid: 3001 }, upTo(12)],
  ["scan, grid 1", { method: "scan", grid: 1 }, upTo(8)],
  [
    "scan, finite sample",
    { method: "scan", train: 7, horizon: 1003, parameters: 3, drawSigma: true },
    upTo(12),
  ],
  [
    "scan, one side only",
    { method: "scan", grid: 500, functional: ["cusum-one-sided", "page-one-sided"] },
    upTo(8),
  ],
  ["bridge, grid 100,000", {}, upTo(40)],
  ["bridge, fine", { alpha: 0.9, functional: "range" }, upTo(10)],
  ["bridge, limit near γ = ½", { limit: true, gamma: [0.1, 0.495, 0.498], functional: "page" }, upTo(8)],
  ["bridge, short horizon", { limit: true, horizonRatio: 1e-6 }, upTo(8)],
  ["bridge, open-ended sample", { train: 30, drawSigma: true }, upTo(20)],
  ["bridge, γ = ½", { train: 30, horizon: 5000, gamma: 0.5, sampling: "plain" }, upTo(8)],
  ["scan, a formula", { method: "scan", grid: 500, gamma: undefined, boundary: "2 + x" }, upTo(8)],
  ["bridge, a formula", { limit: true, gamma: undefined, boundary: "x^0.3 + x^2" }, upTo(8)],
  ["bridge, several passes of γ", { gamma: upTo(12).map((n) => n / 25) }, upTo(5)],
  ["paths beyond 2³²", { seed: 2 ** 53 - 1 }, [2 ** 32 - 1, 2 ** 32, 2 ** 45 + 3]],
];

onEachBackend((backend) => {
  test.each(casesFor(backend, CASES))(
    "each path agrees with the reference to 1e-3: %s",
    async (_, options, paths) => {
      const job = jobOf(options);
      const schedule = buildSchedule(job);
      for (const [index, histograms] of (await binsOf(backend, job, singly(paths))).entries()) {
        const expected = pathValues(job, schedule, paths[index]).flatMap((values, n) =>
          values.map((value) => value / schedule.shapes[n].unit),
        );
        expect(histograms.map((bins) => bins.length)).toEqual(expected.map(() => 1));
        for (const [n, [bin]] of histograms.entries())
          expect(Math.abs(upperEdge(bin) - expected[n])).toBeLessThan(1e-3);
      }
    },
  );

  test.each(["scan", "bridge"] as const)(
    "%s: batch size and stride do not change the counts",
    async (method) => {
      const job = jobOf({ method, grid: 3001, functional: ["page", "cusum-one-sided"] });
      const [whole, ...parts] = await binsOf(backend, job, [
        { first: 0, stride: 1, paths: 5003 },
        { first: 0, stride: 1, paths: 1 },
        { first: 1, stride: 2, paths: 2501 },
        { first: 2, stride: 2, paths: 67 },
        { first: 136, stride: 2, paths: 2434 },
      ]);
      expect(whole[0]).toHaveLength(5003);
      expect(whole.map((_, n) => parts.flatMap((part) => part[n]).sort((a, b) => a - b))).toEqual(whole);
    },
  );

  test("a batch carries over 2³² into paths that are new", async () => {
    const job = jobOf({ functional: "page", gamma: 0 });
    const batches = [2 ** 32 - 50, 2 ** 32, 0].map((first) => ({ first, stride: 1, paths: 50 }));
    const [[before], [after], [low], [across]] = await binsOf(backend, job, [
      ...batches,
      { ...batches[0], paths: 100 },
    ]);
    expect(across).toEqual([...before, ...after].sort((a, b) => a - b));
    expect(after.filter((bin) => low.includes(bin)).length).toBeLessThan(3);
  });

  test("a stride too wide for one dispatch gives the same paths", async () => {
    const job = jobOf({ functional: "page", gamma: 0 });
    const stride = 2 ** 30 + 1;
    const [[together], ...alone] = await binsOf(backend, job, [
      { first: 5, stride, paths: 9 },
      ...singly(upTo(9).map((n) => 5 + n * stride)),
    ]);
    expect(together).toEqual(alone.flat(2).sort((a, b) => a - b));
  });
});
