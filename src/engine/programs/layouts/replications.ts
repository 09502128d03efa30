// The replications of a study or a calibration. A pair is one detector on one kind of residual.
import { array, struct } from "../struct.ts";

export const Model = struct({
  train: "f32",
  lags: "f32",
  /** What a sum of squares is divided by to give scale². */
  divisor: "f32",
  /**
   * The regressor's GARCH recursion (Fremdt, section 4.1), σ² = ω + α z² + β σ². With σ² in units of its
   * mean it is excess = shock · (z² − 1) + memory · excess, so that ω drops out.
   */
  shock: "f32",
  memory: "f32",
  /** The errors' AR(1) recursion: φ, and the √(1 − φ²) that keeps their variance at 1. */
  persistence: "f32",
  innovation: "f32",
  /** What the change adds to the response. */
  shift: "f32",
  slope: "f32",
  /** The rows monitored, and where the design's histograms start among the program's counts. */
  horizon: "f32",
  firstCount: "f32",
});

export const Design = struct({ model: Model, thresholds: array("f32", "HISTOGRAMS") });

export const ReplicationParameters = struct({
  designs: array(Design, "DESIGNS"),
  /** Student's t, or a calibration's inflation, as a function of a normal score. */
  scores: array("f32"),
});

/** The recursions' memory at a place in the data. */
export const Cursor = struct({
  /** σ² less its mean, in units of that mean, so that it starts at 0. */
  excess: "f32",
  error: "f32",
});

export const PairState = struct({
  /** The running extremes of Q, or of Q/(m + k) for `range`. */
  lowest: "f32",
  highest: "f32",
  /** The lowest open boundary, when last looked at. */
  limit: "f32",
  /** A bit for each γ and α. */
  stopped: "u32",
});

/** From `windows` on, a vector holds a value for the plain residuals in x and for their squares in y. */
export const ReplicationState = struct({
  stepsDone: "u32",
  /** What rounding left in the mean square, which the monitor would add up row after row. */
  correction: "f32",
  /** For training and then monitoring; for the second pass over training; and L + 1 rows behind that. */
  lead: Cursor,
  replay: Cursor,
  trail: Cursor,
  /** Over the training rows: Σu, Σε; Σu², Σε²; Σuε. */
  sums: "vec2f",
  sumsOfSquares: "vec2f",
  sumOfProducts: "f32",
  windows: "vec2f",
  windowSquares: "vec2f",
  cumulative: "vec2f",
  detectors: array(PairState, "PAIRS"),
  /** In a calibration: for each pair and γ, the largest ratio to the boundary. */
  records: array("f32", "RECORDS"),
});

export const MonitoredRow = struct({
  /** m + k and its inverse. */
  length: "f32",
  inverseLength: "f32",
  /** 1 from the change on, else 0. */
  changed: "f32",
  boundaries: array("f32", "GAMMAS"),
});

/** A step of a calibration, which stands for n rows. It begins as a `MonitoredRow` does. */
export const CalibrationStep = struct({
  length: "f32",
  inverseLength: "f32",
  /** n, √n and √(2(n − 1)). */
  taken: "f32",
  rootTaken: "f32",
  scatter: "f32",
  /** 1/boundary. */
  weights: array("f32", "GAMMAS"),
});
