import { DATE_ORDERS, type DateOrder } from "../choices.ts";
import { toNumber } from "../values/numbers.ts";
import { monthNumber } from "./month-names.ts";
import { DAY, MONTHS_IN, type Period, weekStart } from "./periods.ts";
import { type Parts, SPELLINGS } from "./spellings.ts";
import { zoneOffset } from "./zones.ts";

export interface ParsedDate {
  /** The period's start, in milliseconds since 1970 in UTC, so that the machine's zone never matters. */
  time: number;
  period: Period;
}

const QUARTER_NUMERALS = ["i", "ii", "iii", "iv", "first", "second", "third", "fourth"];
/** A date is short, has two digits together and is no signed or decimal number. That spares most cells the table of spellings. */
const MAY_BE_DATE = /^(?=.{4,80}$)(?![-+]|\d*\.\d+$).*\d\d/;

/** 2019p, 2019*, Jun 2020 (r) and 1994 [note 3]. */
const FOOTNOTE =
  /(?<=[\p{L}\d])(?: ?(?:[*†‡]+|[([](?:[a-z]|\d|prov\.?|est\.?|notes? \d+)[)\]])|(?<=\d) ?[epr])$/iu;

/** A label without its footnote mark or its number format, as in 1871.0 or 1.871e3. */
export function bareLabel(text: string): string {
  const label = text.replace(FOOTNOTE, "");
  const number = toNumber(label);
  return Number.isInteger(number) ? String(number) : label;
}

/** Two-digit years run from 1950 to 2049. */
export function fullYear(text: string): number {
  return Number(text) + (text.length > 2 ? 0 : Number(text) < 50 ? 2000 : 1900);
}

/** Minutes east of UTC. */
const offsetOf = ({ zone }: Parts): number => (zone ? (zoneOffset(zone) ?? 0) : 0);

function timeOfDay({ H, M = "0", S = "0", noon }: Parts, offset: number): number {
  if (H === undefined) return 0;
  const seconds = Number(S.replace(",", "."));
  if (Number(H) > (noon ? 12 : 24) || Number(M) > 59 || seconds >= 61) return Number.NaN;
  const hour = noon ? (Number(H) % 12) + (noon.toLowerCase() === "p" ? 12 : 0) : Number(H);
  return (60 * hour + Number(M) - offset) * 60_000 + 1000 * seconds;
}

function ordered(parts: Parts, order: DateOrder): (string | undefined)[] {
  const { y, m, d, a, b } = parts;
  if (a === undefined) return [y, m, d];
  if (order === "ymd") return a.length === 2 && y?.length === 2 ? [a, b, y] : [];
  return order === "dmy" ? [y, b, a] : [y, a, b];
}

/** The midnight at which the period begins, or NaN if the calendar has no such period. */
function startOf(parts: Parts, period: Period, order: DateOrder): number {
  const { next, n, first, weekday, ordinal } = parts;
  const [y = "", m, d] = ordered(parts, order);
  const year = y === "" ? 0 : fullYear(y);
  if (year < 100 || (next !== undefined && !String(year + 1).endsWith(next))) return Number.NaN;
  if (ordinal !== undefined) {
    const midnight = Date.UTC(year, 0, Number(ordinal));
    return new Date(midnight).getUTCFullYear() === year ? midnight : Number.NaN;
  }
  if (n !== undefined) {
    const number = Number(n) || (QUARTER_NUMERALS.indexOf(n.toLowerCase()) % 4) + 1;
    if (period !== "week" && period !== "day") return Date.UTC(year, (number - 1) * MONTHS_IN[period]);
    return number >= 1 && number <= 53
      ? weekStart(year, number) + (Number(weekday ?? 1) - 1) * DAY
      : Number.NaN;
  }
  // "Set 12" and "Gen 10" are more likely labels than Italian months.
  const month = monthNumber(m ?? "1", y.length === 2 && d === undefined);
  if (first !== undefined) {
    return month % 3 === 0 && monthNumber(first, false) === month - 2
      ? Date.UTC(year, month - 3)
      : Number.NaN;
  }
  const day = Number(d ?? 1);
  if (month < 1 || month > 12 || day < 1) return Number.NaN;
  const midnight = Date.UTC(year, month - 1, day);
  return day > 28 && midnight >= Date.UTC(year, month) ? Number.NaN : midnight;
}

/** All that four or five digits can be. Compiling the other patterns takes longer than reading a small file. */
const YEAR_SPELLINGS = SPELLINGS.filter(({ period }) => period === "year");

function* readings(text: string, order: DateOrder): Generator<ParsedDate & { parts: Parts }> {
  if (!MAY_BE_DATE.test(text)) return;
  for (const { period, pattern } of /^\d{4,5}$/.test(text) ? YEAR_SPELLINGS : SPELLINGS) {
    const parts = pattern.exec(text)?.groups;
    const time = parts ? startOf(parts, period, order) + timeOfDay(parts, offsetOf(parts)) : Number.NaN;
    if (parts && !Number.isNaN(time)) yield { time, period, parts };
  }
}

/** A date in any usual spelling, or null. `order` settles 01/02/2024, and `preferred` settles 2005:1. */
export function parseDate(text: string, order: DateOrder, preferred?: string): ParsedDate | null {
  let first: ParsedDate | null = null;
  for (const { time, period } of readings(text, order)) {
    if (period === (preferred ?? period)) return { time, period };
    first ??= { time, period };
  }
  return first;
}

function* anyReading(text: string): ReturnType<typeof readings> {
  // Only a date that begins with a day or a month depends on the order.
  for (const order of /^\d{4}/.test(text) ? DATE_ORDERS.slice(0, 1) : DATE_ORDERS)
    yield* readings(text, order);
}

export function isDate(cell: string): boolean {
  return !anyReading(cell).next().done;
}

/** The periods that a text can name, the likeliest first. */
export function possiblePeriods(text: string): Period[] {
  const periods = new Set<Period>();
  for (const { period } of anyReading(text)) {
    if (period === "day" && periods.size === 0) return [period];
    periods.add(period);
  }
  return [...periods];
}

/** What a date leaves open or implies, beyond its value. */
export function dateTraits(text: string): {
  needsOrder: boolean;
  dotted: boolean;
  shortYear: boolean;
  timed: boolean;
  zone?: string;
} {
  const { a, dot, y, zone, H }: Parts = anyReading(text).next().value?.parts ?? {};
  return {
    needsOrder: a !== undefined,
    dotted: dot !== undefined,
    shortYear: y?.length === 2,
    timed: H !== undefined,
    zone,
  };
}

/**
 * Reads many dates of one period, trying first the spelling that fitted last. Gives NaN for any other text.
 *
 * @param order if undefined, a date must read the same day first and month first.
 * @param local whether to read the time as its own clock shows it, whatever its zone.
 * @param latest is given the offset from UTC that was taken off the last date read, in milliseconds.
 */
export function dateReader(
  period: Period,
  order: DateOrder | undefined,
  local = false,
  latest = { offset: 0 },
): (text: string) => number {
  const patterns = SPELLINGS.filter((spelling) => spelling.period === period).map(({ pattern }) => pattern);
  let fitted = 0;
  return (text) => {
    for (let tried = 0; tried < patterns.length; tried++) {
      const at = (fitted + tried) % patterns.length;
      const parts = patterns[at].exec(text)?.groups;
      if (parts === undefined) continue;
      if (order === undefined && parts.a !== undefined && !parts.dot && Number(parts.a) !== Number(parts.b))
        break;
      const offset = local ? 0 : offsetOf(parts);
      const time = startOf(parts, period, order ?? "dmy") + timeOfDay(parts, offset);
      if (Number.isNaN(time)) continue;
      fitted = at;
      latest.offset = 60_000 * offset;
      return time;
    }
    return Number.NaN;
  };
}
