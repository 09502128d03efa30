import { DECIMALS, type Decimal } from "../choices.ts";

export const MAX_EXACT_DIGITS = 15;
export const POWERS_OF_TEN = Array.from({ length: MAX_EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const SPACE = 32;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;

/**
 * Nearly every cell is a sign and at most 15 digits. Those digits and their power of ten are both
 * exact, so one division rounds correctly (Clinger 1990). Anything else gives NaN.
 */
export function readPlainNumber(cell: string, decimal: Decimal | undefined): number {
  const mark = decimal === "point" ? POINT : decimal === "comma" ? COMMA : -1;
  let at = 0;
  while (at < cell.length && cell.charCodeAt(at) === SPACE) at++;
  if (at === cell.length) return Number.NaN;
  const sign = cell.charCodeAt(at) === MINUS ? -1 : 1;
  if (sign < 0) at++;
  let whole = 0;
  let digits = 0;
  let digitsBeforeMark = -1;
  for (; at < cell.length; at++) {
    const code = cell.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) {
      whole = whole * 10 + (code - ZERO);
      digits++;
    } else if (code === mark && digitsBeforeMark < 0) {
      digitsBeforeMark = digits;
    } else {
      return Number.NaN;
    }
  }
  if (digits === 0) return Number.NaN;
  // Beyond 15 digits the syntax is still known to be right.
  if (digits > MAX_EXACT_DIGITS) return Number(decimal === "comma" ? cell.replace(",", ".") : cell);
  return (sign * whole) / POWERS_OF_TEN[digitsBeforeMark < 0 ? 0 : digits - digitsBeforeMark];
}

function spelling(mark: string, grouping: string): RegExp {
  // Groups of two are India's.
  const whole = `(?:\\d+|[1-9]\\d{0,2}(?:[${grouping} '’]\\d{2,3})*[${grouping} '’]\\d{3})`;
  return new RegExp(`^[-+]?(?:${whole}(?:[${mark}]\\d*)?|[${mark}]\\d+)(?:e[-+]?\\d+)?$`, "i");
}

const SPELLINGS = { point: spelling(".", ","), comma: spelling(",", ".") };

/** A number as people write one: with thousands separators, a currency sign or any kind of minus. Else NaN. */
export function readNumber(cell: string, decimal: Decimal): number {
  const text = cell
    .trim()
    .replace(/[\uff01-\uff5e\u00a0\u2009\u202f]/g, (character) => character.normalize("NFKC"))
    .replace(/[\p{Pd}−]/gu, "-")
    .replace(/^([-(]?)[$€£¥] ?| ?[$€£¥]$/, "$1")
    // Fortran writes the exponent of a double with a D.
    .replace(/(?<=\.\d+)D(?=[-+]\d+$)/, "e")
    .replace(/^\((.*)\)$|^([^-]*)-$/, "-$1$2");
  if (!SPELLINGS[decimal].test(text)) return Number.NaN;
  return Number(
    decimal === "point" ? text.replace(/[, '’]/g, "") : text.replace(/[. '’]/g, "").replace(",", "."),
  );
}

/** A label as a number, with either decimal mark. Else NaN. */
export function toNumber(text: string): number {
  let number = readPlainNumber(text, "point");
  if (Number.isNaN(number)) number = readNumber(text, "point");
  return Number.isNaN(number) ? readNumber(text, "comma") : number;
}

/** What a cell shows of its file's decimal mark. "1,234" is `either`; a whole number or a word is silent. */
export function decimalShownBy(cell: string): Decimal | "either" | undefined {
  if (!/[.,]/.test(cell)) return undefined;
  const possible = DECIMALS.filter((decimal) => !Number.isNaN(readNumber(cell, decimal)));
  return possible.length === 2 ? "either" : possible[0];
}
