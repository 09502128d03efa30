import { elapsed } from "../../model/clock.ts";
import type { Schedule } from "../jobs/schedule.ts";
import { likelihoodTerms, planTilt } from "../jobs/tilt.ts";
import type { PathParameters } from "./layouts/paths.ts";
import { BLOCK, roundUp } from "./program.ts";
import type { Constants, Values } from "./struct.ts";

/** What `shaders/tilt.wgsl` takes. With no `spread`, paths are drawn plainly. */
export function tiltTables(
  schedule: Schedule,
  spread: number | undefined,
): { constants: Constants; parameters: Values<keyof typeof PathParameters.fields> } {
  if (spread === undefined) {
    return {
      constants: { TILTED: false, TILT_SLOTS: 0, TILTED_POINTS: 0, TILTED_SEGMENTS: 0 },
      parameters: {},
    };
  }
  const tilt = planTilt(schedule, spread);
  const { factor, exponent } = likelihoodTerms(tilt);
  const logRoots = tilt.moments.map(({ time }) => Math.log2(time / schedule.endTime) / 2);
  const steps = tilt.moments.map((end, step) => {
    const length = elapsed(tilt.moments[step - 1] ?? { time: 0, remaining: 1 }, end);
    // The scan holds W in units of its first step, and the bridge in units of √t.
    const unit = Math.sqrt(step < schedule.points ? tilt.moments[0].time : end.time);
    // The scan adds the push to W, and the bridge to a standard normal.
    const gain =
      (spread * (length / Math.sqrt(end.time))) / (step < schedule.points ? unit : Math.sqrt(length));
    const chance = tilt.chances[step];
    const terms =
      chance > 0 ? [unit * Math.sqrt((exponent * Math.LOG2E) / end.time), Math.log2(factor * chance)] : [];
    return [logRoots[step], gain, ...terms];
  });
  const tiltedPoints = steps.slice(0, schedule.points);
  return {
    constants: {
      TILTED: true,
      TILT_SLOTS: tilt.slots.length,
      TILTED_POINTS: roundUp(schedule.points, BLOCK),
      TILTED_SEGMENTS: steps.length - schedule.points,
    },
    parameters: {
      tiltSlots: tilt.slots.map((step) => logRoots[step]),
      tiltedPoints,
      pointGains: tiltedPoints.map(([logRoot, gain]) => gain * 2 ** logRoot),
      tiltedSegments: steps.slice(schedule.points),
    },
  };
}
