import fc from "fast-check";
import { expect, test } from "vitest";
import { pathValues } from "../../../src/engine/backends/reference/functionals.ts";
import { buildSchedule } from "../../../src/engine/jobs/schedule.ts";
import { FUNCTIONALS } from "../../../src/model/functionals.ts";
import { normals } from "../../../src/random/streams.ts";
import { type CriticalOptions, criticalRun } from "../../../src/thresholds/requests.ts";

function valuesOf(options: Partial<CriticalOptions> & Pick<CriticalOptions, "gamma">, path: number) {
  const { job } = criticalRun({ functional: FUNCTIONALS, alpha: 0.05, ...options }).task;
  return pathValues(job, buildSchedule(job), path);
}

/** The five functionals as the paper writes them: a supremum over t of a supremum over s. */
function literally(times: number[], seed: number, path: number, gamma: number) {
  const draws = normals({ seed, path, stream: 0 });
  const w = [0];
  for (let k = 1; k < times.length; k++)
    w.push(w[k - 1] + Math.sqrt(times[k] - times[k - 1]) * draws.next().value);
  const sup = (distance: (t: number, s: number) => number) =>
    Math.max(
      0,
      ...times.flatMap((time, t) =>
        t === 0 ? [] : times.slice(0, t + 1).map((_, s) => distance(t, s) / time ** gamma),
      ),
    );
  const page = (t: number, s: number) => (s === t ? 0 : w[t] - ((1 - times[t]) / (1 - times[s])) * w[s]);
  return [
    sup(page),
    sup((t, s) => Math.abs(page(t, s))),
    sup((t) => w[t]),
    sup((t) => Math.abs(w[t])),
    sup((t, s) => Math.abs(w[t] - w[s])),
  ];
}

const gamma = fc.double({ min: 0, max: 0.498, noNaN: true });
const size = fc.integer({ min: 1, max: 60 });

test("the reference equals the literal double supremum on a grid and in a finite sample", () => {
  fc.assert(
    fc.property(size, fc.option(size), gamma, fc.nat(), fc.nat(), (points, train, gamma, seed, path) => {
      const setting = train === null ? { grid: points } : { train, horizon: points, knownSigma: true };
      const times = Array.from({ length: points + 1 }, (_, k) => k / (train === null ? points : train + k));
      const [ours] = valuesOf({ ...setting, gamma, seed, method: "scan" }, path);
      for (const [n, value] of literally(times, seed, path, gamma).entries())
        expect(ours[n]).toBeCloseTo(value, 10);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("on every path page is at least cusum and page-one-sided, and each grows with γ", () => {
  const settings = [{ method: "scan", grid: 300 }, {}, { limit: true }, { train: 20 }] as const;
  fc.assert(
    fc.property(fc.constantFrom(...settings), fc.nat(), (setting, path) => {
      const byGamma = valuesOf({ ...setting, gamma: [0, 0.2, 0.45] }, path);
      for (const [index, values] of byGamma.entries()) {
        const [pageOneSided, page, cusumOneSided, cusum, range] = values;
        expect(page).toBeGreaterThanOrEqual(Math.max(cusum, pageOneSided));
        expect(Math.min(cusum, pageOneSided)).toBeGreaterThanOrEqual(cusumOneSided);
        expect(range).toBeGreaterThanOrEqual(cusum);
        // The raised chord passes t^γ by a hair at the ends of a segment.
        for (const [n, value] of values.entries())
          expect(value * 1.001).toBeGreaterThanOrEqual(byGamma[index - 1]?.[n] ?? 0);
      }
    }),
    { seed: 2, numRuns: 200 },
  );
});

test("a schedule's knots rise from its last single point to the end of the setting", () => {
  const large = fc.integer({ min: 1025, max: 1e9 });
  const setting = fc.oneof(
    fc.record({ grid: large }),
    fc.record({ train: fc.integer({ min: 2, max: 1e9 }), horizon: fc.option(large, { nil: undefined }) }),
    fc.record({ limit: fc.constant(true), horizonRatio: fc.double({ min: 1e-9, max: 1e9, noNaN: true }) }),
  );
  fc.assert(
    fc.property(setting, gamma, (options, gamma) => {
      const schedule = buildSchedule(
        criticalRun({ ...options, functional: "page", gamma, alpha: 0.05 }).task.job,
      );
      const times = schedule.knots.map((knot) => knot.time);
      expect([times[0], times.at(-1)]).toEqual([schedule.at(schedule.points).time, schedule.endTime]);
      expect(times.every((time, index) => index === 0 || time > times[index - 1])).toBe(true);
    }),
    { seed: 3, numRuns: 300 },
  );
});
