import erfc from "@stdlib/math-base-special-erfc";

/** P(Z > x) for a standard normal Z, accurate far into the tail. */
export function normalTail(x: number): number {
  return erfc(x / Math.SQRT2) / 2;
}
