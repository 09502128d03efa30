import { normals, STREAMS } from "../../../random/streams.ts";
import type { Schedule } from "../../jobs/schedule.ts";
import { advance, type Walk } from "./walk.ts";

/** Draws W at each single point of the schedule, and weighs every functional there. */
export function scanPoints(walk: Walk, schedule: Schedule, seed: number, path: number): void {
  const steps = normals({ seed, path, stream: STREAMS.POINT_STREAM });
  for (let point = 1; point <= schedule.points; point++) {
    const now = schedule.at(point);
    advance(walk, schedule.at(point - 1), now, steps.next().value);
    const weights = schedule.shapes.map((shape) => 1 / shape.height(now));

    for (const side of walk.sides) {
      // D(t) = W(t) − g(t) · min W(s)/g(s). At t = 1 Page's g is 0, and the minimum stays as it is.
      const wiener = side.sign * walk.wiener;
      const g = side.g(now);
      if (side.followsMinimum && g > 0) side.minimum = Math.min(side.minimum, wiener / g);
      const rise = wiener - g * side.minimum;
      side.records = side.records.map((record, index) => Math.max(record, rise * weights[index]));
    }
  }
}
