import { stirlingError } from "./chi-squared.ts";
import { KNOTS_PER_UNIT, type ScoreTransform } from "./knots.ts";

/** The normal tail beyond this score is 10⁻¹² of that beyond the generator's largest normal. */
const FIRST_SCORE = 10;

/**
 * σ/σ̂ = √(ν/χ²) for a variance estimated with ν degrees of freedom, to about ten digits.
 *
 * y = log(χ²/ν) has the density f(y) ∝ exp(−a (e^y − 1 − y)), with a = ν/2. Its quantile at the score
 * z solves |dy/dz| = φ(z)/f(y), which is followed from each far tail to the median. The two tail
 * probabilities differ by a constant on the way, so a rough start, out where both are tiny, leaves no trace.
 *
 * The inverse incomplete gamma function of stdlib 0.2 would not do: from about ν = 2,000 on it is
 * off by up to 0.3 %, and loading it takes a thread longer than starting does.
 */
export function sigmaRatio(degreesOfFreedom: number): ScoreTransform {
  const a = degreesOfFreedom / 2;
  const deviance = (y: number): number => a * (Math.expm1(y) - y);
  const constant = Math.exp(stirlingError(a)) / Math.sqrt(a);
  // σ/σ̂ rises with the score, so χ² falls.
  const slope = (z: number, y: number): number => -constant * Math.exp(deviance(y) - (z * z) / 2);

  /** The classical Runge–Kutta step, from z to z + h. */
  function step(z: number, y: number, h: number): number {
    const k1 = slope(z, y);
    const k2 = slope(z + h / 2, y + (h / 2) * k1);
    const k3 = slope(z + h / 2, y + (h / 2) * k2);
    return y + (h / 6) * (k1 + 2 * k2 + 2 * k3 + slope(z + h, y + h * k3));
  }

  const middle = FIRST_SCORE * KNOTS_PER_UNIT;
  const knots = new Float64Array(2 * middle + 1);
  for (const sign of [-1, 1]) {
    // Newton's method, from outside on a convex function, finds where the densities' exponents agree.
    let y = -sign;
    while (deviance(y) < FIRST_SCORE ** 2 / 2) y *= 2;
    for (let turn = 0; turn < 50; turn++) y -= (deviance(y) - FIRST_SCORE ** 2 / 2) / (a * Math.expm1(y));
    for (let knot = sign * middle; knot !== 0; knot -= sign) {
      y = step(knot / KNOTS_PER_UNIT, y, -sign / KNOTS_PER_UNIT);
      knots[middle + knot - sign] = y;
    }
  }

  return (score) => {
    const knot = Math.round(score * KNOTS_PER_UNIT);
    const rest = score - knot / KNOTS_PER_UNIT;
    const y = knots[middle + knot];
    return Math.exp(-(rest === 0 ? y : step(score - rest, y, rest)) / 2);
  };
}
