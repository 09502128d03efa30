import { elapsed } from "../../model/clock.ts";
import type { Schedule } from "../jobs/schedule.ts";
import { raisedChord, type Shape } from "../jobs/shape.ts";
import { Segment } from "./layouts/paths.ts";
import { rowStage, type Stage } from "./program.ts";
import type { SideFloors } from "./sides.ts";
import type { Values } from "./struct.ts";

/** No rise comes near this, and its square is still an f32. */
const OUT_OF_REACH = 1e9;

/** At one end of a segment, the lowest rise that would reach the floor of some γ that is weighed there. */
function floorLine(floors: number[], weights: number[][], end: 0 | 1): number {
  const rises = floors.map((floor, gamma) =>
    weights[gamma][end] > 0 ? floor / (2 * weights[gamma][end]) : Infinity,
  );
  return Math.max(Math.min(...rises, OUT_OF_REACH), -OUT_OF_REACH);
}

/** The coefficients of `shaders/bridge.wgsl`. */
export function bridgeStage(schedule: Schedule, shapes: Shape[], floors: SideFloors): Stage {
  const { knots } = schedule;

  function row(segment: number): Values<keyof typeof Segment.fields> {
    const [start, end] = [knots[segment], knots[segment + 1]];
    const root = Math.sqrt(end.time);
    const variance = elapsed(start, end) / end.time;
    // The first segment takes over from the scan, whose unit is its first step.
    const unitBefore = Math.sqrt(segment === 0 ? schedule.at(1).time : start.time);
    const weights = shapes.map((shape) => {
      if (end.time <= shape.negligibleUntil) return [0, 0, 0];
      const scale = root / shape.unit;
      const [first, last] = raisedChord(shape, start, end).map((height) => scale / height / 2);
      return [first, last, variance * first * last];
    });
    const motion = [unitBefore / root, Math.sqrt(variance), variance, end.remaining / start.remaining];
    const shortfall = [start.shortfall / root, end.shortfall / root];
    const floorLines = floors.map((side) => [floorLine(side, weights, 0), floorLine(side, weights, 1)]);
    return { motion, shortfall, floorLines, weights };
  }

  const steps = knots.length - 1;
  const records = floors.length * shapes.length;
  return rowStage(
    { entry: "bridge", steps, loopsPerStep: 1 + records, cost: 3 + (floors.length + records) / 4 },
    Segment,
    { SIDES: floors.length, GAMMAS: shapes.length },
    row,
  );
}
