import { fold, isMissing, isValue } from "./cells.ts";
import { isDate } from "./dates.ts";
import { readNumber } from "./numbers.ts";
import type { RawTable } from "./table.ts";

/** In order of preference, as `fold` spells them. */
const TIME_NAMES = [
  /^((.*(?<!up|candi|vali|man))?date|date(time|utc|\(.*\))|timestamp|datum|fecha|ds|yyyymm(dd)?|yearmonth|(week|month|period)end(ing)?)$/,
  /^(year|yr|jahr|année|annee|año|ano|anno|jaar|år|rok|год|年)$/,
  /^(time|period|month|quarter|week|day|zeit|monat|mois)$/,
];
const COUNTER_NAME = /^(|t|i|n|k|id|no\.?|nr\.?|index|obs|observation|row|rownames?|step|unnamed:0)$/;
const TELLING_ROWS = 4;

export function namesDate(column: string): boolean {
  return TIME_NAMES[0].test(fold(column));
}

export function namesYear(column: string): boolean {
  return TIME_NAMES[1].test(fold(column));
}

export function namesTime(column: string): boolean {
  return TIME_NAMES.some((pattern) => pattern.test(fold(column)));
}

export function namesCounter(column: string): boolean {
  return column !== "" && COUNTER_NAME.test(fold(column));
}

/**
 * The columns that label the rows, if the user names none: a column of dates; else year, month and
 * day; else one named for time; else one outside the model that looks like labels.
 */
export async function chooseIndex(
  table: RawTable,
  responses: number[],
  regressors: number[],
): Promise<number[]> {
  const { columns } = table.head;
  const rows = await table.peek();
  const firstCell = (column: number): string =>
    rows.find(({ cells }) => !isMissing(cells[column] ?? ""))?.cells[column].trim() ?? "";
  const free = [...columns.keys()].filter(
    (column) => !responses.includes(column) && firstCell(column) !== "",
  );
  const named = (pattern: RegExp): number | undefined =>
    free.find((column) => pattern.test(fold(columns[column])));

  const dates = free.filter((column) => isDate(firstCell(column)));
  const dated =
    dates.find((column) => fold(columns[column]) === "date") ??
    dates.find((column) => namesDate(columns[column])) ??
    dates.find((column) => /\D/.test(firstCell(column))) ??
    named(TIME_NAMES[0]);
  if (dated !== undefined) {
    const clock = free.find((column) => /^\d\d?:\d\d/.test(firstCell(column)) && column === dated + 1);
    return clock !== undefined && isDate(`${firstCell(dated)} ${firstCell(clock)}`)
      ? [dated, clock]
      : [dated];
  }

  const [year, quarter, month, day] = [TIME_NAMES[1], /^(quarter|qtr)$/, /^month$/, /^day$/].map(named);
  const parts = [year, month ?? quarter, month === undefined ? undefined : day].filter(
    (c) => c !== undefined,
  );
  if (year !== undefined) return isDate(joinParts(table, parts, parts.map(firstCell))) ? parts : [year];
  const timed = named(TIME_NAMES[2]);
  if (timed !== undefined && !regressors.includes(timed)) return [timed];

  const spare = free.filter((column) => !regressors.includes(column));
  if (spare[0] === 0 && (COUNTER_NAME.test(fold(columns[0])) || !isValue(firstCell(0)))) return [0];
  // Whole numbers under an unknown name may be measurements, unless they count or read as dates.
  const whole = spare.filter((column) => Number.isInteger(readNumber(firstCell(column), "point")));
  if (whole.length === 0) return [];
  const start = (await table.peek(({ length }) => length >= TELLING_ROWS)).slice(0, 3 * TELLING_ROWS);
  const numbersIn = (column: number): number[] =>
    start.map(({ cells }) => readNumber(cells[column] ?? "", "point"));
  return start.length < TELLING_ROWS
    ? []
    : whole.filter((column) => areLabels(numbersIn(column))).slice(0, 1);
}

function areLabels(numbers: number[]): boolean {
  const step = numbers[1] - numbers[0];
  const counts = Math.abs(step) === 1 && numbers.every((number, row) => number === numbers[0] + row * step);
  return counts || (step !== 0 && numbers.every((number) => number >= 1e5 && isDate(String(number))));
}

/** One label from the cells of several columns: a date and a time, or a year and its subdivisions. */
export function joinParts({ head }: RawTable, columns: readonly number[], cells: string[]): string {
  if (cells[1]?.includes(":")) return cells.join(" ");
  const quarterly = columns.length === 2 && /^q/i.test(head.columns[columns[1]]);
  return quarterly ? `${cells[0]}-Q${cells[1].replace(/^q/i, "")}` : cells.join("-");
}
