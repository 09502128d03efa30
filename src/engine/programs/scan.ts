import { elapsed } from "../../model/clock.ts";
import type { Schedule } from "../jobs/schedule.ts";
import type { Shape } from "../jobs/shape.ts";
import { Block } from "./layouts/paths.ts";
import { BLOCK, roundUp, type Stage } from "./program.ts";
import { offsetsOf, wordsOf } from "./struct.ts";

// At t = 1 the value is W(1). Standing in for 1 − t = 0, this gives just that with no special case.
const NEARLY_ZERO = 2 ** -60;

// Covers f32 rounding, so that a block below a limit can never have held a record.
const LIMIT_SLACK = 1 - 1e-6;

/** The scan holds W in units of its first step, so that on a grid every step has spread 1. */
function unitOfSteps(schedule: Schedule): number {
  return Math.sqrt(schedule.at(1).time);
}

/** The scan holds extremes of W/(1 − t); the bridge holds them times 1 − t. */
export function handover(schedule: Schedule): number {
  return schedule.at(schedule.points).remaining;
}

/** The coefficients of `shaders/scan.wgsl`. */
export function scanStage(schedule: Schedule, shapes: Shape[], sides: number): Stage {
  const stepUnit = unitOfSteps(schedule);
  const scales = shapes.map(({ unit }) => stepUnit / unit);
  const constants = { GAMMAS: shapes.length };
  const [fields, blockLength] = [offsetsOf(Block, constants), wordsOf(Block, constants)];

  function rows(firstStep: number, steps: number): Float32Array {
    const table = new Float32Array((steps / BLOCK) * blockLength);
    let previous = schedule.at(Math.min(firstStep, schedule.points));
    for (let step = 0; step < steps; step++) {
      // The last block is filled up by standing still at the last point.
      const moment = schedule.at(Math.min(firstStep + step + 1, schedule.points));
      const remaining = moment.remaining || NEARLY_ZERO;
      const block = Math.floor(step / BLOCK) * blockLength;
      const slot = block + (step % BLOCK);
      table[slot + fields.spread] = Math.sqrt(elapsed(previous, moment)) / stepUnit;
      table[slot + fields.inverse] = 1 / remaining;
      table[slot + fields.remaining] = remaining;
      for (let index = 0; index < shapes.length; index++) {
        const weight = scales[index] / shapes[index].height(moment);
        table[slot + fields.weights + index * BLOCK] = weight;
        // Where g may fall later on, no block can be passed over.
        table[block + fields.limitFactors + index] = shapes[index].rises ? LIMIT_SLACK / weight : 0;
      }
      previous = moment;
    }
    return table;
  }

  return {
    entry: "scan",
    steps: roundUp(schedule.points, BLOCK),
    rows,
    rowLength: blockLength / BLOCK,
    loopsPerStep: (1 + sides * shapes.length) / BLOCK,
    cost: 1 + sides / 8,
  };
}
