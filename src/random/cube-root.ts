/** The cube root of χ²/ν is nearly normal, with this mean and variance (Wilson and Hilferty 1931). */
export function cubeRootMoments(degreesOfFreedom: number): { mean: number; variance: number } {
  const variance = 2 / (9 * degreesOfFreedom);
  return { mean: 1 - variance, variance };
}
