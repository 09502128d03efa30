import { elapsed } from "../../model/clock.ts";
import { unitOf } from "../jobs/layout.ts";
import { raisedChord, type Schedule } from "../jobs/schedule.ts";
import { rowStage, type Stage } from "./program.ts";

/**
 * The coefficients of `shaders/bridge.wgsl`, whose `Segment` struct names them. The kernel holds
 * W/√t, which stays near 1 even where t itself is far too small for an f32.
 */
export function bridgeStage(schedule: Schedule, gammas: number[], sides: number): Stage {
  const { knots } = schedule;

  function row(segment: number): number[] {
    const [start, end] = [knots[segment], knots[segment + 1]];
    const root = Math.sqrt(end.time);
    const variance = elapsed(start, end) / end.time;
    // The first segment takes over from the scan, whose unit is its first step.
    const unitBefore = Math.sqrt(segment === 0 ? schedule.at(1).time : start.time);
    const weights = gammas.flatMap((gamma) => {
      if (end.time <= schedule.negligibleUntil(gamma)) return [0, 0, 0];
      const scale = root / unitOf(schedule.endTime, gamma);
      const [first, last] = raisedChord(start.time, end.time, gamma).map((height) => scale / height / 2);
      return [first, last, variance * first * last];
    });
    const pull = end.remaining / start.remaining;
    const shortfalls = [start.shortfall / root, end.shortfall / root];
    return [unitBefore / root, Math.sqrt(variance), variance, pull, ...shortfalls, ...weights];
  }

  const steps = knots.length - 1;
  const cost = 3 + (sides * (1 + gammas.length)) / 4;
  return rowStage({ entry: "bridge", steps, loopsPerStep: 1 + sides * gammas.length, cost }, row);
}
