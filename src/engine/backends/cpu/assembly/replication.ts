// The data of a group of replications. Twin: `shaders/replication.wgsl`.

import { CALIBRATION_STREAM, drawNormals } from "./draws";
import { parameters } from "./host";
import { add, all, coefficient, FLOAT, greater, mul, setVector, sub, VECTOR, vectorAt } from "./lanes";
import { Cursor, Model, ReplicationParameters } from "./layouts.generated";
import { transformScore } from "./variates";

export let DATA_STREAM: u32 = 0;
export let ALPHAS: i32 = 0;
export let STUDENT = false;
export let LAGGED = false;

export function wholeParameter(index: i32): i32 {
  return <i32>load<f32>(parameters + <usize>index * FLOAT);
}

/** Calibration has the regressors' effect in closed form, and fits an intercept alone. */
export function hasRegressor(): bool {
  return DATA_STREAM !== CALIBRATION_STREAM;
}

/** Writes the regressor and the error of `count` rows, in pairs, and moves the cursor at word `cursor`. */
export function observe(into: usize, state: usize, cursor: i32, firstRow: i32, count: i32): void {
  drawNormals(into, DATA_STREAM, 2 * firstRow, 2 * count);
  if (!hasRegressor()) return;
  if (STUDENT) {
    const scores = parameters + <usize>ReplicationParameters.scores() * FLOAT;
    for (let row = 0; row < count; row++) {
      setVector(into, 2 * row + 1, transformScore(scores, vectorAt(into, 2 * row + 1)));
    }
  }

  const one = all(1);
  const shock = coefficient(parameters, Model.shock);
  const memory = coefficient(parameters, Model.memory);
  const persistence = coefficient(parameters, Model.persistence);
  let innovation = firstRow === 0 ? one : coefficient(parameters, Model.innovation);
  let excess = vectorAt(state, cursor + Cursor.excess);
  let error = vectorAt(state, cursor + Cursor.error);
  for (let row = 0; row < count; row++, into += 2 * VECTOR) {
    const z = vectorAt(into, 0);
    setVector(into, 0, mul(f32x4.sqrt(greater(add(one, excess), all(0))), z));
    excess = add(mul(shock, sub(mul(z, z), one)), mul(memory, excess));
    error = add(mul(persistence, error), mul(innovation, vectorAt(into, 1)));
    setVector(into, 1, error);
    innovation = coefficient(parameters, Model.innovation);
  }
  setVector(state, cursor + Cursor.excess, excess);
  setVector(state, cursor + Cursor.error, error);
}
