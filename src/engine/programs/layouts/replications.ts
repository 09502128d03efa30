// The replications of a study or a calibration; `engine/programs/replication.ts` works out the lengths.
//
// Of the regressors, SHARED are the same in every replication, the intercept first. OWN are not: the RANDOM
// ones, then the response's lags. CARRIED counts those and the response. A channel is one kind of
// residual, and a pair is one detector on one channel.
import { array, struct } from "../struct.ts";

export const RandomRegressor = struct({
  stream: "f32",
  /** What one unit of it adds to the response, in standard deviations of the errors. */
  loading: "f32",
});

export const ChannelModel = struct({
  /** The number of training scores. */
  count: "f32",
  /** In mean absolute training scores. */
  clip: "f32",
  /** What a sum of squares is divided by to give scale². */
  divisor: "f32",
  /** The number of cosines in its scale, and for WebAssembly where their table starts in `scores`. */
  cosines: "f32",
  cosineTable: "f32",
  shortestWindow: "f32",
});

export const Model = struct({
  train: "f32",
  horizon: "f32",
  /** Where the design's histograms start among the program's counts. */
  firstCount: "f32",
  /** Bartlett's bandwidth. */
  lags: "f32",
  /**
   * The regressor's GARCH recursion (Fremdt, section 4.1), σ² = ω + α z² + β σ². With σ² in units of its
   * mean it is excess = shock · (z² − 1) + memory · excess, so that ω drops out.
   */
  shock: "f32",
  memory: "f32",
  /** The α and β of GARCH errors. */
  errorShock: "f32",
  errorMemory: "f32",
  /** An innovation is `outlierSize` times as large where a further normal passes `outlierScore`. */
  outlierScore: "f32",
  outlierSize: "f32",
  /** The factors of the innovations, of the very first one and of the noise, which give the errors variance 1. */
  innovation: "f32",
  firstInnovation: "f32",
  noise: "f32",
  /** The monitored rows before the change. */
  unchanged: "f32",
  /** The change adds shift + slope · first regressor + spread · error to the response. */
  shift: "f32",
  slope: "f32",
  spread: "f32",
  /** The factor of the training rows' innovations, from `monitor/scores.ts`. */
  optimism: "f32",
  /** The number of training levels of the model without its lags. */
  netCount: "f32",
  /** The monitor's constants of these names. */
  maxPersistence: "f32",
  recentMeanRate: "f32",
  grossRows: "f32",
  grossMeans: "f32",
  jump: "f32",
  back: "f32",
  regressors: array(RandomRegressor, "RANDOM"),
  ar: array("f32", "AR_TERMS"),
  ma: array("f32", "MA_TERMS"),
  channels: array(ChannelModel, "CHANNELS"),
});

export const Design = struct({ model: Model, thresholds: array("f32", "THRESHOLDS") });

export const ReplicationParameters = struct({
  designs: array(Design, "DESIGNS"),
  /** A function of a normal score, such as Student's t; or the innovations to resample. */
  scores: array("f32"),
});

/** Gentleman's rotation of one shared regressor at one row; see `monitor/recursive-fit.ts`. */
export const Rotation = struct({ value: "f32", cosine: "f32", sine: "f32" });

/** How a row's recursive residual becomes a level, as in `nextLevel`. */
export const LevelStep = struct({
  /** √((n + 1)/n), times the root of the row's `weight`; and 1/(n + 1). */
  factor: "f32",
  share: "f32",
  /** 0 for a training row that gives no level, since it raises the rank. */
  counted: "f32",
  /** n, the number of levels before it. */
  before: "f32",
});

/** What the host knows of a row's fit; see `engine/programs/shared-fit.ts`. */
export const SharedRow = struct({
  /** Each shared regressor after the intercept, less its training regression on those before it. */
  fixed: array("f32", "FIXED"),
  /** The squared length that the rotations leave of the row. */
  weight: "f32",
  level: LevelStep,
  /** The same for the model without its lags. */
  net: LevelStep,
  rotations: array(Rotation, "ROTATIONS"),
});

export const TrainingRow = struct({ fit: SharedRow, cosines: array("f32", "COSINES") });

export const MonitoredRow = struct({
  /** If the first regressor is shared, its product with `slope`. Either alone may be beyond a float's range. */
  moved: "f32",
  /** m + k and its inverse: for the levels, then for `slopes`, whose m a recursive fit does not shorten. */
  lengths: array("vec2f", "LENGTHS"),
  /** For each of those and each γ. Where peaks are counted, their inverses. */
  boundaries: array(array("f32", "GAMMAS"), "LENGTHS"),
  fit: SharedRow,
  /** For each of those and each multiscale window, the factors of Q(k) and of Q(k − l). */
  windows: array(array("vec2f", "WINDOWS"), "LENGTHS"),
});

/** A step of a calibration, which stands for n rows. */
export const CalibrationStep = struct({
  last: MonitoredRow,
  /** n, √n and √(2(n − 1)). */
  sizes: array("f32", 3),
});

/** The recursions' memory at a place in the data. In the arrays of earlier values the latest comes first. */
export const Cursor = struct({
  /** A random walk's level; or σ² less its mean, in units of that mean, so that it starts at 0. */
  regressors: array("f32", "RANDOM"),
  errorExcess: "f32",
  innovations: array("f32", "MA_TERMS"),
  errors: array("f32", "AR_TERMS"),
  responses: array("f32", "RESPONSE_LAGS"),
});

/** Least squares as X′X = U′DU. These are the parts of U and D that differ between replications. */
export const Fit = struct({
  onShared: array(array("f32", "CARRIED"), "SHARED"),
  onOwn: array(array("f32", "CARRIED"), "OWN"),
  pivots: array("f32", "OWN"),
});

/** What the scores remember from row to row: the fields of `monitor/scores.ts` and `monitor/net-response.ts`. */
export const Scorer = struct({
  meanLevel: "f32",
  level: "f32",
  recentMean: "f32",
  netMeanLevel: "f32",
  netLevel: "f32",
  isDisplaced: "u32",
  frozenRows: "f32",
});

/** What training finds for one channel. */
export const ChannelEstimates = struct({
  /** The mean absolute score. */
  unit: "f32",
  centre: "f32",
  persistence: "f32",
  /** scale². */
  variance: "f32",
});

export const Estimates = struct({
  /** The means of the training levels, before they are centred. */
  meanLevel: "f32",
  netMeanLevel: "f32",
  /** Of the levels. */
  persistence: "f32",
  netUnit: "f32",
  channels: array(ChannelEstimates, "CHANNELS"),
});

/** What a pass of `shaders/training.wgsl` adds up of the levels: squares and products with the one before; net magnitudes. */
export const LevelSums = struct({ products: "vec2f", netMagnitudes: "f32" });

/** What it adds up for one channel. */
export const Sums = struct({
  /** The scores as they are, and their magnitudes. The rest are of the scores clipped and centred. */
  raw: "vec2f",
  values: "f32",
  squares: "f32",
  /** Of each value and the one before. */
  products: "f32",
  first: "f32",
  last: "f32",
  /** Bartlett's moving sum, and the number of values that have entered it. */
  window: "f32",
  entered: "u32",
});

export const Channel = struct({
  /** Q(m, k), its running extremes, and those of Q/(m + k). */
  sum: "f32",
  lowest: "f32",
  highest: "f32",
  lowestMean: "f32",
  highestMean: "f32",
  /** The number of far scores in a row, negative if they are low. */
  run: "f32",
  /** Q at the rows before, the latest first. */
  recent: array("f32", "RECENT"),
});

export const ReplicationState = struct({
  stepsDone: "u32",
  /** At the first training row, and at the row in hand. */
  start: Cursor,
  cursor: Cursor,
  /** To the training rows, and to all rows so far. */
  trained: Fit,
  recursive: Fit,
  scorer: Scorer,
  estimates: Estimates,
  channels: array(Channel, "CHANNELS"),
  /** For each pair: the lowest open boundary when last looked at, and a bit for each γ and α that has stopped. */
  limits: array("f32", "PAIRS"),
  stopped: array("u32", "PAIRS"),
  /** For each γ and pair, the largest detector / boundary. */
  peaks: array("f32", "PEAKS"),
  /** For each channel and length of block from 2 rows up, Q at the ends of the last eight blocks. */
  blockEnds: array("f32", "BLOCK_ENDS"),
  /** Only WGSL needs the rest. */
  levelSums: LevelSums,
  sums: array(Sums, "CHANNELS"),
  projections: array("f32", "COSINES"),
  /** For each channel, the latest values of Bartlett's moving sum. */
  rings: array(array("f32", "RING"), "CHANNELS"),
});

const column = array("vec4f", "CAPACITY");

/** WebAssembly's room for the rows of four replications. */
export const Columns = struct({
  scores: column,
  /** The first regressor, less its training mean. */
  deviations: column,
  /** The net response's level; that in its units, while it is displaced; and a mask of the rows that the lags learn from. */
  net: column,
  displacedNet: column,
  learns: column,
  /** The squared length that the own regressors' rotations leave of each row, and the rotation in hand. */
  kept: column,
  cosines: column,
  sines: column,
  spare: column,
  carried: array(column, "CARRIED"),
  copies: array(column, "CARRIED"),
});
