import fc from "fast-check";
import { expect, test } from "vitest";
import { upperEdge } from "../../../src/engine/jobs/histogram.ts";
import { countBlocks, multiscaleSchedule } from "../../../src/engine/jobs/multiscale-schedule.ts";
import { normals, STREAMS } from "../../../src/random/streams.ts";
import { binsOf, onEachBackend, singly, upTo } from "../../support/backends.ts";
import { isQuick } from "../../support/needs.ts";

const jobOf = (train: number, horizon: number | null, method = "bridge", tilt?: number) =>
  ({
    kind: "multiscale",
    seed: 3,
    method,
    ...(tilt && { tilt }),
    functionals: ["multiscale"],
    setting: { kind: "sample", train, horizon, parameters: 1, knownSigma: true },
  }) as const;

/** The largest standardised difference between a window's mean and that of all rows before it: up, and either way. */
function naivePeaks(train: number, horizon: number, path: number) {
  const draws = normals({ seed: 3, path, stream: STREAMS.POINT_STREAM });
  const [, , mean] = normals({ seed: 3, path, stream: STREAMS.EXTREME_STREAM });
  const rows = [
    ...Array(train).fill(mean / Math.sqrt(train)),
    ...upTo(horizon).map(() => draws.next().value),
  ];
  const meanOf = (from: number, to: number) => rows.slice(from, to).reduce((a, b) => a + b) / (to - from);
  const values = [0];
  for (let n = train + 1; n <= rows.length; n++) {
    for (let l = 1; l <= n - train; l++) {
      const block = Math.max(2 ** Math.floor(Math.log2(l / 4)), 1);
      if (l % block !== 0 || (n - train) % block !== 0) continue;
      const z = (meanOf(n - l, n) - meanOf(0, n - l)) / Math.sqrt(1 / l + 1 / (n - l));
      values.push(z / Math.sqrt(1 + Math.log(n / l) / 2 + Math.log(n / train) / 4));
    }
  }
  return [Math.max(...values), Math.max(...values.map(Math.abs))];
}

async function expectDefinition(backend, train: number, horizon: number) {
  for (const [path, histograms] of (
    await binsOf(backend, jobOf(train, horizon), singly(upTo(6)))
  ).entries()) {
    const expected = naivePeaks(train, horizon, path);
    for (const side of [0, 1]) expect(upperEdge(histograms[side][0])).toBeCloseTo(expected[side], 3);
  }
}

const SMALL = [
  [2, 1],
  [5, 11],
  [30, 515],
];

test.each(SMALL)("the reference is the definition: m = %d, %d rows", (train, horizon) =>
  expectDefinition("reference", train, horizon),
);

onEachBackend((backend) => {
  // Each design compiles its own shader, which takes a software adapter seconds.
  const slow = test.skipIf(backend === "gpu" && isQuick);

  slow.each(SMALL.slice(2))("each path is the definition: m = %d, %d rows", (train, horizon) =>
    expectDefinition(backend, train, horizon),
  );

  slow.each([
    [25, null, "bridge"],
    ...(backend === "cpu"
      ? [
          [1000, 7777, "bridge"],
          [1e9, 1500, "bridge"],
          [10, 5000, "scan"],
        ]
      : []),
  ])("paths agree with the reference: m = %d, horizon %s, %s", async (train, horizon, method) => {
    const batch = [{ first: 2 ** 32 - 20, stride: 3, paths: 21 }];
    const job = jobOf(train, horizon, method);
    const [[ours], [theirs]] = [await binsOf(backend, job, batch), await binsOf("reference", job, batch)];
    expect(ours.flat()).toHaveLength(42);
    for (const [at, bin] of ours.flat().entries()) expect(Math.abs(bin - theirs.flat()[at])).toBeLessThan(2);
  });

  test.each(
    [
      [3, 700, 5],
      [300, null, 3],
    ].slice(backend === "cpu" ? 0 : 1),
  )(
    "pushed paths have the reference's levels and weights: m = %d, horizon %s",
    async (train, horizon, tilt) => {
      const batch = [{ first: 7, stride: 1, paths: 60 }];
      const job = jobOf(train, horizon, "bridge", tilt);
      const [[ours], [theirs]] = [await binsOf(backend, job, batch), await binsOf("reference", job, batch)];
      expect(ours).toEqual(theirs);
    },
  );
});

test("a schedule covers every row once, in whole blocks that double, and is short", () => {
  const count = fc.double({ min: 0, max: 9, noNaN: true }).map((power) => Math.round(10 ** power));
  fc.assert(
    fc.property(count, count, (train, horizon) => {
      const schedule = multiscaleSchedule(jobOf(train, horizon));
      const all = [...schedule.drawn, ...schedule.rest];
      expect([0, ...all.map(({ to }) => to)]).toEqual([...all.map(({ from }) => from), horizon]);
      for (const [index, { from, to, block }] of schedule.drawn.entries()) {
        expect([from % block, to % block, to > from]).toEqual([0, 0, true]);
        expect(block).toBe(schedule.drawn[0].block * 2 ** index);
      }
      expect(countBlocks(schedule)).toBeLessThanOrEqual(1024);
    }),
    { seed: 1, numRuns: 300 },
  );
});
