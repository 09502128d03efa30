// Interpolates `parameters.scores`, a table from `src/random/knots.ts`, at a normal score.
fn transformScore(score: f32) -> f32 {
  let knot = floor(score * 256.0);
  let index = u32(knot + 7.0 * 256.0);
  return mix(parameters.scores[index], parameters.scores[index + 1u], score * 256.0 - knot);
}
