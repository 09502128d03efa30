export const DATE_ORDERS = ["dmy", "mdy"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** Coarsest first. A `day` may carry a time. */
export const PERIODS = ["year", "quarter", "month", "day"] as const;
export type Period = (typeof PERIODS)[number];

export interface ParsedDate {
  /** The period's start, in milliseconds since 1970 in UTC, so that the machine's zone never matters. */
  time: number;
  period: Period;
}

export const DAY = 86_400_000;
const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);

const ZONE = String.raw`(?:Z|UTC|GMT|(?<zone>[-+]\d\d(?::?\d\d)?))?`;
const TIME = String.raw`(?:(?:[T:]|,? +)(?<H>\d\d?):(?<M>\d\d)(?::(?<S>\d\d(?:\.\d+)?))? ?(?<half>[ap]m)? ?${ZONE})?`;
const YEAR = String.raw`(?<y>\d{4}|\d\d)`;
const NAME = String.raw`(?<m>[a-z]{3,9})\.?`;
const DAY_OF_MONTH = String.raw`(?<d>\d\d?)(?:st|nd|rd|th|\.)?`;
const WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?";

/** `a` and `b` are a day and a month in an order that the spelling does not tell. */
const SPELLINGS = (
  [
    ["day", String.raw`(?<y>\d{4})(?<mark>[-/.])(?<m>\d\d?)\k<mark>(?<d>\d\d?)${TIME}`],
    ["day", String.raw`(?<y>1[5-9]\d\d|2[01]\d\d)(?<m>\d\d)(?<d>\d\d)${TIME}`],
    ["day", String.raw`(?<y>\d{4})(?<m>\d\d)(?<d>\d\d)T(?<H>\d\d)(?<M>\d\d)(?<S>\d\d)?${ZONE}`],
    ["day", String.raw`(?<y>\d{4})年(?<m>\d\d?)月(?<d>\d\d?)日${TIME}`],
    ["day", String.raw`(?<a>\d\d?)(?<mark>[-/])(?<b>\d\d?)\k<mark>${YEAR}${TIME}`],
    ["day", String.raw`(?<d>\d\d?)\. ?(?<m>\d\d?)\. ?${YEAR}${TIME}`],
    ["month", String.raw`(?<y>\d{4})(?:[-/:]|[- ]?M)(?<m>\d\d?)`],
    ["month", String.raw`(?<y>1[5-9]\d\d|2[01]\d\d)(?<m>\d\d)`],
    ["month", String.raw`(?<y>\d{4})年(?<m>\d\d?)月`],
    ["month", String.raw`(?<m>\d\d?)[-/](?<y>\d{4})`],
    ["month", `${NAME}[-/ ]?${YEAR}`],
    ["month", String.raw`(?<y>\d{4})[-/ ]${NAME}`],
    ["day", `${WEEKDAY}${DAY_OF_MONTH}[-/ ]?${NAME}[-/, ]*${YEAR}${TIME}`],
    ["day", `${WEEKDAY}${NAME}[-/ ]${DAY_OF_MONTH}[-/, ]+${YEAR}${TIME}`],
    ["day", String.raw`(?<y>\d{4})[-/ ]${NAME}[-/ ](?<d>\d\d?)${TIME}`],
    ["quarter", String.raw`(?<y>\d{4})[-/: ]?Q(?<q>[1-4])`],
    ["quarter", String.raw`Q(?<q>[1-4])[-/ ]?(?<y>\d{4})`],
    ["year", String.raw`(?<y>\d{4,5})`],
  ] as const
).map(([period, pattern]) => ({ period, pattern: new RegExp(`^${pattern}$`, "i") }));

type Parts = Record<string, string | undefined>;

function match(text: string): { period: Period; parts: Parts } | null {
  for (const { period, pattern } of SPELLINGS) {
    const parts = pattern.exec(text)?.groups;
    if (parts) return { period, parts };
  }
  return null;
}

function monthNumber(text: string): number {
  return Number(text) || 1 + MONTHS.findIndex((month) => month.startsWith(text.toLowerCase()));
}

function timeOfDay({ H, M, S = "0", half, zone }: Parts): number {
  if (H === undefined) return 0;
  if (Number(H) > (half ? 12 : 24) || Number(M) > 59 || Number(S) >= 61) return Number.NaN;
  const hour = half ? (Number(H) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(H);
  const offset = zone
    ? Number(`${zone[0]}1`) * (60 * Number(zone.slice(1, 3)) + Number(zone.slice(3).replace(":", "")))
    : 0;
  return (60 * hour + Number(M) - offset) * 60_000 + 1000 * Number(S);
}

/** A date in any usual spelling, or null. `order` settles 01/02/2024. Two-digit years run from 1950 to 2049. */
export function parseDate(text: string, order: DateOrder): ParsedDate | null {
  const found = match(text);
  if (found === null) return null;
  const { y = "", q, m, d, a, b } = found.parts;
  const year = Number(y) + (y.length > 2 ? 0 : Number(y) < 50 ? 2000 : 1900);
  const month = q ? 3 * Number(q) - 2 : monthNumber(m ?? (order === "dmy" ? b : a) ?? "1");
  const day = Number(d ?? (order === "dmy" ? a : b) ?? 1);
  if (year < 100 || month < 1 || month > 12 || day < 1) return null;
  const midnight = Date.UTC(year, month - 1, day);
  if (day > 28 && midnight >= Date.UTC(year, month)) return null;
  const time = midnight + timeOfDay(found.parts);
  return Number.isNaN(time) ? null : { time, period: found.period };
}

export function isDate(cell: string): boolean {
  return DATE_ORDERS.some((order) => parseDate(cell, order) !== null);
}

/** What a date leaves open or implies, beyond its value. */
export function dateTraits(text: string): {
  needsOrder: boolean;
  shortYear: boolean;
  zoned: boolean;
  timed: boolean;
} {
  const { a, y, zone, H } = match(text)?.parts ?? {};
  return {
    needsOrder: a !== undefined,
    shortYear: y?.length === 2,
    zoned: zone !== undefined,
    timed: H !== undefined,
  };
}

/** A date as its own clock shows it, without the offset from UTC. */
export function withoutZone(text: string): string {
  const zone = match(text)?.parts.zone;
  return zone ? text.slice(0, -zone.length) : text;
}

/** The start of the period that holds `time`, or of the one `later` periods on. */
export function periodStart(time: number, period: Period, later = 0): number {
  if (period === "day") return (Math.floor(time / DAY) + later) * DAY;
  const date = new Date(time);
  const months = { year: 12, quarter: 3, month: 1 }[period];
  return Date.UTC(date.getUTCFullYear(), (Math.floor(date.getUTCMonth() / months) + later) * months);
}

/** ISO 8601, to the precision of the period. */
export function formatDate(time: number, period: Period): string {
  const date = new Date(time);
  if (period === "year") return String(date.getUTCFullYear());
  if (period === "quarter") return `${date.getUTCFullYear()}-Q${Math.floor(date.getUTCMonth() / 3) + 1}`;
  const iso = date.toISOString();
  if (period === "month") return iso.slice(0, 7);
  return iso.replace(/(T00:00:00)?(\.000)?Z$/, "").replace("T", " ");
}
