// Ends a dispatch of `scan` or `bridge`. Twin: `src/engine/backends/cpu/assembly/finish.ts`.

var<private> nextHistogram: u32;

// Most paths end under the floor. Only the first histogram counts them, as the proof that they finished,
// and spreads them over its bins there, since additions to one would queue up. The host makes up the others.
fn countRecord(record: f32, thread: u32) {
  let bin = binOf(record * sigmaRatio());
  let floorBin = u32(parameters.floorBins[nextHistogram]);
  if (bin > floorBin) {
    count(nextHistogram * dispatch.bins + bin);
  } else if (nextHistogram == 0u) {
    count(min(thread % 4096u, floorBin));
  }
  nextHistogram++;
}

fn countFamily(family: u32, oneSided: bool, gamma: u32, thread: u32) {
  if (sidesOf(family) == 0u) { return; }
  let rise = state.sides[risingSide(family)].records[gamma];
  if (oneSided) { countRecord(rise, thread); }
  if (sidesOf(family) == 2u) { countRecord(max(rise, state.sides[risingSide(family) + 1u].records[gamma]), thread); }
}

// Adds a finished path to the histograms, and stores any other for the next dispatch. A driver may cut
// a loop short in silence. Such a path never finishes, and the host notices that it went uncounted.
fn countOrStore(thread: u32) {
  if (state.stepsDone != dispatch.totalSteps) {
    states[thread] = state;
    return;
  }
  for (var gamma = 0u; gamma < GAMMAS; gamma++) {
    countFamily(PAGE, PAGE_ONE_SIDED, gamma, thread);
    countFamily(CUSUM, CUSUM_ONE_SIDED, gamma, thread);
    countFamily(RANGE, false, gamma, thread);
  }
}
