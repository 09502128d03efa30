import { checkAlpha, checkChoice, checkFinite, checkPositive } from "../base/checks.ts";
import { normalTail } from "../random/normal.ts";
import { endOfHorizon } from "./clock.ts";

export const SOLVED_FUNCTIONALS = ["cusum-one-sided", "cusum", "range"] as const;

/** A functional whose limit distribution at γ = 0 has a formula. */
export type SolvedFunctional = (typeof SOLVED_FUNCTIONALS)[number];

/** term(0) − term(1) + term(2) − …, for terms that end up negligible. */
function alternatingSum(term: (index: number) => number): number {
  let sum = 0;
  for (let index = 0; ; index++) {
    const next = sum + (index % 2 === 0 ? term(index) : -term(index));
    if (next === sum) return sum;
    sum = next;
  }
}

/** P(functional > x) over the whole unit interval, for x > 0. */
const TAILS: Record<SolvedFunctional, (x: number) => number> = {
  // The reflection principle.
  "cusum-one-sided": (x) => 2 * normalTail(x),
  // The series in Fremdt's section 4 converges fast for small x. Its dual, by
  // reflections, keeps small tails exact.
  cusum: (x) =>
    x < 2
      ? 1 -
        (4 / Math.PI) *
          alternatingSum((k) => Math.exp(-((Math.PI * (2 * k + 1)) ** 2) / (8 * x * x)) / (2 * k + 1))
      : 4 * alternatingSum((k) => normalTail((2 * k + 1) * x)),
  // Feller (1951). Below 0.3 the tail is 1 to double precision.
  range: (x) => (x < 0.3 ? 1 : Math.min(8 * alternatingSum((k) => (k + 1) * normalTail((k + 1) * x)), 1)),
};

/** Stopping at time t scales all three functionals by √t. */
function horizonScale(horizonRatio: number | undefined): number {
  return horizonRatio === undefined
    ? 1
    : Math.sqrt(endOfHorizon(checkPositive("horizonRatio", horizonRatio)).time);
}

/**
 * The exact p-value of a statistic in the limit at γ = 0, with no simulation.
 *
 * @param horizonRatio Monitoring ends after this multiple of the training length; open-ended if absent.
 * @throws {InputError} For a functional with no closed form.
 * @example
 * exactPValue("cusum", 2.2414); // 0.0500
 */
export function exactPValue(functional: SolvedFunctional, statistic: number, horizonRatio?: number): number {
  const tail = TAILS[checkChoice("functional", functional, SOLVED_FUNCTIONALS)];
  const x = checkFinite("statistic", statistic) / horizonScale(horizonRatio);
  return x <= 0 ? 1 : tail(x);
}

/**
 * The exact critical value in the limit at γ = 0: the inverse of {@link exactPValue}.
 *
 * @throws {InputError} For a functional with no closed form, or an α outside (0, 1).
 * @example
 * exactCriticalValue("range", 0.05); // 2.4977
 */
export function exactCriticalValue(
  functional: SolvedFunctional,
  alpha: number,
  horizonRatio?: number,
): number {
  checkAlpha(alpha);
  let [low, high] = [0, 40];
  for (let halving = 0; halving < 64; halving++) {
    const middle = (low + high) / 2;
    if (exactPValue(functional, middle) > alpha) low = middle;
    else high = middle;
  }
  return high * horizonScale(horizonRatio);
}
