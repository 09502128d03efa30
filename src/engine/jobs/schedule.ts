import { type Clock, clockOf, elapsed, endOfHorizon, type Moment } from "../../model/clock.ts";
import type { FunctionalJob, Resolution } from "./job.ts";
import { formulaShape, isStraight, type Neglect, powerShape, type Shape, within } from "./shape.ts";

/** One end of a bridge segment. */
export interface Knot extends Moment {
  /** How far the extreme over a setting's points falls short of the continuous one, near this time. */
  shortfall: number;
}

/** Where a path is drawn: first at single points, then at the ends of bridge segments. */
export interface Schedule {
  points: number;
  at(point: number): Moment;
  /** Empty, or the last single point followed by the end of each segment. */
  knots: Knot[];
  endTime: number;
  /** One for each γ, or the one of a formula. */
  shapes: Shape[];
}

interface Tuning extends Neglect {
  /** The first points of a discrete setting are drawn singly. */
  leadingPoints: number;
  /** The most that log t grows in a segment. */
  growth: number;
  /** The longest segment, as a fraction of the whole time. */
  longest: number;
}

const TUNINGS: Record<Resolution, Tuning> = {
  standard: { leadingPoints: 16, growth: 0.35, longest: 1 / 10, depth: 0.8, margin: 4 },
  fine: { leadingPoints: 32, growth: 0.2, longest: 1 / 32, depth: 1, margin: 12 },
};

/**
 * A setting with no more points than this has them all drawn, which is exact. A pushed path sets a record at most of
 * its points, which makes each dearer. The further out it is pushed, the more points the continuity correction needs.
 */
function fewPoints(tilt: number | undefined): number {
  if (tilt === undefined) return 1024;
  return tilt < 4 ? 128 : 256;
}

/** −ζ(½)/√(2π), from Broadie, Glasserman and Kou (1997). */
const CONTINUITY_CORRECTION = 0.5825971579390107;

const ORIGIN: Knot = { time: 0, remaining: 1, shortfall: 0 };

/** A segment is halved at most this often to follow a formula. */
const MAX_HALVINGS = 30;

export function buildSchedule({
  setting,
  method,
  resolution,
  gammas,
  boundary,
  tilt,
}: FunctionalJob): Schedule {
  const tuning = TUNINGS[resolution];
  const formula = boundary === undefined ? null : formulaShape(boundary, setting, tuning);
  const withEnd = (endTime: number): Pick<Schedule, "endTime" | "shapes"> => ({
    endTime,
    shapes: formula ? [formula] : gammas.map((gamma) => powerShape(gamma, endTime, tuning)),
  });

  if (setting.kind === "limit") {
    const end = endOfHorizon(setting.horizonRatio);
    const span = withEnd(end.time);
    const knots = continuousKnots(
      Math.min(...span.shapes.map((shape) => shape.negligibleUntil)),
      end,
      tuning,
    );
    return {
      points: 0,
      at: () => ORIGIN,
      knots: refined(knots, formula, (middle) => ({ ...middle, shortfall: 0 })),
      ...span,
    };
  }

  const clock = clockOf(setting);
  const span = withEnd(clock.at(clock.points).time);
  if (method === "scan" || clock.points <= fewPoints(tilt))
    return { points: clock.points, at: clock.at, knots: [], ...span };
  const nearest = ({ time }: Moment): Knot => knotAt(clock, Math.round(clock.pointAt(time)));
  return {
    points: tuning.leadingPoints,
    at: clock.at,
    knots: refined(discreteKnots(clock, tuning), formula, nearest),
    ...span,
  };
}

/** Halves the segments on which a formula is too curved. The others are laid out to suit t^γ. */
function refined(knots: Knot[], formula: Shape | null, nearest: (moment: Moment) => Knot): Knot[] {
  function after(start: Knot, end: Knot, halvings: number): Knot[] {
    if (!formula || halvings === MAX_HALVINGS || end.time <= formula.negligibleUntil) return [end];
    const middle = nearest(within(start, end, 0.5));
    if (!(elapsed(start, middle) > 0 && elapsed(middle, end) > 0) || isStraight(formula, start, end))
      return [end];
    return [...after(start, middle, halvings + 1), ...after(middle, end, halvings + 1)];
  }
  return knots.flatMap((end, index) => (index === 0 ? [end] : after(knots[index - 1], end, 0)));
}

/** The start of the longest allowed segment that ends at `time`. */
function stepBack(time: number, endTime: number, { growth, longest }: Tuning): number {
  return Math.max(time * Math.exp(-growth), time - longest * endTime);
}

function continuousKnots(start: number, end: Moment, tuning: Tuning): Knot[] {
  const knots: Knot[] = [{ ...end, shortfall: 0 }];
  for (let time = end.time; time > start; ) {
    time = stepBack(time, end.time, tuning);
    knots.push({ time, remaining: 1 - time, shortfall: 0 });
  }
  return [ORIGIN, ...knots.reverse()];
}

function discreteKnots(clock: Clock, tuning: Tuning): Knot[] {
  const endTime = clock.at(clock.points).time;
  const points = [clock.points];
  for (let point = clock.points; point > tuning.leadingPoints; points.push(point)) {
    const earlier = Math.round(clock.pointAt(stepBack(clock.at(point).time, endTime, tuning)));
    point = Math.max(Math.min(earlier, point - 1), tuning.leadingPoints);
  }
  return points.reverse().map((point) => knotAt(clock, point));
}

function knotAt(clock: Clock, point: number): Knot {
  const moment = clock.at(point);
  return { ...moment, shortfall: CONTINUITY_CORRECTION * Math.sqrt(clock.spacing(moment)) };
}
