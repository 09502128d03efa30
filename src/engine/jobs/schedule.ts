import { type Clock, clockOf, endOfHorizon, type Moment } from "../../model/clock.ts";
import type { FunctionalJob, Resolution } from "./job.ts";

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
  /** Segments that end by this time cannot hold the supremum for γ, and are not weighed. */
  negligibleUntil(gamma: number): number;
}

interface Tuning {
  /** The first points of a discrete setting are drawn singly. */
  leadingPoints: number;
  /** The most that log t grows in a segment. */
  growth: number;
  /** The longest segment, as a fraction of the whole time. */
  longest: number;
  /** The supremum before e^−(depth/(½ − γ) + margin) is neglected; see `docs/bridge.md`. */
  depth: number;
  margin: number;
}

const TUNINGS: Record<Resolution, Tuning> = {
  standard: { leadingPoints: 16, growth: 0.35, longest: 1 / 10, depth: 0.8, margin: 4 },
  fine: { leadingPoints: 32, growth: 0.2, longest: 1 / 32, depth: 1, margin: 12 },
};

/** A setting with no more points than this has them all drawn, which is exact and costs little. */
const FEW_POINTS = 1024;

/** −ζ(½)/√(2π), from Broadie, Glasserman and Kou (1997). */
const CONTINUITY_CORRECTION = 0.5825971579390107;

const ORIGIN: Knot = { time: 0, remaining: 1, shortfall: 0 };

export function buildSchedule({ setting, method, resolution, gammas }: FunctionalJob): Schedule {
  const tuning = TUNINGS[resolution];
  const withEnd = (endTime: number): Pick<Schedule, "endTime" | "negligibleUntil"> => ({
    endTime,
    negligibleUntil: (gamma) => endTime * Math.exp(-tuning.depth / (0.5 - gamma) - tuning.margin),
  });

  if (setting.kind === "limit") {
    const end = endOfHorizon(setting.horizonRatio);
    const span = withEnd(end.time);
    const knots = continuousKnots(span.negligibleUntil(Math.max(...gammas)), end, tuning);
    return { points: 0, at: () => ORIGIN, knots, ...span };
  }

  const clock = clockOf(setting);
  const span = withEnd(clock.at(clock.points).time);
  return method === "scan" || clock.points <= FEW_POINTS
    ? { points: clock.points, at: clock.at, knots: [], ...span }
    : { points: tuning.leadingPoints, at: clock.at, knots: discreteKnots(clock, tuning), ...span };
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
  return points.reverse().map((point) => {
    const moment = clock.at(point);
    return { ...moment, shortfall: CONTINUITY_CORRECTION * Math.sqrt(clock.spacing(moment)) };
  });
}

/**
 * The line that stands in for t^γ on a segment, as its values at both ends: the chord, raised by
 * ⅔ of its gap at the midpoint, which makes it right on average.
 */
export function raisedChord(start: number, end: number, gamma: number): [number, number] {
  const [first, last] = [start ** gamma, end ** gamma];
  const lift = (2 / 3) * (((start + end) / 2) ** gamma - (first + last) / 2);
  return [first + lift, last + lift];
}
