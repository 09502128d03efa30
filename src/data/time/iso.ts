import { DAY } from "./periods.ts";

const [SPACE, PLUS, DASH, POINT, ZERO, COLON, T, Z] = [..." +-.0:TZ"].map((character) =>
  character.charCodeAt(0),
);
/** Spoils any number that it is part of, and keeps the arithmetic in integers, as NaN would not. */
const NO_DIGIT = 1e6;

function twoDigits(text: string, at: number): number {
  const tens = text.charCodeAt(at) - ZERO;
  const ones = text.charCodeAt(at + 1) - ZERO;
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

/**
 * The spelling of nearly every long file, read without a regular expression: 2024-01-31, perhaps with
 * 13:05, seconds, milliseconds and Z or +01:00. Anything else gives NaN, and is left to `dateReader`.
 */
export function readIsoDate(text: string, local: boolean): number {
  const { length } = text;
  if (length < 10 || text.charCodeAt(4) !== DASH || text.charCodeAt(7) !== DASH) return Number.NaN;
  const year = 100 * twoDigits(text, 0) + twoDigits(text, 2);
  const month = twoDigits(text, 5);
  const day = twoDigits(text, 8);
  if (year < 100 || year > 9999 || month > 12 || day < 1 || day > DAYS_IN_MONTH[month]) return Number.NaN;
  const midnight = civilDays(year, month, day) * DAY;
  if (length === 10) return midnight;

  if (length < 16 || text.charCodeAt(13) !== COLON) return Number.NaN;
  const mark = text.charCodeAt(10);
  const hour = twoDigits(text, 11);
  const minute = twoDigits(text, 14);
  let at = 16;
  let seconds = 0;
  if (length >= 19 && text.charCodeAt(at) === COLON) {
    seconds = twoDigits(text, 17);
    at = 19;
    if (length >= 23 && text.charCodeAt(at) === POINT) {
      // The same rounding as reading "59.123" as one number.
      const thousandths = 10 * twoDigits(text, 20) + (twoDigits(text, 21) % 10);
      seconds = twoDigits(text, 21) === NO_DIGIT ? NO_DIGIT : (1000 * seconds + thousandths) / 1000;
      at = 23;
    }
  }
  if ((mark !== T && mark !== SPACE) || hour > 23 || minute > 59 || seconds >= 60) return Number.NaN;
  const offset = at === length ? 0 : offsetMinutes(text, at);
  if (offset > 24 * 60) return Number.NaN;
  return midnight + ((60 * hour + minute - (local ? 0 : offset)) * 60_000 + 1000 * seconds);
}

function offsetMinutes(text: string, at: number): number {
  const sign = text.charCodeAt(at);
  if (sign === Z && at + 1 === text.length) return 0;
  if ((sign !== PLUS && sign !== DASH) || at + 6 !== text.length || text.charCodeAt(at + 3) !== COLON)
    return NO_DIGIT;
  const minutes = 60 * twoDigits(text, at + 1) + twoDigits(text, at + 4);
  return sign === DASH && minutes < NO_DIGIT ? -minutes : minutes;
}
