import { elapsed, type Moment } from "../../../model/clock.ts";
import type { Functional } from "../../../model/functionals.ts";
import type { Push } from "./tilt.ts";

/** Follows D(t) = W(t) − g(t) · min W(s)/g(s), for W itself (sign 1) or for −W (sign −1). */
export interface Side {
  functional: Functional;
  sign: number;
  g(moment: Moment): number;
  /** False for the ordinary CUSUM, whose D is just W. */
  followsMinimum: boolean;
  /** Starts at 0, since s = 0 counts. */
  minimum: number;
  /** The largest D(t)/t^γ so far, for each γ. */
  records: number[];
}

export interface Walk {
  wiener: number;
  sides: Side[];
  /** Null unless the path is drawn by importance sampling. */
  push: Push | null;
}

export function startWalk(functionals: Functional[], boundaries: number, push: Push | null): Walk {
  const sides = functionals.flatMap((functional) =>
    (functional.endsWith("one-sided") ? [1] : [1, -1]).map((sign) => ({
      functional,
      sign,
      g: functional.startsWith("page") ? ({ remaining }: Moment) => remaining : () => 1,
      followsMinimum: !functional.startsWith("cusum"),
      minimum: 0,
      records: Array<number>(boundaries).fill(0),
    })),
  );
  return { wiener: 0, sides, push };
}

/** Moves W on by one step, given that step's standard normal. */
export function advance(walk: Walk, start: Moment, end: Moment, normal: number): void {
  walk.wiener += Math.sqrt(elapsed(start, end)) * normal + (walk.push?.drift(start, end) ?? 0);
  walk.push?.observe(walk.wiener);
}

/** A functional's value so far: the largest record among its sides. */
export function supremum(walk: Walk, functional: Functional, gammaIndex: number): number {
  const own = walk.sides.filter((side) => side.functional === functional);
  return Math.max(...own.map((side) => side.records[gammaIndex]));
}
