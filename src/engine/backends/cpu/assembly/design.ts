// The constants of a study or a calibration that are no lengths. `engine/programs/replication.ts` and
// `detectors.ts` there explain them.
import { parameters } from "./host";
import { coefficient, FLOAT, VECTOR } from "./lanes";
import { ChannelModel, Model, ReplicationParameters } from "./layouts.generated";

export let DATA_STREAM: u32 = 0;
export let BURN_IN_STREAM: u32 = 0;
export let RESAMPLING_STREAM: u32 = 0;
export let OUTLIER_STREAM: u32 = 0;
export let NOISE_STREAM: u32 = 0;

export let FIRST_IS_RANDOM = false;
export let GARCH: u32 = 0;
export let WALK: u32 = 0;
export let BURN_IN: i32 = 0;
export let TRANSFORMED = false;
export let RESAMPLED: u32 = 0;
export let GARCH_ERRORS = false;
export let OUTLIERS = false;
export let NOISY = false;

export let PLAIN: u32 = 0;
export let SQUARED: u32 = 0;
export let ABSOLUTE: u32 = 0;
export let SLOPES: u32 = 0;
export let RECURSIVE = false;
export let CLIPPED = false;
export let NET = false;
export let SECOND_LENGTH: u32 = 0;

export let DETECTORS: i32 = 0;
export let ALPHAS: i32 = 0;
export let RISES: u32 = 0;
export let FALLS: u32 = 0;
export let FROM_EXTREME: u32 = 0;
export let FROM_ZERO: u32 = 0;
export let FROM_MEAN: u32 = 0;
export let FROM_WINDOW: u32 = 0;
export let TIERS: i32 = 0;

export function has(mask: u32, index: i32): bool {
  return ((mask >> index) & 1) === 1;
}

/** A field of the model, in every lane. A thread has one design at a time, whose model begins the parameters. */
export function modelValue(field: i32): v128 {
  return coefficient(parameters, field);
}

export function modelCount(field: i32): i32 {
  return <i32>load<f32>(parameters + <usize>field * FLOAT);
}

/** The place in the model of a field of `ChannelModel`. */
export function ofChannel(channel: i32, field: i32): i32 {
  return Model.channels() + channel * ChannelModel.words + field;
}

export function scoreTable(): usize {
  return parameters + <usize>ReplicationParameters.scores() * FLOAT;
}

/** The address of a field of a state, or of a struct within one. */
export function fieldAt(state: usize, field: i32): usize {
  return state + <usize>field * VECTOR;
}
