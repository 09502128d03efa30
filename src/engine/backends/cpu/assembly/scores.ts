// What each kind of residual makes of the fitted rows. Twins: `model/residuals.ts` and `shaders/fit.wgsl`.
import { bytesOf, columnAt } from "./columns";
import { ABSOLUTE, fieldAt, has, modelValue, SLOPES, SQUARED } from "./design";
import { fixedColumn } from "./fit";
import { OWN } from "./host";
import { add, mul, setVector, sub, VECTOR, vectorAt } from "./lanes";
import { ChannelEstimates, Columns, Estimates, Model, ReplicationState, Scorer } from "./layouts.generated";
import { carried } from "./replication";

export function estimatesOf(state: usize, channel: i32): usize {
  return fieldAt(state, ReplicationState.estimates() + Estimates.channels + channel * ChannelEstimates.words);
}

function squares(into: usize, levels: usize, count: i32): void {
  for (let at: usize = 0, end = bytesOf(count); at < end; at += VECTOR) {
    const level = v128.load(levels + at);
    v128.store(into + at, mul(level, level));
  }
}

function absoluteInnovations(into: usize, levels: usize, scorer: usize, phi: v128, count: i32): void {
  let before = vectorAt(scorer, Scorer.level);
  for (let at: usize = 0, end = bytesOf(count); at < end; at += VECTOR) {
    const level = v128.load(levels + at);
    v128.store(into + at, f32x4.abs(sub(level, mul(phi, before))));
    before = level;
  }
  setVector(scorer, Scorer.level, before);
}

function slopeScores(into: usize, scorer: usize, count: i32): void {
  const residuals = fixedColumn(OWN);
  const deviations = columnAt(Columns.deviations());
  const rate = modelValue(Model.recentMeanRate);
  let recent = vectorAt(scorer, Scorer.recentMean);
  for (let at: usize = 0, end = bytesOf(count); at < end; at += VECTOR) {
    const local = sub(v128.load(residuals + at), recent);
    recent = add(recent, mul(rate, local));
    v128.store(into + at, mul(v128.load(deviations + at), local));
  }
  setVector(scorer, Scorer.recentMean, recent);
}

/** Gives the address of the channel's next `count` scores. */
export function scoreRows(state: usize, channel: i32, count: i32): usize {
  const levels = carried(OWN);
  const scores = columnAt(Columns.scores);
  const scorer = fieldAt(state, ReplicationState.scorer());
  const phi = vectorAt(state, ReplicationState.estimates() + Estimates.persistence);
  if (has(SQUARED, channel)) squares(scores, levels, count);
  else if (has(ABSOLUTE, channel)) absoluteInnovations(scores, levels, scorer, phi, count);
  else if (has(SLOPES, channel)) slopeScores(scores, scorer, count);
  else return levels;
  return scores;
}
