import type { Setting } from "./setting.ts";

/** A time t, with 1 − t formed from integers so that it stays exact next to t = 1. */
export interface Moment {
  time: number;
  remaining: number;
}

export function elapsed(from: Moment, to: Moment): number {
  return to.time < 0.5 ? to.time - from.time : from.remaining - to.remaining;
}

/** The times of a discrete setting, numbered from 0. */
export interface Clock {
  /** The number of the last point; infinite for an open-ended sample. */
  points: number;
  at(point: number): Moment;
  /** The inverse of `at`, not rounded. */
  pointAt(time: number): number;
  /** The local distance between points. */
  spacing(moment: Moment): number;
}

// Monitored row k has the time t = k/(m + k). In it, Q(m, k)/g(m, k) of Fremdt's eq. (7) becomes W(t)/t^γ.

/** The last time of a horizon that is `ratio` times the training length. */
export function endOfHorizon(ratio: number | null): Moment {
  return ratio === null
    ? { time: 1, remaining: 0 }
    : { time: ratio / (1 + ratio), remaining: 1 / (1 + ratio) };
}

export function clockOf(setting: Exclude<Setting, { kind: "limit" }>): Clock {
  if (setting.kind === "grid") {
    const { grid, horizonRatio } = setting;
    return {
      points: Math.max(1, Math.round(grid * endOfHorizon(horizonRatio).time)),
      at: (point) => ({ time: point / grid, remaining: (grid - point) / grid }),
      pointAt: (time) => time * grid,
      spacing: () => 1 / grid,
    };
  }
  const { train, horizon } = setting;
  return {
    points: horizon ?? Infinity,
    at: (point) => endOfHorizon(point === Infinity ? null : point / train),
    pointAt: (time) => (time < 1 ? (train * time) / (1 - time) : Infinity),
    spacing: ({ remaining }) => remaining ** 2 / train,
  };
}
