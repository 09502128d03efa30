// From counts of stopping times to a study's figures, against the same figures worked out run by run.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { countsLength, histogramsOf } from "../../src/engine/jobs/layout.ts";
import { startRun } from "../../src/engine/runs/run.ts";
import { words } from "../../src/random/streams.ts";
import { summariseDelays } from "../../src/study/delays.ts";
import { planStudy } from "../../src/study/plan.ts";
import { countedCells, studyResult } from "../../src/study/results.ts";

const HORIZON = 30;

/** The one cell of a study whose runs stopped at these rows. 0 is no alarm. */
function cellOf(stops: number[], changeAt?: number) {
  const change = changeAt === undefined ? {} : { changeAt, change: [1, 0] };
  const [plan] = planStudy({
    train: 20,
    horizon: HORIZON,
    detector: "page",
    residuals: "plain",
    ...change,
  }).experiments;
  const job = { kind: "study", seed: 1, experiments: [{ ...plan, thresholds: [2] }] };
  const counts = new Float64Array(countsLength(job));
  for (const stop of stops) counts[stop]++;
  const run = startRun({ command: "study", job, paper: false, critical: "asymptotic" }, stops.length);
  const contributions = [{ backend: "cpu", adapter: null, paths: stops.length }];
  return studyResult({ ...run, counts, finished: [[0, stops.length]], contributions }).cells[0];
}

const someStops = fc.array(fc.oneof(fc.constant(0), fc.nat(HORIZON)), {
  minLength: 1,
  maxLength: 60,
  size: "max",
});

test("power and delays are those of the runs with no false alarm", () => {
  fc.assert(
    fc.property(someStops, fc.integer({ min: 1, max: HORIZON }), (stops, changeAt) => {
      const survivors = stops.filter((stop) => stop === 0 || stop >= changeAt);
      const delays = survivors.filter(Boolean).map((stop) => stop - changeAt + 1);
      const rate = stops.filter(Boolean).length / stops.length;
      expect(cellOf(stops, changeAt)).toMatchObject({
        rejectionRate: expect.closeTo(rate, 12),
        standardError: expect.closeTo(Math.sqrt((rate * (1 - rate)) / stops.length), 12),
        falseAlarmRate: expect.closeTo(1 - survivors.length / stops.length, 12),
        power: survivors.length === 0 ? null : expect.closeTo(delays.length / survivors.length, 12),
        censored: survivors.length - delays.length,
        delay: {
          min: delays.length === 0 ? null : Math.min(...delays),
          max: delays.length === 0 ? null : Math.max(...delays),
        },
      });
    }),
    { seed: 1 },
  );
});

test("with no change every alarm is false", () => {
  expect(cellOf([0, 0, 1, 7, HORIZON])).toMatchObject({
    rejectionRate: 0.6,
    falseAlarmRate: 0.6,
    power: null,
    delay: null,
  });
});

test("a run counts once for each diagnostic that fired in it, and once for any", () => {
  const plan = planStudy({
    train: 20,
    horizon: HORIZON,
    detector: "page",
    residuals: "plain",
    diagnostics: true,
  });
  const job = { kind: "study", seed: 1, ...plan, experiments: [{ ...plan.experiments[0], thresholds: [2] }] };
  const counts = new Float64Array(countsLength(job));
  const [stops, sets] = histogramsOf(job, counts);
  // Each kind alone, the first two together, the last again, and none three times.
  const fired = [1, 2, 4, 8, 16, 3, 16, 0, 0, 0];
  for (const bits of fired) sets[bits]++;
  stops[0] = fired.length;
  const run = startRun({ command: "study", job, paper: false, critical: "asymptotic" }, fired.length);
  const [{ cell }] = countedCells({ ...run, counts, finished: [[0, fired.length]] });
  expect(cell.diagnostics).toEqual({
    any: 0.7,
    autocorrelation: 0.2,
    "heavy-tails": 0.2,
    volatility: 0.1,
    drift: 0.1,
    "unstable-training": 0.2,
  });
});

describe("a quartile's standard error", () => {
  const QUARTILES = { q1: 0.25, median: 0.5, q3: 0.75 };

  test.each([0, 10_000])("is √(p(1 − p)/n) over the density, with %d runs censored", (censored) => {
    const [length, each] = [1000, 50];
    const runs = length * each + censored;
    const { standardErrors } = summariseDelays(new Float64Array(length).fill(each), censored);
    for (const [name, p] of Object.entries(QUARTILES)) {
      expect(standardErrors[name]).toBeCloseTo(Math.sqrt((p * (1 - p)) / runs) / (each / runs), 9);
    }
  });

  test("is the quartile's spread over repeated studies", () => {
    const random = words({ seed: 4, path: 0, stream: 99 });
    const studies = Array.from({ length: 400 }, () => {
      const delays = new Float64Array(5000);
      for (let run = 0; run < 500; run++)
        delays[Math.floor(-200 * Math.log((random.next().value + 0.5) / 2 ** 32))]++;
      return summariseDelays(delays, 0);
    });
    const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;
    for (const name of Object.keys(QUARTILES)) {
      const centre = mean(studies.map((study) => study[name]));
      const spread = Math.sqrt(mean(studies.map((study) => (study[name] - centre) ** 2)));
      // A standard deviation from 400 values is good to 3.5 %.
      expect(Math.abs(mean(studies.map((study) => study.standardErrors[name])) / spread - 1)).toBeLessThan(
        0.14,
      );
    }
  });
});
