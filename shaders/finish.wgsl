// Adds each finished path to the histograms. Twin: `src/engine/backends/cpu/assembly/finish.ts`.

var<private> nextHistogram: u32;

fn countFamily(family: u32, oneSided: bool, gamma: u32, sigmaRatio: f32) {
  if (sidesOf(family) == 0u) { return; }
  let rise = state.sides[risingSide(family)].records[gamma];
  if (oneSided) {
    countValue(nextHistogram, rise * sigmaRatio);
    nextHistogram++;
  }
  if (sidesOf(family) == 2u) {
    let fall = state.sides[risingSide(family) + 1u].records[gamma];
    countValue(nextHistogram, max(rise, fall) * sigmaRatio);
    nextHistogram++;
  }
}

@compute @workgroup_size(WORKGROUP)
fn finish(@builtin(global_invocation_id) id: vec3u) {
  if (!takePath(id.x)) { return; }
  // A driver may cut a loop short in silence. Such a path goes uncounted, which the host notices.
  if (state.stepsDone != dispatch.totalSteps) { return; }

  var sigmaRatio = 1.0;
  if (ESTIMATED_SIGMA) { sigmaRatio = transformScore(normalPair(drawWords(SCALE_STREAM, 0u).x).x); }
  for (var gamma = 0u; gamma < GAMMAS; gamma++) {
    countFamily(PAGE, PAGE_ONE_SIDED, gamma, sigmaRatio);
    countFamily(CUSUM, CUSUM_ONE_SIDED, gamma, sigmaRatio);
    countFamily(RANGE, false, gamma, sigmaRatio);
  }
}
