import betaincinv from "@stdlib/math-base-special-betaincinv";
import gammaincinv from "@stdlib/math-base-special-gammaincinv";
import { normalTail } from "./normal.ts";

// Other distributions are drawn as an increasing function of a normal score z. That takes one draw, where
// rejection would take any number, and lets the kernels read every distribution from one kind of table.

export type ScoreTransform = (score: number) => number;

/** σ/σ̂ = √(ν/χ²) for a variance estimated with ν degrees of freedom. */
export function sigmaRatio(degreesOfFreedom: number): ScoreTransform {
  return (score) =>
    Math.sqrt(
      degreesOfFreedom / 2 / gammaincinv(normalTail(Math.abs(score)), degreesOfFreedom / 2, score < 0),
    );
}

/** Student's t, scaled to variance 1. */
export function standardisedStudent(degreesOfFreedom: number): ScoreTransform {
  return (score) => {
    const share = betaincinv(2 * normalTail(Math.abs(score)), degreesOfFreedom / 2, 0.5, false);
    return Math.sign(score) * Math.sqrt((degreesOfFreedom - 2) * (1 / share - 1));
  };
}

/** 1/B for B ~ Beta(a, b). */
export function inverseBeta(a: number, b: number): ScoreTransform {
  return (score) => 1 / betaincinv(normalTail(Math.abs(score)), a, b, score < 0);
}

// Both constants are repeated in the kernels' `variates` files.
const SCORE_LIMIT = 7;
const KNOTS_PER_UNIT = 256;

/** The transform at evenly spaced scores, for linear interpolation. */
export function tabulate(transform: ScoreTransform): number[] {
  return Array.from({ length: 2 * SCORE_LIMIT * KNOTS_PER_UNIT + 1 }, (_, knot) =>
    transform(knot / KNOTS_PER_UNIT - SCORE_LIMIT),
  );
}
