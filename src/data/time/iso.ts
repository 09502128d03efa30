import { DAY } from "./periods.ts";

const SPACE = 32;
const PLUS = 43;
const DASH = 45;
const POINT = 46;
const ZERO = 48;
const COLON = 58;
const T = 84;
const Z = 90;
/** Spoils any number that it is part of, and keeps the arithmetic in integers, as NaN would not. */
const NO_DIGIT = 1e6;

const isDigit = (code: number): boolean => code >= ZERO && code <= ZERO + 9;

function twoDigits(codes: Uint8Array, at: number): number {
  const tens = codes[at] - ZERO;
  const ones = codes[at + 1] - ZERO;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? 10 * tens + ones : NO_DIGIT;
}

/** Days since 1970 in the Gregorian calendar. Counting years from March puts the leap day last. */
function civilDays(year: number, month: number, day: number): number {
  const years = month > 2 ? year : year - 1;
  const leapDays = (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0);
  // From March on, each five months have 153 days.
  const daysBeforeMonth = ((153 * ((month + 9) % 12) + 2) / 5) | 0;
  return 365 * years + leapDays + daysBeforeMonth + day - 719_469;
}

/** February's is that of a common year, so a leap day is left to the general reader. */
const DAYS_IN_MONTH = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** A time in UTC, and as it is written. It is filled in, since returning a double would allocate. */
export interface Moment {
  key: number;
  written: number;
}

/**
 * The spelling of nearly every long file, read without a regular expression: 2024-01-31, perhaps with
 * 13:05, seconds, their fraction and Z or an offset. Anything else gives false, and is left to `dateReader`.
 */
export function readIsoDate(codes: Uint8Array, start: number, end: number, into: Moment): boolean {
  const length = end - start;
  if (length < 10 || codes[start + 4] !== DASH || codes[start + 7] !== DASH) return false;
  const year = 100 * twoDigits(codes, start) + twoDigits(codes, start + 2);
  const month = twoDigits(codes, start + 5);
  const day = twoDigits(codes, start + 8);
  if (year < 100 || year > 9999 || month > 12 || day < 1 || day > DAYS_IN_MONTH[month]) return false;
  const midnight = civilDays(year, month, day) * DAY;
  into.key = midnight;
  into.written = midnight;
  if (length === 10) return true;

  if (length < 16 || codes[start + 13] !== COLON) return false;
  const mark = codes[start + 10];
  const hour = twoDigits(codes, start + 11);
  const minute = twoDigits(codes, start + 14);
  let at = 16;
  let seconds = 0;
  if (length >= 19 && codes[start + at] === COLON) {
    seconds = twoDigits(codes, start + 17);
    at = 19;
    if (at < length && codes[start + at] === POINT) {
      // Whole numbers and one division give the same rounding as reading "59.123" as one number.
      let scale = 1;
      for (at++; at < length && isDigit(codes[start + at]) && scale < 1e9; at++) {
        seconds = 10 * seconds + (codes[start + at] - ZERO);
        scale *= 10;
      }
      if (scale === 1) return false;
      seconds /= scale;
    }
  }
  if ((mark !== T && mark !== SPACE) || hour > 23 || minute > 59 || seconds >= 60) return false;
  // Without seconds, the general reader takes the -01 of 13:05-01 for them.
  if (at === 16 && length === 19) return false;
  const offset = at === length ? 0 : offsetMinutes(codes, start + at, end);
  if (offset > 24 * 60) return false;
  into.key = midnight + ((60 * hour + minute - offset) * 60_000 + 1000 * seconds);
  into.written = midnight + ((60 * hour + minute) * 60_000 + 1000 * seconds);
  return true;
}

/** Of Z, +01, +0100 or +01:00, perhaps after a space. */
function offsetMinutes(codes: Uint8Array, from: number, end: number): number {
  const at = codes[from] === SPACE ? from + 1 : from;
  const sign = codes[at];
  const length = end - at;
  if (sign === Z && length === 1) return 0;
  const isOffset = length === 6 ? codes[at + 3] === COLON : length === 5 || length === 3;
  if ((sign !== PLUS && sign !== DASH) || !isOffset) return NO_DIGIT;
  const minutes = 60 * twoDigits(codes, at + 1) + (length === 3 ? 0 : twoDigits(codes, end - 2));
  return sign === DASH && minutes < NO_DIGIT ? -minutes : minutes;
}
