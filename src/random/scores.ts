import betaincinv from "@stdlib/math-base-special-betaincinv";
import type { ScoreTransform } from "./knots.ts";
import { normalTail } from "./normal.ts";

/** Student's t, scaled to variance 1. ν/(ν + t²) has the distribution Beta(ν/2, ½). */
export function standardisedStudent(degreesOfFreedom: number): ScoreTransform {
  return (score) => {
    const beta = betaincinv(2 * normalTail(Math.abs(score)), degreesOfFreedom / 2, 0.5, false);
    return Math.sign(score) * Math.sqrt((degreesOfFreedom - 2) * (1 / beta - 1));
  };
}

/** 1/B for B ~ Beta(a, b). */
export function inverseBeta(a: number, b: number): ScoreTransform {
  return (score) => 1 / betaincinv(normalTail(Math.abs(score)), a, b, score < 0);
}
