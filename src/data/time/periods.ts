/** Coarsest first. A `day` may carry a time. A `fiscalYear` is placed at the start of the first year in its name. */
export const PERIODS = ["year", "fiscalYear", "half", "quarter", "month", "week", "day"] as const;
export type Period = (typeof PERIODS)[number];

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;
export const WEEK = 7 * DAY;
/** Spreadsheets count days from 30 December 1899. */
export const SERIAL_OF_1970 = 25_569;
/** 1 January 1970 was a Thursday, three days after a Monday. */
export const DAYS_SINCE_MONDAY = 3;

/** Whether a number is taken for a year where no name says that it is one. */
export function isLikelyYear(number: number): boolean {
  return number >= 1500 && number < 2101;
}

export const MONTHS_IN = { year: 12, fiscalYear: 12, half: 6, quarter: 3, month: 1 };

/** How messages speak of a period: one of them, and rows that come once in each. */
export const PERIOD_WORDS: Record<Period, { noun: string; adjective: string }> = {
  year: { noun: "year", adjective: "annual" },
  fiscalYear: { noun: "fiscal year", adjective: "fiscal-year" },
  half: { noun: "half-year", adjective: "half-yearly" },
  quarter: { noun: "quarter", adjective: "quarterly" },
  month: { noun: "month", adjective: "monthly" },
  week: { noun: "week", adjective: "weekly" },
  day: { noun: "date", adjective: "daily" },
};

/** The start of the period that holds `time`, or of the one `later` periods on. */
export function periodStart(time: number, period: Period, later = 0): number {
  if (period === "day") return (Math.floor(time / DAY) + later) * DAY;
  if (period === "week")
    return (Math.floor((time / DAY + DAYS_SINCE_MONDAY) / 7) + later) * WEEK - DAYS_SINCE_MONDAY * DAY;
  const date = new Date(time);
  const months = MONTHS_IN[period];
  return Date.UTC(date.getUTCFullYear(), (Math.floor(date.getUTCMonth() / months) + later) * months);
}

/**
 * The key of a week: its Monday under ISO 8601, whose first week is the one with 4 January. Other calendars
 * have a week 53 in years where ISO has none. Its key is the Friday of week 52, which keeps the order.
 */
export function weekStart(year: number, week: number): number {
  const first = (of: number): number => periodStart(Date.UTC(of, 0, 4), "week");
  const monday = first(year) + (week - 1) * WEEK;
  return monday < first(year + 1) ? monday : monday - 3 * DAY;
}

export function weekOfKey(key: number): { year: number; week: number } {
  const monday = periodStart(key, "week");
  const year = new Date(monday + 3 * DAY).getUTCFullYear();
  return { year, week: key >= weekStart(year, 53) ? 53 : (monday - weekStart(year, 1)) / WEEK + 1 };
}

function weekLabel(key: number): string {
  const { year, week } = weekOfKey(key);
  return `${year}-W${String(week).padStart(2, "0")}`;
}

const LABELS: Record<Period, (date: Date) => string> = {
  year: (date) => String(date.getUTCFullYear()),
  fiscalYear: (date) => `${date.getUTCFullYear()}/${String(date.getUTCFullYear() + 1).slice(-2)}`,
  half: (date) => `${date.getUTCFullYear()}-H${Math.floor(date.getUTCMonth() / 6) + 1}`,
  quarter: (date) => `${date.getUTCFullYear()}-Q${Math.floor(date.getUTCMonth() / 3) + 1}`,
  month: (date) => date.toISOString().slice(0, 7),
  week: (date) => weekLabel(date.getTime()),
  day: (date) =>
    date
      .toISOString()
      .replace(/(T00:00:00)?(\.000)?Z$/, "")
      .replace("T", " "),
};

/** A panel's series all show the same few dates. */
const shown = new Map<number, { period: Period; text: string }>();
const MAX_SHOWN = 1000;

/** ISO 8601 where it has a form, to the precision of the period. */
export function formatDate(time: number, period: Period): string {
  const known = shown.get(time);
  if (known?.period === period) return known.text;
  const text = LABELS[period](new Date(time));
  if (shown.size === MAX_SHOWN) shown.clear();
  shown.set(time, { period, text });
  return text;
}
