// Numbers that files use for "no value".

const nines = (count: number): string => "9".repeat(count);
const NINES = [2, 3, 4, 5, 6, 7, 8, 9, 10].flatMap((whole) =>
  [0, 1, 2, 3, 4].map((decimals) => Number(`${nines(whole)}.${nines(decimals)}`)),
);
/** The ends of 16- and 32-bit integers, and the codes of loggers and of NOAA's station files. */
const OTHERS = [32_767, 32_768, 65_535, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1, 6999, 7999, 7777, 8888, 9998];
/** A 4-byte float holds 999.9 as 999.9000244. */
const CODES = new Set(
  [...NINES, ...OTHERS].flatMap((code) =>
    Number.isInteger(code) || code > 1e5 ? [code] : [code, Math.fround(code)],
  ),
);
/** These count only when negative: 9.99 is a price. -999.25 is that of well logs. */
const NEGATIVE_CODES = new Set(
  [9.9, 9.99, 9.999, 666, 777, 888, 999.25, 9990, 99_990, 9.99e8, 1e9, 1e10, 1e12, 1e15].flatMap((code) => [
    -code,
    -Math.fround(code),
  ]),
);
/** To three digits: round powers of ten, netCDF's and SCPI's fill values, and the largest floats. */
const HUGE_CODE =
  /^(1\.00e\+(2\d|3[0-8])|9\.99e\+[23]\d|9\.97e\+36|9\.9[01]e\+37|(1\.70|3\.40)e\+38|8\.99e\+307|1\.80e\+308)$/;
export const HUGE = 1e19;

export function looksLikeCode(value: number): boolean {
  const size = Math.abs(value);
  if (size >= HUGE) return HUGE_CODE.test(size.toExponential(2));
  // Nearly every number fails the first test, which is the cheap one.
  return size >= 9.8 && (CODES.has(size) || NEGATIVE_CODES.has(value));
}

/** A code may have passed through a 4-byte float, or be declared to fewer digits than the file gives it. */
export function isCode(value: number, code: number): boolean {
  return (
    value === code ||
    value === Math.fround(code) ||
    (Math.abs(code) >= HUGE && Math.abs(value / code - 1) < 1e-3)
  );
}
