// The times at which rows are due. A row's slot in a timetable depends on its own time alone,
// so neither a late row nor an outage can shift the rows after it.
import { DAY, HOUR } from "../../data/index.ts";

export interface Timetable {
  /** After how long it repeats. */
  period: number;
  /** When rows are due within a period, rising. */
  times: number[];
  /** How long before it is due a row may come. Any later row belongs to the last slot before it. */
  early: number;
}

export const modulo = (value: number, length: number): number => value - length * Math.floor(value / length);

/** Numbers the slots, through all periods. */
export function slotOf({ period, times, early }: Timetable, time: number): number {
  const periods = Math.floor((time + early - times[0]) / period);
  const within = time + early - periods * period;
  let low = 0;
  for (let high = times.length - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (times[middle] <= within) low = middle;
    else high = middle - 1;
  }
  return periods * times.length + low;
}

/** When the row of this time was due, on a timetable with one slot. */
export function dueTime(grid: Timetable, time: number): number {
  return grid.times[0] + slotOf(grid, time) * grid.period;
}

/** Polls come late far more often than early, so only this part of the wait between them counts as early. */
const EARLY = 0.25;
/** The length of the phases' mean vector. Delays that are spread evenly over half a step give 0.64. */
const MIN_CONCENTRATION = 0.55;
/** Rayleigh's statistic, rows × concentration², which times at random pass with a chance of e⁻⁶. */
const MIN_RAYLEIGH = 6;

/** The fraction of rows that must have a slot to themselves. Otherwise some are due more often. */
const MIN_OWN_SLOTS = 0.95;

/** How closely the times keep to one phase of `step`, from 0 to 1, and that phase as a fraction of it. */
function meanPhase(times: readonly number[], step: number): { concentration: number; phase: number } {
  let [x, y] = [0, 0];
  for (const time of times) {
    const angle = (2 * Math.PI * modulo(time, step)) / step;
    x += Math.cos(angle);
    y += Math.sin(angle);
  }
  return { concentration: Math.hypot(x, y) / times.length, phase: Math.atan2(y, x) / (2 * Math.PI) };
}

/** What a person would set a timer to: whole hours, minutes or seconds, or seconds that go evenly into a day. */
function roundSteps(typical: number): number[] {
  // Across a change of the clocks, a step that is a minute off would fit better than the true one.
  const hours = HOUR * Math.round(typical / HOUR);
  if (hours > HOUR && DAY % hours === 0 && Math.abs(typical / hours - 1) < 0.02) return [hours];
  const steps = new Set([60_000, 1000].map((unit) => unit * Math.round(typical / unit)));
  for (let seconds = Math.ceil(typical / 1100); seconds <= Math.min(typical / 900, DAY / 1000); seconds++) {
    if (DAY % (1000 * seconds) === 0) steps.add(1000 * seconds);
  }
  return [...steps].filter((step) => Math.abs(step - typical) <= 0.15 * typical);
}

/** When summer time begins or ends, a timer may seem to be an hour early. From this step up, it keeps its slot. */
const LONG_STEP = 3 * HOUR;

function gridOf(step: number, due: number, early: number): Timetable {
  const allowed = step < LONG_STEP ? early : Math.max(early, 1.1 * HOUR);
  return { period: step, times: [modulo(due, step)], early: Math.round(allowed) };
}

/**
 * The timetable of rows that are polled at a fixed step. Null if they keep to none.
 *
 * @param clocks the rows' times in milliseconds, on each clock that the timer may follow.
 * @param commonest the commonest wait between two rows, and `typical` the mean wait where none is absent.
 */
export function findGrid(
  clocks: (readonly number[])[],
  commonest: number,
  typical: number,
): Timetable | null {
  const exact = clocks.find((times) => times.every((time) => (time - times[0]) % commonest === 0));
  if (exact && Math.abs(typical / commonest - 1) < 0.05) {
    return gridOf(commonest, exact[0], EARLY * commonest);
  }
  const [best] = clocks
    .flatMap((times) => roundSteps(typical).map((step) => ({ times, step, ...meanPhase(times, step) })))
    .sort((one, other) => other.concentration - one.concentration);
  if (!best) return null;
  const { times, step, phase, concentration } = best;
  if (concentration < Math.max(MIN_CONCENTRATION, Math.sqrt(MIN_RAYLEIGH / times.length))) return null;
  // In steps after a multiple of `step`, and within half a step of the mean phase.
  const delays = times
    .map((time) => phase + modulo(time / step - phase + 0.5, 1) - 0.5)
    .sort((a, b) => a - b);
  const [first, last] = [0.02, 0.95].map((level) => delays[Math.floor(level * delays.length)]);
  const opens = first - EARLY * (1 - (last - first));
  // Rows that come around the full hour were due on it.
  const due = opens < 0 && first < 0.1 && last > -0.1 ? 0 : 1000 * Math.round((first * step) / 1000);
  const grid = gridOf(step, due, Math.round(due - opens * step));
  const slots = new Set(times.map((time) => slotOf(grid, time)));
  return slots.size >= MIN_OWN_SLOTS * times.length ? grid : null;
}

/**
 * The timetables that repeat after `period` and hold these times: that of them all, and that of the usual ones,
 * which leaves out the odd late opening. None unless the times come round again.
 */
export function findTimetables(times: readonly number[], period: number): Timetable[] {
  const counts = new Map<number, number>();
  for (const time of times) counts.set(modulo(time, period), (counts.get(modulo(time, period)) ?? 0) + 1);
  if (counts.size === times.length) return [];
  const all = [...counts.keys()].sort((a, b) => a - b);
  const rowsAt = (time: number): number => counts.get(time) ?? 0;
  const most = all.reduce((most, time) => Math.max(most, rowsAt(time)), 0);
  const usual = all.filter((time) => 3 * rowsAt(time) > most);
  const holdsMost = usual.reduce((rows, time) => rows + rowsAt(time), 0) >= 0.9 * times.length;
  return (holdsMost && usual.length < all.length ? [all, usual] : [all]).map((due) => {
    const shortest = due.reduce(
      (least, time, at) => Math.min(least, (due[at + 1] ?? due[0] + period) - time),
      period,
    );
    return { period, times: due, early: EARLY * shortest };
  });
}
