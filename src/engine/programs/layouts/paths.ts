// The Wiener paths of the scan and the bridge; `shaders/records.wgsl` explains the sides.
import { array, struct } from "../struct.ts";

export const Side = struct({
  lowest: "f32",
  /** No rise up to this can beat a record. Only the scan uses it. */
  limit: "f32",
  /** The largest rise/t^γ so far. */
  records: array("f32", "GAMMAS"),
});

export const PathState = struct({
  stepsDone: "u32",
  wiener: "f32",
  /** σ/σ̂, by which the records are multiplied when they are counted. */
  sigmaRatio: "f32",
  /** Under importance sampling, one over the path's weight. */
  likelihood: "f32",
  sides: array(Side, "SIDES"),
});

export const PathParameters = struct({
  /** 1 − t at the last single point. */
  handover: "f32",
  /** For each histogram, the last bin in which counts need not be exact; see `engine/runs/floors.ts`. */
  floorBins: array("f32", "HISTOGRAMS"),
  /** For each side and γ, a value a little under the floors of the histograms that read that record. */
  floors: array(array("f32", "GAMMAS"), "SIDES"),
  /** Under importance sampling, log₂ √t* for each slot. Times are divided by the last. */
  tiltSlots: array("f32", "TILT_SLOTS"),
  /**
   * For each step: log₂ √t at its end; what it gains from a push of ξ = τ with t* = t; and, or else zeros, the
   * a and b of its term 2^((aW)² + b) in the likelihood.
   */
  tiltedPoints: array("vec4f", "TILTED_POINTS"),
  tiltedSegments: array("vec4f", "TILTED_SEGMENTS"),
  /** The gains of the points times √t, which spare the CPU an exponential. */
  pointGains: array("f32", "TILTED_POINTS"),
  /** σ/σ̂ as a function of a normal score. */
  scores: array("f32"),
});

/** One value for each point of a block. */
export const Eight = struct({ early: "vec4f", late: "vec4f" });

/** Eight steps of the scan. */
export const Block = struct({
  /** The standard deviation of each step. */
  spread: Eight,
  /** 1/(1 − t) and 1 − t. */
  inverse: Eight,
  remaining: Eight,
  /** t^−γ for each point, and t^γ for the last. */
  weights: array(Eight, "GAMMAS"),
  limitFactors: array("f32", "GAMMAS"),
});

/**
 * One step of the bridge, in units of √t at its end, in which W stays near 1 even where t is too small
 * for an f32. The fields are vectors because a software adapter reads one in half the time of its parts.
 */
export const Segment = struct({
  /** The first four fields of `Crossing` in `shaders/bridge.wgsl`: decay, spread, variance and pull. */
  motion: "vec4f",
  /** The continuity correction at both ends, for a setting of single points. */
  shortfall: "vec2f",
  /** For each side, the ends of a line under which a rise is below the floor of every γ. */
  floorLines: array("vec2f", "SIDES"),
  /**
   * For the line g that stands in for t^γ: 1/(2g) at both ends, and the variance times those two.
   * Zeros where the segment cannot matter.
   */
  weights: array("vec3f", "GAMMAS"),
});
