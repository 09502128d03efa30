import fc from "fast-check";
import { expect, test } from "vitest";
import { exactCriticalValue, exactPValue, InputError } from "../../src/index.ts";
import { SOLVED_FUNCTIONALS } from "../../src/model/closed-forms.ts";
import { type ScoreTransform, tabulate } from "../../src/random/knots.ts";
import { inverseBeta, standardisedStudent } from "../../src/random/scores.ts";
import { sigmaRatio } from "../../src/random/sigma-ratio.ts";

test("the closed forms give the known critical values", () => {
  const at = (functional: (typeof SOLVED_FUNCTIONALS)[number], alphas: number[]) =>
    alphas.map((alpha) => exactCriticalValue(functional, alpha).toFixed(4));
  // Fremdt, section 4.
  expect(at("cusum", [0.01, 0.025, 0.05, 0.1, 0.25])).toEqual([
    "2.8070",
    "2.4977",
    "2.2414",
    "1.9600",
    "1.5341",
  ]);
  // Feller's distribution of the range.
  expect(at("range", [0.1, 0.05, 0.01])).toEqual(["2.2412", "2.4977", "3.0233"]);
  // R: qnorm(1 - alpha / 2).
  expect(at("cusum-one-sided", [0.05, 1e-12])).toEqual(["1.9600", "7.1305"]);
});

test("the two series for cusum meet, and a horizon scales by √t", () => {
  expect(exactPValue("cusum", 2 - 1e-12)).toBeCloseTo(exactPValue("cusum", 2), 11);
  expect(exactCriticalValue("range", 0.05, 1 / 3)).toBeCloseTo(exactCriticalValue("range", 0.05) / 2, 12);
});

test("a p-value undoes a critical value", () => {
  const alpha = fc.double({ min: 1e-12, max: 0.999, noNaN: true });
  fc.assert(
    fc.property(fc.constantFrom(...SOLVED_FUNCTIONALS), alpha, (functional, alpha) => {
      expect(exactPValue(functional, exactCriticalValue(functional, alpha)) / alpha).toBeCloseTo(1, 9);
    }),
    { seed: 1 },
  );
});

test("a functional with no closed form is refused", () => {
  expect(() => exactPValue("page" as "cusum", 2)).toThrow(InputError);
});

function expectTransform(transform: ScoreTransform, expected: number[]) {
  for (const [n, score] of [-6, 0.3, 6].entries()) expect(transform(score) / expected[n]).toBeCloseTo(1, 7);
  const table = tabulate(transform);
  expect(
    table.every((value, knot) => Number.isFinite(value) && (knot === 0 || value >= table[knot - 1])),
  ).toBe(true);
}

// The expected values below are R's qchisq, qt and qbeta at the scores −6, 0.3 and 6.

test.each([
  [1, 0.163624209165054, 2.00476097439488, 808731555.494372],
  [3, 0.25857590676198, 1.29592014237371, 1118.89217008719],
  [99, 0.689986900229657, 1.02522038704714, 1.65121975854026],
  [1e6, 0.995772643527906, 1.00021250300332, 1.00425802342646],
  [1e9, 0.999865851253126, 1.00000670857477, 1.00013417941354],
])("σ/σ̂ with %d degrees of freedom", (degreesOfFreedom, ...expected) =>
  expectTransform(sigmaRatio(degreesOfFreedom), expected),
);

test.each([
  [2.5, -1569.04106791389, 0.149504744417057, 1569.04106791389],
  [5, -76.8437811225065, 0.245412015656771, 76.8437811225065],
  [10000, -6.00495382898497, 0.2999781728223, 6.00495382898497],
])("Student's t(%d)", (degreesOfFreedom, ...expected) =>
  expectTransform(standardisedStudent(degreesOfFreedom), expected),
);

test.each([
  [3, 1, 1.00000000032886, 1.37809338581204, 1004.51118256131],
  [20, 6, 1.00427759789866, 1.33179490524769, 4.58472489917862],
  [99000, 3, 1.00000001828041, 1.00003221788842, 1.0002695976511],
])("1/Beta(%d, %d)", (a, b, ...expected) => expectTransform(inverseBeta(a, b), expected));
