// Calendars of weeks. A week's key is the same in all of them, so that its label is too; the moment differs.
import type { WeekCalendar } from "../choices.ts";
import { DAY, periodStart, WEEK, weekOfKey, weekStart } from "./periods.ts";

/** `uneven` is ISO's with room for a week 53 in any year, as a short week. */
export type Weeks = WeekCalendar | "uneven";

const isoStart = (year: number): number => weekStart(year, 1);

/** Where week 1 begins. A US week is placed on its Monday, so that it mostly agrees with ISO's. */
const FIRST_WEEK: Record<Weeks, (year: number) => number> = {
  iso: isoStart,
  // The CDC's MMWR weeks run from Sunday, and the first is the one with 4 January.
  us: (year) => periodStart(Date.UTC(year, 0, 5), "week"),
  // Stata's last week takes the one or two days that are left over.
  stata: (year) => Date.UTC(year, 0, 1),
  uneven: isoStart,
};

export function weeksIn(calendar: Weeks, year: number): number {
  const first = FIRST_WEEK[calendar];
  return calendar === "uneven" ? 53 : Math.floor((first(year + 1) - first(year)) / WEEK);
}

export function hasWeek(calendar: Weeks, key: number): boolean {
  const { year, week } = weekOfKey(key);
  return week <= 52 || week <= weeksIn(calendar, year);
}

/** When the week with this key begins. */
export function weekTime(calendar: Weeks, key: number): number {
  if (calendar === "iso" || calendar === "uneven") return key;
  const { year, week } = weekOfKey(key);
  return Math.min(FIRST_WEEK[calendar](year) + (week - 1) * WEEK, FIRST_WEEK[calendar](year + 1));
}

/** The `weekTime` of the week that holds a moment. */
export function weekHolding(calendar: Weeks, time: number): number {
  if (calendar !== "stata") return periodStart(time + (calendar === "us" ? DAY : 0), "week");
  const first = periodStart(time, "year");
  return first + Math.min(Math.floor((time - first) / WEEK), 51) * WEEK;
}

/** The last key before that of the next week. */
export function endOfWeek(calendar: Weeks, key: number): number {
  const { year } = weekOfKey(key);
  const last = weekStart(year, 53);
  const next = periodStart(key, "week", 1);
  return (key < last && weeksIn(calendar, year) === 53 ? Math.min(next, last) : next) - 1;
}

/** Days on a scale where every year has 52 weeks of seven. */
export function stataDays(key: number): number {
  const { year, week } = weekOfKey(key);
  return 7 * (52 * year + week);
}
