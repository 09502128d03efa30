import { areHashes, isValue } from "../cells/cells.ts";
import { bareLabel, isDate } from "../time/dates.ts";
import { isNamedFor } from "../time/names.ts";
import { isLikelyYear } from "../time/periods.ts";
import { toNumber } from "../values/numbers.ts";
import { type Columns, TELLING_ROWS } from "./columns.ts";
import { dividedYear } from "./time-columns.ts";

/** Rules for a table in which no name and no spelling speaks of time. */
export const LAST_RESORTS: ((table: Columns) => number[] | undefined)[] = [
  (table) => table.spare.map((year) => dividedYear(table, year, () => true)).find(Boolean),
  // Years one by one say more than the row numbers that R and pandas put before them.
  (table) => {
    const year = table.spare.find((column) => {
      const years = table.labels([column]).map(Number);
      const step = Math.sign(years[1] - years[0]);
      const isNext = (one: number, row: number): boolean => one === years[0] + row * step;
      return (
        years.length >= 2 * TELLING_ROWS && step !== 0 && years.every(isLikelyYear) && years.every(isNext)
      );
    });
    return year === undefined ? undefined : [year];
  },
  // The first column, if it counts the rows or holds text.
  (table) => {
    const [name, first] = [table.names[0], table.first(0)];
    const isUnknownDate =
      Number.isNaN(toNumber(first)) && /(19|20)\d\d\D|\d:\d\d/.test(first) && !/^[\d.]+ ?\D+$/.test(first);
    return table.spare[0] === 0 &&
      (name === "" ||
        isNamedFor("counter", name) ||
        !isValue(first) ||
        isUnknownDate ||
        areHashes(name, table.labels([0])))
      ? [0]
      : undefined;
  },
  // Numbers under an unknown name may be measurements, unless they count or read as dates.
  (table) => {
    if (table.rows.length < TELLING_ROWS) return undefined;
    const numbers = (column: number): number[] =>
      table.rows
        .slice(0, 3 * TELLING_ROWS)
        .map(({ cells }) => toNumber(bareLabel((cells[column] ?? "").trim())));
    const column =
      table.spare.find((one) => areLabels(numbers(one))) ?? table.spare.find((one) => table.isEncoded(one));
    return column === undefined ? undefined : [column];
  },
];

function areLabels(numbers: number[]): boolean {
  const step = numbers[1] - numbers[0];
  const counts =
    Number.isInteger(numbers[0]) &&
    Math.abs(step) === 1 &&
    numbers.every((number, row) => number === numbers[0] + row * step);
  const steps = numbers.slice(1).map((number, row) => Math.sign(step) * (number - numbers[row]));
  const areYears =
    numbers.length >= 2 * TELLING_ROWS &&
    numbers.every((number) => Number.isInteger(number) && isLikelyYear(number)) &&
    steps.every((years) => years >= 1 && years <= 10);
  return (
    counts || areYears || (step !== 0 && numbers.every((number) => number >= 1e5 && isDate(String(number))))
  );
}
