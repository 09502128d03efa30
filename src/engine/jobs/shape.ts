// A boundary √m b(k/m) as the Wiener process meets it: the curve g(t) = b(x)/(1 + x) at t = x/(1 + x).
import { formulaHeights, MAX_RATIO, rangeOf } from "../../model/boundary.ts";
import type { Moment } from "../../model/clock.ts";
import { parseFormula } from "../../model/formula.ts";
import type { Setting } from "../../model/setting.ts";

export interface Shape {
  /** g(t), which is t^γ for the paper's boundaries. */
  height(moment: Moment): number;
  /** The largest √t/g(t). Values are binned in this unit, which keeps them near 1. */
  unit: number;
  /** Whether g is known never to fall. */
  rises: boolean;
  /** Segments that end by this time cannot hold the supremum, and are not weighed. */
  negligibleUntil: number;
}

/** Times are neglected up to a factor e^margin before the relative height first falls to e^depth; see `docs/bridge.md`. */
export interface Neglect {
  depth: number;
  margin: number;
}

/** Stands in for any greater relative height, an infinite one too. */
const OUT_OF_REACH = 1e6;

/** The boundary in standard deviations of W, over the least that this ever is. */
export function relativeHeight(shape: Shape, moment: Moment): number {
  return (shape.height(moment) * shape.unit) / Math.sqrt(moment.time);
}

export function unitOf(endTime: number, gamma: number): number {
  return endTime ** (0.5 - gamma);
}

export function formulaUnit(text: string, setting: Setting): number {
  return 1 / formulaHeights(parseFormula("boundary", text), rangeOf(setting)).least;
}

export function powerShape(gamma: number, endTime: number, { depth, margin }: Neglect): Shape {
  return {
    // Twice as fast as a power, and a scan asks for millions.
    height: ({ time }) => (gamma === 0 ? 1 : Math.exp(gamma * Math.log(time))),
    unit: unitOf(endTime, gamma),
    rises: true,
    negligibleUntil: endTime * Math.exp(-depth / (0.5 - gamma) - margin),
  };
}

export function formulaShape(text: string, setting: Setting, { depth, margin }: Neglect): Shape {
  const formula = parseFormula("boundary", text);
  const { times, heights, least } = formulaHeights(formula, rangeOf(setting));
  return {
    height({ time, remaining }) {
      const x = Math.min(time / remaining, MAX_RATIO);
      return Math.min(formula(x) / (1 + x), OUT_OF_REACH * least * Math.sqrt(time));
    },
    unit: 1 / least,
    rises: false,
    negligibleUntil:
      times[heights.findIndex((height) => height < least * Math.exp(depth))] * Math.exp(-margin),
  };
}

/** The moment this fraction of the way through a segment. */
export function within(start: Moment, end: Moment, fraction: number): Moment {
  return {
    time: (1 - fraction) * start.time + fraction * end.time,
    remaining: (1 - fraction) * start.remaining + fraction * end.remaining,
  };
}

/**
 * The line that stands in for g on a segment, as its values at both ends: the chord, raised by
 * ⅔ of its gap at the midpoint, which makes it right on average.
 */
export function raisedChord(shape: Shape, start: Moment, end: Moment): [number, number] {
  const [first, last] = [shape.height(start), shape.height(end)];
  const gap = shape.height(within(start, end, 0.5)) - (first + last) / 2;
  // A formula may soar within one segment, and the line must stay positive.
  const lift = Math.max((2 / 3) * gap, -Math.min(first, last) / 100);
  return [first + lift, last + lift];
}

/** The relative gap that a chord may leave where the boundary is easiest to reach. */
const MAX_GAP = 5e-4;

/** A segment that ends near t = 1 spans many powers of ten in x, so most of these lie near its end. */
const FRACTIONS = [0.25, ...Array.from({ length: 24 }, (_, power) => 1 - 0.5 ** (power + 1))];

/** Whether a chord follows g closely enough on a segment. The higher both lie, the less their gap matters. */
export function isStraight(shape: Shape, start: Moment, end: Moment): boolean {
  const [first, last] = [shape.height(start), shape.height(end)];
  return FRACTIONS.slice(0, end.remaining < start.remaining / 4 ? undefined : 3).every((fraction) => {
    const moment = within(start, end, fraction);
    const [height, chord] = [shape.height(moment), first + fraction * (last - first)];
    const lower = Math.min(height, chord);
    return Math.abs(chord - height) <= MAX_GAP * lower * ((lower * shape.unit) / Math.sqrt(moment.time)) ** 6;
  });
}
