// Times that are written as numbers, which only their column's name and their run show to be times.

import { toNumber } from "../values/numbers.ts";
import { type CadenceUnit, evenness, findCadence, isMonotone } from "./cadence.ts";
import { dateReader } from "./dates.ts";
import { isNamedFor, namesTime } from "./names.ts";
import { DAY, isLikelyYear, type Period, periodStart, SERIAL_OF_1970 } from "./periods.ts";

/** A column's name, and the first labels of one series as text and as numbers. */
interface Evidence {
  name: string;
  labels: string[];
  numbers: number[];
}

export interface TimeEncoding {
  /** Completes "labels such as … are read as". */
  meaning: string;
  /** Labels of the kind `number` are shown as the file has them, and `time` places them in the calendar. */
  kind: Period | "number";
  fits(evidence: Evidence): boolean;
  key(label: string): number;
  time?(key: number): number;
}

/** Labels that become a known spelling once `pattern` is replaced. */
function respelled(
  meaning: string,
  kind: Period,
  pattern: RegExp,
  spelling: string,
  isLikely: (name: string, times: number[]) => boolean,
): TimeEncoding {
  const read = dateReader(kind, "dmy");
  const key = (label: string): number =>
    pattern.test(label) ? read(label.replace(pattern, spelling).replace(/:+$/, "")) : Number.NaN;
  return {
    meaning,
    kind,
    key,
    fits: ({ name, labels }) =>
      labels.every((label) => !Number.isNaN(key(label))) && isLikely(name, labels.map(key)),
  };
}

/** A spelling that could be much else, as 18-Jan is a day too, counts only if it runs period by period for over a year. */
function runsBy(unit: CadenceUnit, minimum: number): (name: string, times: number[]) => boolean {
  return (_, times) => {
    const rising = [...new Set(times)].sort((a, b) => a - b);
    return rising.length >= minimum && findCadence(rising)?.unit === unit && evenness(rising) > 0.9;
  };
}

/** In seconds since 1970: March 1973, January 1989 and 2103. The ranges of the four units do not meet. */
const [EARLY_STAMP, LIKELY_STAMP, LATE_STAMP] = [1e8, 6e8, 4.2e9];

function epoch(unit: string, perSecond: number): TimeEncoding {
  return {
    meaning: `${unit} since 1970`,
    kind: "day",
    // To the microsecond, which is as fine as a key can be.
    key: (label) => Math.round(toNumber(label) * (1e6 / perSecond)) / 1000,
    fits({ name, numbers }) {
      const seconds = numbers.map((number) => number / perSecond);
      const farthest = Math.max(...seconds.map(Math.abs));
      if (!(farthest < LATE_STAMP)) return false;
      const areDays = farthest > LATE_STAMP / 1000 && seconds.every((second) => second % 86_400 === 0);
      if (isNamedFor("date", name)) return areDays || farthest >= EARLY_STAMP;
      if (!areDays && seconds.some((second) => second < LIKELY_STAMP)) return false;
      if (namesTime(name) || /^(ts|epoch|unix)/i.test(name)) return true;
      if (isNamedFor("stamp", name)) return isMonotone(seconds);
      // Under any other name, a rising total must not pass for a clock.
      const isRegular =
        seconds.length > 3 &&
        new Set(seconds).size === seconds.length &&
        evenness(seconds.map((second) => 1000 * second)) > 0.8;
      // Stamps more than a weekend apart differ by whole hours.
      const isClocklike =
        Math.abs(seconds[1] - seconds[0]) < 4 * 86_400 ||
        seconds.every((second) => (second - seconds[0]) % 3600 === 0);
      return isRegular && isClocklike && isMonotone(seconds) && !isNamedFor("counter", name);
    },
  };
}

const yearOf = Math.floor;

/** Years with a fraction. Under a name that does not speak of time, they must run one way in small steps. */
function areFractionalYears({ name, numbers }: Evidence): boolean {
  const inRange = numbers.every(isLikelyYear);
  if (!inRange || numbers.every(Number.isInteger)) return false;
  if (namesTime(name)) return true;
  const steps = numbers.slice(1).map((number, at) => Math.abs(number - numbers[at]));
  const isSteady = steps.length >= 3 && isMonotone(numbers) && steps.every((step) => step > 0 && step <= 1);
  return (
    isSteady &&
    (isNamedFor("counter", name) || /^(|V1|x)$/.test(name) || Math.max(...steps) < 1.2 * Math.min(...steps))
  );
}

/** 1871.01 to 1871.12, or 2005.1 to 2005.4: the digits after the point count the periods of the year. */
function yearPoint(noun: string, perYear: number, scale: number): TimeEncoding {
  const count = (key: number): number => Math.round((key - yearOf(key)) * scale * 1e4) / 1e4;
  const isCount = (key: number): boolean =>
    Number.isInteger(count(key)) && count(key) >= 1 && count(key) <= perYear;
  return {
    meaning: `a year and a ${noun}`,
    kind: "number",
    key: toNumber,
    time: (key) =>
      Date.UTC(yearOf(key), ((Math.min(Math.max(Math.round(count(key)), 1), perYear) - 1) * 12) / perYear),
    fits: (evidence) =>
      areFractionalYears(evidence) &&
      evidence.numbers.every(isCount) &&
      new Set(evidence.numbers.map(count)).size > 1,
  };
}

/** Rounded to two decimals, as 2015.08 is, a twelfth of a year is out by at most this many months. */
const MONTH_SLACK = 0.061;

const monthOf = (year: number): number => Date.UTC(2000, Math.floor(12 * (year - 2000) + MONTH_SLACK));

/** For years with a fraction that all lie at the start of a month, or all in its middle: the least step in months. Else 0. */
function monthsApart(evidence: Evidence): number {
  const months = [...new Set(evidence.numbers)].map((number) => 12 * number).sort((a, b) => a - b);
  const areAt = (fraction: number): boolean =>
    months.every((month) => Math.abs(month - fraction - Math.round(month - fraction)) < MONTH_SLACK);
  if (!areFractionalYears(evidence) || !(areAt(0) || areAt(0.5))) return 0;
  return Math.min(...months.slice(1).map((month, at) => Math.round(month - months[at])));
}

/** In the order in which they are tried. A saved state names the one that it was read with. */
export const TIME_ENCODINGS = {
  weeks: respelled(
    "a year and a week",
    "week",
    /^(\d{4})[-/_ ]?(\d\d)$/,
    "$1-W$2",
    (name, times) =>
      isNamedFor("week", name) ||
      (namesTime(name) && times[0] > 0 && times[0] < 1000 * LATE_STAMP && runsBy("week", 14)(name, times)),
  ),
  yearQuarter: respelled(
    "a year and a quarter",
    "quarter",
    /^((?:19|20)\d\d)([1-4])$/,
    "$1-Q$2",
    (name, times) => /quarter|qtr|^y+q$/i.test(name) || runsBy("quarter", 5)(name, times),
  ),
  quarterYear: respelled(
    "a quarter and a year",
    "quarter",
    /^(Q[1-4])(\d\d)$/i,
    "$1 $2",
    runsBy("quarter", 5),
  ),
  yearMonthName: respelled(
    "a year and a month",
    "month",
    /^(\d\d)-([a-z]{3})$/i,
    "$2-$1",
    runsBy("month", 13),
  ),
  monthYear: respelled("a month and a year", "month", /^(\d\d?)\/(\d\d)$/, "$1/'$2", runsBy("month", 13)),
  fiscalYears: respelled("fiscal years", "fiscalYear", /^\d\d\/\d\d$/, "FY$&", runsBy("year", 3)),
  serial: {
    meaning: "a spreadsheet's serial dates",
    kind: "day",
    key: (label) => Math.round((toNumber(label) - SERIAL_OF_1970) * 86_400) * (DAY / 86_400),
    fits: ({ name, numbers }) => isNamedFor("date", name) && numbers[0] >= 10_000 && numbers[0] < 80_000,
  },
  compact: respelled(
    "a date and a time",
    "day",
    /^((?:19|20)\d{6})(\d\d)(\d\d)?(\d\d)?$/,
    "$1 $2:$3:$4",
    (name) => namesTime(name) || isNamedFor("stamp", name) || name === "V1",
  ),
  ordinal: respelled("a year and a day of the year", "day", /^A?((?:19|20)\d\d)(\d{3})$/, "$1-$2", (name) =>
    isNamedFor("date", name),
  ),
  monthPoint: respelled("a month and a year", "month", /^(\d\d?)\.((?:19|20)\d\d)$/, "$1/$2", namesTime),
  seconds: epoch("seconds", 1),
  milliseconds: epoch("milliseconds", 1e3),
  microseconds: epoch("microseconds", 1e6),
  nanoseconds: epoch("nanoseconds", 1e9),
  yearPointMonth: yearPoint("month", 12, 100),
  yearPointQuarter: yearPoint("quarter", 4, 10),
  yearFractionMonths: {
    meaning: "months, as years with a fraction",
    kind: "month",
    key: (label) => monthOf(toNumber(label)),
    fits: (evidence) => monthsApart(evidence) === 1,
  },
  yearFractionQuarters: {
    meaning: "quarters, as years with a fraction",
    kind: "quarter",
    key: (label) => periodStart(monthOf(toNumber(label)), "quarter"),
    // At the start of a quarter, or in its middle.
    fits: (evidence) =>
      monthsApart(evidence) === 3 &&
      evidence.numbers.every((year) => Math.abs(8 * year - Math.round(8 * year)) < 0.05),
  },
  decimalMonths: {
    meaning: "years with a fraction",
    kind: "number",
    key: toNumber,
    time: monthOf,
    fits: (evidence) => monthsApart(evidence) > 0,
  },
  decimalYears: {
    meaning: "years with a fraction",
    kind: "number",
    key: toNumber,
    time(key) {
      const [start, end] = [Date.UTC(yearOf(key), 0), Date.UTC(yearOf(key) + 1, 0)];
      return Math.round(start + (key - yearOf(key)) * (end - start));
    },
    fits: areFractionalYears,
  },
} satisfies Record<string, TimeEncoding>;

export type EncodingName = keyof typeof TIME_ENCODINGS;
export const ENCODING_NAMES = Object.keys(TIME_ENCODINGS) as EncodingName[];

export function findEncoding(name: string, labels: string[]): EncodingName | undefined {
  const evidence = { name, labels, numbers: labels.map(toNumber) };
  return labels.length === 0
    ? undefined
    : ENCODING_NAMES.find((encoding) => TIME_ENCODINGS[encoding].fits(evidence));
}
