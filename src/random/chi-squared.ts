import { cubeRootMoments } from "./cube-root.ts";
import { normalTail } from "./normal.ts";

/** From here on the normal cube root is right to four digits, four standard deviations out. */
const MANY_DEGREES = 20_000;

/** log Γ(a) less (a − ½) log a − a + ½ log 2π: by Stirling's series, after Γ(a + 1) = a Γ(a) for a small a. */
export function stirlingError(a: number): number {
  if (a < 40) return stirlingError(a + 1) + (a + 0.5) * Math.log1p(1 / a) - 1;
  return 1 / (12 * a) - 1 / (360 * a ** 3) + 1 / (1260 * a ** 5) - 1 / (1680 * a ** 7);
}

/**
 * P(σ̂²/σ² ≤ ratio) for a variance estimated with ν degrees of freedom: the χ² distribution function at ν × ratio.
 * Small values keep their relative accuracy. `sigma-ratio.ts` says why no library's is used.
 */
export function varianceRatioBelow(degreesOfFreedom: number): (ratio: number) => number {
  if (degreesOfFreedom > MANY_DEGREES) {
    const { mean, variance } = cubeRootMoments(degreesOfFreedom);
    return (ratio) => normalTail((mean - Math.cbrt(ratio)) / Math.sqrt(variance));
  }
  const a = degreesOfFreedom / 2;
  const constant = Math.exp(-stirlingError(a)) / Math.sqrt(2 * Math.PI * a);
  return (ratio) => {
    const deviance = a * (ratio - 1 - Math.log(ratio));
    // By Chernoff's bound, the tail beyond the ratio is below exp(−deviance).
    if (deviance > (ratio > 1 ? 30 : 700)) return ratio > 1 ? 1 : 0;
    // The series 6.5.29 of Abramowitz and Stegun, whose terms are all positive.
    let sum = 1;
    for (let n = 1, term = 1; term > 1e-12 * sum; n++) {
      term *= (a * ratio) / (a + n);
      sum += term;
    }
    return Math.min(constant * Math.exp(-deviance) * sum, 1);
  };
}
