import { DAY, DAYS_SINCE_MONDAY } from "./periods.ts";

/** Coarsest first. A `weekday` is a day from Monday to Friday, and `time` counts milliseconds. */
export const CADENCE_UNITS = ["year", "quarter", "month", "week", "weekday", "day", "time"] as const;
export type CadenceUnit = (typeof CADENCE_UNITS)[number];

/** How often rows come, however they are labelled: rows dated at each month's end come monthly. */
export interface Cadence {
  unit: CadenceUnit;
  /** The commonest number of units from one row to the next. */
  step: number;
}

function months(time: number): number {
  const date = new Date(time);
  return 12 * date.getUTCFullYear() + date.getUTCMonth();
}

function weekdays(time: number): number {
  const days = Math.floor(time / DAY) + DAYS_SINCE_MONDAY;
  const weeks = Math.floor(days / 7);
  return 5 * weeks + Math.min(days - 7 * weeks, 4);
}

const COUNTERS: Record<CadenceUnit, (time: number) => number> = {
  year: (time) => Math.floor(months(time) / 12),
  quarter: (time) => Math.floor(months(time) / 3),
  month: months,
  week: (time) => Math.floor((time / DAY + DAYS_SINCE_MONDAY) / 7),
  weekday: weekdays,
  day: (time) => Math.floor(time / DAY),
  time: (time) => time,
};

/** The shortest usual distance in days between rows a unit apart. Four weeks are not a month. */
const MIN_DAYS: Record<CadenceUnit, number> = {
  year: 360,
  quarter: 88,
  month: 28.5,
  week: 6.5,
  weekday: 0.9,
  day: 0.9,
  time: 0,
};

/** The number of the year, quarter, … that holds `time`. Rows with no gap between them differ by a `step`. */
export function countUnits(unit: CadenceUnit, time: number): number {
  return COUNTERS[unit](time);
}

/**
 * The coarsest unit in which no two of `times` fall together and by which they typically differ.
 *
 * @param times in milliseconds, rising. Fewer than two show nothing, and give null.
 */
export function findCadence(times: readonly number[]): Cadence | null {
  if (times.length < 2) return null;
  const distances = differences(times).sort((a, b) => a - b);
  const medianDays = distances[distances.length >> 1] / DAY;
  const isWeekend = (time: number): boolean => new Date(time).getUTCDay() % 6 === 0;
  // Only a weekend that was skipped shows that weekends are.
  const skipsWeekends = (): boolean =>
    medianDays < 2 &&
    !times.some(isWeekend) &&
    COUNTERS.week(times[0]) < COUNTERS.week(times[times.length - 1]);
  for (const unit of CADENCE_UNITS) {
    if (medianDays < MIN_DAYS[unit] || (unit === "weekday" && !skipsWeekends())) continue;
    const steps = differences(times.map(COUNTERS[unit]));
    if (steps.includes(0) && unit !== "time") continue;
    // Rows ten days apart fall in different weeks, and still are not weekly.
    if (unit === "week" && Math.round(medianDays) % 7 !== 0) continue;
    return { unit, step: commonest(steps) };
  }
  return null;
}

/** The fraction of the places from the first time to the last, at their own cadence, that hold one. 1 is evenly spaced. */
export function evenness(times: readonly number[]): number {
  const sorted = [...new Set(times)].sort((a, b) => a - b);
  const cadence = findCadence(sorted);
  if (cadence === null) return 1;
  const counts = sorted.map(COUNTERS[cadence.unit]);
  const fraction = (counts.length - 1) / ((counts[counts.length - 1] - counts[0]) / cadence.step);
  // Steps shorter than the commonest are as uneven as longer ones.
  const onStep = differences(counts).filter((step) => step % cadence.step === 0).length / (counts.length - 1);
  return Math.min(fraction, onStep);
}

/** Whether the values never fall, or never rise. */
export function isMonotone(values: readonly number[]): boolean {
  const steps = differences(values);
  return steps.every((step) => step >= 0) || steps.every((step) => step <= 0);
}

function differences(values: readonly number[]): number[] {
  return values.slice(1).map((value, at) => value - values[at]);
}

export function commonestWait(times: readonly number[]): number {
  return commonest(differences(times));
}

/** Of values that are equally common, the smallest. */
function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([a, countA], [b, countB]) => countB - countA || a - b)[0][0];
}
