// Importance sampling. A path passes a high level by being far out at some time, so each path is pushed out at
// one: for a time t* picked from the schedule and a normal ξ, it gains ξ min(t, t*)/√t*. `docs/bridge.md` has the method.
import type { Moment } from "../../model/clock.ts";
import type { Schedule } from "./schedule.ts";
import { relativeHeight, type Shape } from "./shape.ts";

/** The time t* is picked as one of 2¹² slots, which makes its chances exact. Repeated in both kernels. */
export const SLOT_BITS = 12;
const SLOTS = 2 ** SLOT_BITS;

/** The share of the time at which the boundary is easiest to reach. */
const EASIEST_SHARE = 0.2;

/** Times further apart than this, in log t, are as good as independent. */
const MAX_SPAN = 0.35;

export interface Tilt {
  /** The standard deviation τ of ξ. */
  spread: number;
  /** The end of each step: the single points, then the segments. */
  moments: Moment[];
  /** For each step, the chance that t* is its end. */
  chances: number[];
  /** For each slot, its step. */
  slots: number[];
}

/** Any chances give an unbiased result. These follow where paths cross a level near τ, which gives a precise one. */
export function planTilt(schedule: Schedule, spread: number): Tilt {
  const points = Array.from({ length: schedule.points }, (_, index) => schedule.at(index + 1));
  const moments = [...points, ...schedule.knots.slice(1)];
  // Each time that can be picked costs every path an exponential, and close ones would add nothing.
  const steps = [moments.length - 1];
  for (let step = moments.length - 2, later = moments[steps[0]]; step >= 0; step--) {
    if (Math.log(later.time / moments[step].time) < 1.25 / spread ** 2) continue;
    steps.push(step);
    later = moments[step];
  }

  const times = steps.map((step) => moments[step]);
  const shares = schedule.shapes.map((shape) => sharesFor(shape, times, spread));
  const slots: number[] = [];
  const chances = moments.map(() => 0);
  let total = 0;
  for (const [index, step] of steps.entries()) {
    total += shares.reduce((sum, own) => sum + own[index], 0) / shares.length;
    while (slots.length < Math.round(total * SLOTS)) {
      slots.push(step);
      chances[step] += 1 / SLOTS;
    }
  }
  return { spread, moments, chances, slots };
}

/** `times` run backward. */
function sharesFor(shape: Shape, times: Moment[], spread: number): number[] {
  const heights = times.map((moment) => relativeHeight(shape, moment));
  const least = Math.min(...heights);
  const masses = times.map(({ time }, index) => {
    const span = Math.min(Math.log(time / (times[index + 1]?.time ?? 0)), MAX_SPAN);
    return span * Math.exp((spread ** 2 / 2) * (1 - (heights[index] / least) ** 2));
  });
  const total = masses.reduce((sum, mass) => sum + mass);
  // Where several are equally easy, rounding must not choose among them.
  const easiest = heights.findIndex((height) => height < least * (1 + 1e-9));
  return masses.map(
    (mass, index) => ((1 - EASIEST_SHARE) * mass) / total + (index === easiest ? EASIEST_SHARE : 0),
  );
}

/** A path's weight is 1 / Σ factor × chance × exp(exponent × W²/t), summed over the steps. */
export function likelihoodTerms({ spread }: Pick<Tilt, "spread">): { factor: number; exponent: number } {
  const variance = 1 + spread ** 2;
  return { factor: 1 / Math.sqrt(variance), exponent: spread ** 2 / (2 * variance) };
}
