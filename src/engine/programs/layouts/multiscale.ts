// The paths of the multiscale detector's thresholds; `shaders/multiscale.wgsl` explains the levels.
import { array, struct } from "../struct.ts";

/** The sum 1 to 3 blocks back, and 4 to 7. */
export const EarlierSums = struct({ near: "vec3f", far: "vec4f" });

export const MultiscalePath = struct({
  stepsDone: "u32",
  /** Of the training errors, and of the monitored ones so far. */
  trainingSum: "f32",
  sum: "f32",
  /** The largest value so far in each direction. */
  rise: "f32",
  fall: "f32",
  /** Under importance sampling, 1 over the path's weight so far. */
  likelihood: "f32",
  levels: array(EarlierSums, "DRAWN_LEVELS"),
});

/** Four windows add 2^(gain × value² + logChance) to the likelihood. One that is never pushed has no gain. */
export const WindowTerms = struct({ gains: "vec4f", logChances: "vec4f" });

export const MultiscaleStep = struct({
  /** The root of the rows in the block, and their share of all rows so far. */
  spread: "f32",
  share: "f32",
  /** How many levels end a block here. */
  ending: "f32",
  /** 1 where the block is twice as long as the last. */
  doubles: "f32",
  /** 1/weight for the windows of 1 to 3 rows, and for each level's four. A window that does not count has 0. */
  short: "vec3f",
  /** The monitored row at which the block ends. */
  end: "f32",
  factors: array("vec4f", "DRAWN_LEVELS"),
  /** Under importance sampling: for the short windows, and then for each level's. */
  terms: array(WindowTerms, "PUSHED_LEVELS"),
});

export const MultiscaleParameters = struct({
  /** √m. */
  trainingSpread: "f32",
  /** For each slot: the rows after which its window begins and ends, and what ξ = τ adds to a row before it and in it. */
  pushes: array("vec4f", "PUSH_SLOTS"),
  /** The largest value among the windows left out, as a function of a normal score. */
  scores: array("f32"),
});
