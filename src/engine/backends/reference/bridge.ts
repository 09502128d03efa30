import { elapsed } from "../../../model/clock.ts";
import { exponentials, normals, STREAMS } from "../../../random/streams.ts";
import type { Schedule } from "../../jobs/schedule.ts";
import { raisedChord } from "../../jobs/shape.ts";
import { advance, type Walk } from "./walk.ts";

type Ends = [number, number];

/**
 * The maximum of B/g over a segment, for a Brownian bridge B and a line g with the given ends.
 * `spread` is the segment's length times an exponential of mean 2.
 */
function bridgeMaximum([x, y]: Ends, [gStart, gEnd]: Ends, spread: number): number {
  const [p, r] = [x / gStart, y / gEnd];
  return (p + r + Math.sqrt((p - r) ** 2 + spread / (gStart * gEnd))) / 2;
}

/** Draws W at the end of each segment, and samples what happened inside; see `docs/bridge.md`. */
export function crossSegments(walk: Walk, schedule: Schedule, seed: number, path: number): void {
  const steps = normals({ seed, path, stream: STREAMS.SEGMENT_STREAM });
  const extremes = exponentials({ seed, path, stream: STREAMS.EXTREME_STREAM });

  for (let segment = 1; segment < schedule.knots.length; segment++) {
    const [start, end] = [schedule.knots[segment - 1], schedule.knots[segment]];
    const length = elapsed(start, end);
    const before = walk.wiener;
    advance(walk, start, end, steps.next().value);
    const [upward, downward] = [length * extremes.next().value, length * extremes.next().value];

    for (const side of walk.sides) {
      const [x, y] = [side.sign * before, side.sign * walk.wiener];
      const [towardMaximum, towardMinimum] = side.sign > 0 ? [upward, downward] : [downward, upward];
      const g: Ends = [side.g(start), side.g(end)];

      // The rise above the minimum from before this segment.
      const rise: Ends = [x - start.shortfall - g[0] * side.minimum, y - end.shortfall - g[1] * side.minimum];
      side.records = schedule.shapes.map((shape, index) => {
        if (end.time <= shape.negligibleUntil) return side.records[index];
        const chord = raisedChord(shape, start, end);
        return Math.max(side.records[index], bridgeMaximum(rise, chord, towardMaximum));
      });

      if (side.followsMinimum && g[1] > 0) {
        const mirrored: Ends = [-x - start.shortfall, -y - end.shortfall];
        side.minimum = Math.min(side.minimum, -bridgeMaximum(mirrored, g, towardMinimum));
      }
    }
  }
}
