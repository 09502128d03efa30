// Tables with dates across and a series in each row, as the World Bank and Eurostat serve them.
import { filledWidth, tidied } from "../cells/cells.ts";
import { DIALECTS, type Dialect } from "../cells/dialects.ts";
import { evenness, isMonotone } from "../time/cadence.ts";
import { bareLabel, isDate, parseDate } from "../time/dates.ts";
import { isLikelyYear } from "../time/periods.ts";

const MIN_DATES = 3;
/** Without a name before them, it takes more to tell dates from a row of numbers. */
const MIN_BARE_DATES = 6;
/** R's X1960, the FAO's Y1960 and the World Bank's 1960 [YR1960]. */
const DRESSED_DATE = /^(?:[XYF]|YR)(?=\d{4})| \[YR.*\]$/g;
/** The FAO follows each year with its flags and notes. */
const FLAGS_OF_YEAR = /^Y\d{4}[FN]$/;

export function dateInHeader(name: string): string {
  return bareLabel(name.replace(DRESSED_DATE, ""));
}

/** The columns that dates head, if the header is a few names followed by dates. Else none. */
export function datedColumns(header: readonly string[]): number[] {
  const named = [...header.keys()].filter(
    (column) => header[column] !== "" && !FLAGS_OF_YEAR.test(header[column]),
  );
  const isDated = (column: number): boolean => isDate(dateInHeader(header[column]));
  // Up to two more columns, such as a total, may follow the dates.
  if (!named.slice(-3).some(isDated)) return [];
  const dated = named.filter(isDated);
  const strays = named.filter((column) => column > dated[0]).length + 1 - dated.length;
  if (dated.length < (dated[0] === 0 ? MIN_BARE_DATES : MIN_DATES) || strays > Math.min(2, dated.length / 3))
    return [];

  const labels = dated.map((column) => dateInHeader(header[column]));
  const runsAsTime = (["dmy", "mdy"] as const).some((order) => {
    const dates = labels.map((label) => parseDate(label, order));
    const times = dates
      .filter((date) => date?.period === dates[0]?.period)
      .map((date) => date?.time ?? Number.NaN);
    const areYears = /^\d{4,5}$/.test(labels[0]);
    const isPlausible =
      !areYears ||
      (evenness(times) >= 0.3 &&
        labels.every((label) => !/^\d+$/.test(label) || isLikelyYear(Number(label))));
    return isMonotone(times) && isPlausible;
  });
  return runsAsTime && new Set(labels).size === labels.length ? dated : [];
}

/** The line as a header of dates, unless the line `above` is wide enough to be its header instead. */
export function findHeaderOfDates(text: string, above = ""): { dialect: Dialect; columns: string[] } | null {
  for (const dialect of DIALECTS) {
    if (dialect.delimiter.trim() === "" && dialect.delimiter !== "\t") continue;
    const columns = dialect.split(text).map(tidied);
    if (columns.length <= MIN_DATES || datedColumns(columns).length === 0) continue;
    const namesAbove = dialect.split(above).filter((cell) => cell.trim() !== "").length;
    return 2 * namesAbove > filledWidth(columns) ? null : { dialect, columns };
  }
  return null;
}
