// Other distributions are drawn as an increasing function of a normal score z. That takes one draw, where
// rejection would take any number, and lets the kernels read every distribution from one kind of table.

export type ScoreTransform = (score: number) => number;

// No normal of the generator is larger than 6.66. Both constants are repeated in `shaders/scores.wgsl`
// and in `engine/backends/cpu/assembly/variates.ts`.
const SCORE_LIMIT = 7;
export const KNOTS_PER_UNIT = 256;

/** The transform at evenly spaced scores, for linear interpolation. */
export function tabulate(transform: ScoreTransform): number[] {
  return Array.from({ length: 2 * SCORE_LIMIT * KNOTS_PER_UNIT + 1 }, (_, knot) =>
    transform(knot / KNOTS_PER_UNIT - SCORE_LIMIT),
  );
}

/** A quick stand-in for the transform: linear between the knots of `tabulate`, as in the kernels. */
export function interpolated(transform: ScoreTransform): ScoreTransform {
  const knots = Float64Array.from(tabulate(transform));
  return (score) => {
    const place = KNOTS_PER_UNIT * score + SCORE_LIMIT * KNOTS_PER_UNIT;
    const knot = Math.floor(place);
    return knots[knot] + (place - knot) * (knots[knot + 1] - knots[knot]);
  };
}
