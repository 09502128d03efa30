import fc from "fast-check";
import { expect, test } from "vitest";
import { binOf, binsUpTo, upperEdge } from "../../src/engine/jobs/histogram.ts";
import { intervalRanks, proportion, upperQuantile, upperTail } from "../../src/thresholds/quantiles.ts";

function distributionOf(values: number[], bins = binsUpTo(4)) {
  const counts = new Float64Array(bins);
  for (const value of values) counts[binOf(value, bins)]++;
  return { counts, paths: values.length, unit: 1 };
}

test("the middle of a value's bin is within 1e-4 of it, from 0.025 to the heaviest tail", () => {
  fc.assert(
    fc.property(fc.double({ min: Math.log(0.025), max: Math.log(2 ** 35), noNaN: true }), (log) => {
      const value = Math.exp(log);
      const bin = binOf(value, binsUpTo(36));
      expect(Math.abs((upperEdge(bin - 1) + upperEdge(bin)) / 2 / value - 1)).toBeLessThan(1e-4);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("quantiles and intervals are the order statistics of the values", () => {
  const values = fc.uniqueArray(fc.integer({ min: 100, max: 5000 }), { minLength: 300, maxLength: 600 });
  fc.assert(
    fc.property(values, fc.constantFrom(0.04, 0.25, 0.5, 0.9), (whole, alpha) => {
      const sorted = whole.map((value) => value / 1000).sort((a, b) => a - b);
      const { value, interval } = upperQuantile(distributionOf(sorted), alpha);
      const ranks = [
        Math.floor(sorted.length * (1 - alpha) + 1e-9) + 1,
        ...intervalRanks(sorted.length, alpha),
      ];
      for (const [n, ours] of [value, ...interval].entries())
        expect(Math.abs(ours / sorted[ranks[n] - 1] - 1)).toBeLessThan(1e-4);
    }),
    { seed: 2, numRuns: 50 },
  );
});

test("the interval's ranks cover with probability 0.95 or a little more, by the binomial distribution", () => {
  fc.assert(
    fc.property(
      fc.constantFrom(0.001, 0.01, 0.05, 0.25, 0.5, 0.9),
      fc.integer({ min: 10, max: 400 }),
      (alpha, tail) => {
        const paths = Math.ceil(tail / Math.min(alpha, 1 - alpha));
        const [low, high] = intervalRanks(paths, alpha);
        // The interval covers when the number of values below the quantile is from `low` to `high` − 1.
        let [coverage, logChance] = [0, paths * Math.log(alpha)];
        for (let below = 0; below < high; below++) {
          if (below >= low) coverage += Math.exp(logChance);
          logChance += Math.log(((paths - below) / (below + 1)) * ((1 - alpha) / alpha));
        }
        expect(coverage).toBeGreaterThanOrEqual(0.95);
        expect(coverage).toBeLessThan(0.99);
      },
    ),
    { seed: 3, numRuns: 100 },
  );
});

test.each([0.05, 0.5, 0.9])("the standard error at α = %d is √(α(1 − α)/n) over the density", (alpha) => {
  const paths = 20_000;
  // Evenly spread from 1 to 3, so the density is ½.
  const distribution = distributionOf(Array.from({ length: paths }, (_, rank) => 1 + (2 * rank) / paths));
  const exact = 2 * Math.sqrt((alpha * (1 - alpha)) / paths);
  expect(upperQuantile(distribution, alpha).standardError / exact).toBeCloseTo(1, 1);
});

test("within a bin, a p-value falls evenly as the statistic rises", () => {
  const bin = binOf(1.5, binsUpTo(4));
  const distribution = distributionOf([...Array(60).fill(1), ...Array(40).fill(1.5)]);
  const at = (part: number) => upperEdge(bin - 1) + part * (upperEdge(bin) - upperEdge(bin - 1));
  expect([0.25, 0.75].map((part) => upperTail(distribution, at(part)).value)).toEqual([0.3, 0.1]);
});

test("an atom at 0 gives a quantile of exactly 0", () => {
  expect(upperQuantile(distributionOf([...Array(80).fill(0), ...Array(20).fill(1)]), 0.5).value).toBe(0);
});

test("a quantile beyond the histogram is an error, and a p-value there a bound", () => {
  const distribution = distributionOf([...Array(80).fill(1), ...Array(20).fill(1e6)]);
  expect(() => upperQuantile(distribution, 0.1)).toThrow(/beyond the histogram/);
  expect(upperTail(distribution, 1e9)).toMatchObject({
    bound: "below",
    value: proportion(20, 100).interval[1],
  });
});

test("a p-value is the share of values at least as large, and never 0", () => {
  const distribution = distributionOf(Array.from({ length: 1000 }, (_, index) => (index + 1) / 500));
  expect(upperTail(distribution, 1.501)).toMatchObject({ value: 0.25, bound: null });
  expect(upperTail(distribution, 0).value).toBe(1);
  expect(upperTail(distribution, 1e-300).value).toBe(1);
  for (const statistic of [2.1, 1e300])
    expect(upperTail(distribution, statistic)).toMatchObject({ value: 0.003, bound: "below" });
});

test("Wilson's interval matches R's prop.test(15, 200, correct = FALSE)", () => {
  expect(proportion(15, 200).interval).toEqual([
    expect.closeTo(0.0459749172, 7),
    expect.closeTo(0.1200436102, 7),
  ]);
});
