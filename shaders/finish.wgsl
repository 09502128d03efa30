// Ends a dispatch of `scan` or `bridge`. Twin: `src/engine/backends/cpu/assembly/finish.ts`.

var<private> nextHistogram: u32;

// Most paths end under the floor, where any bin will do. They are spread out, since additions to one bin would queue up.
fn countRecord(record: f32, thread: u32) {
  var bin = binOf(record * sigmaRatio());
  if (TILTED) { bin = weightedBin(bin, classOfWeight(1.0 / state.likelihood, roundingBits)); }
  let floorBin = u32(parameters.floorBins[nextHistogram]);
  count(nextHistogram * dispatch.bins + select(min(thread % 4096u, floorBin), bin, bin > floorBin));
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
