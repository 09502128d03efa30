import { isBareValue, isMissing, isValue } from "../cells/cells.ts";
import { isDate } from "../time/dates.ts";
import { namesTime } from "../time/names.ts";

/** What a table's first row looks like, by which its other rows are told from titles and notes. */
export interface RowShape {
  /** The columns that hold a number or a date. */
  valued: number[];
  /** The columns in which "Total" would mark a summary. */
  labelling: number[];
  /** The column of dates, or −1. */
  dated: number;
}

const SUMMARY =
  /^\s*(grand |sub)?(totals?|sum|summe|gesamt|average|mean|median)\b|^\s*(avg|count|m(in|ax)(imum)?|sd|std|st(d|andard)?\.? ?dev\w*|variance|\(\d+ rows?( affected)?\))[.:]?\s*$/i;

/** Whether a cell is a date beyond doubt, as bare digits are only under a name for time. */
export function isDateUnder(name: string, cell = ""): boolean {
  return (/\D/.test(cell.trim()) || namesTime(name)) && isDate(cell.trim());
}

export function describeRow(cells: string[], header: string[]): RowShape {
  const valued = [...cells.keys()].filter((column) => isValue(cells[column]));
  const dated = cells.findIndex((cell, column) => isDateUnder(header[column] ?? "", cell));
  return { valued, dated, labelling: SUMMARY.test(cells[0]) ? valued : [0, ...valued] };
}

/** The quick test that nearly every row passes: its first value starts or ends with a digit, and its last ends with one. */
export function isPlainRow(cells: string[], { valued }: RowShape): boolean {
  if (valued[0] > 0 && SUMMARY.test(cells[0] ?? "")) return false;
  const first = cells[valued[0]] ?? "";
  const last = cells[valued[valued.length - 1]] ?? "";
  return isDigitAt(last, last.length - 1) && (isDigitAt(first, 0) || isDigitAt(first, first.length - 1));
}

/** The full test: values or gaps in at least half of the places where the first row has values. */
export function isRow(cells: string[], { valued, labelling, dated }: RowShape): boolean {
  // In a long table, "Total" with a date is one more series.
  if (dated > 0 && cells.length > valued[valued.length - 1] && isDate(cells[dated]?.trim() ?? ""))
    return true;
  if (!cells.some(isValue) && !cells.every(isMissing)) return false;
  if (labelling.some((column) => SUMMARY.test(cells[column] ?? ""))) return false;
  const alike = valued.filter((i) => i < cells.length && (isValue(cells[i]) || isMissing(cells[i])));
  return 2 * alike.length >= valued.length;
}

/** A last line with a date, or with one word in every column, is a bad row and not a footer. */
export function isSpoiltRow(cells: string[], width: number): boolean {
  const isTerse = (cell: string): boolean => /^\s*\S+\s*$/.test(cell) && !SUMMARY.test(cell);
  if (cells.length !== width) return false;
  return isDate(cells[0].trim()) || (cells.every(isTerse) && !/^(#|source|note)/i.test(cells[0]));
}

/** Whether a line between the header and the first values is a row of gaps, rather than of units or dashes. */
export function isEarlyRow(cells: string[], isDetail: boolean): boolean {
  const isRule = cells.length > 1 && cells.every((cell) => /^[\s–—-]*$/.test(cell));
  if (cells.every(isMissing)) return !isRule;
  return isDetail ? isMissing(cells[0]) && cells.some(isBareValue) : cells.some(isValue);
}

/**
 * Whether such a line is an undated row that lacks its values, as `north,NA` is. A heading has empty cells too,
 * so those count only beside a word in a column that was asked for.
 */
export function lacksValues(
  cells: string[],
  { valued }: RowShape,
  isWanted: (column: number) => boolean,
): boolean {
  if (!valued.every((column) => column < cells.length && isMissing(cells[column]))) return false;
  return cells.some((cell, column) =>
    valued.includes(column) ? /\p{L}/u.test(cell) : isWanted(column) && !isMissing(cell),
  );
}

function isDigitAt(cell: string, at: number): boolean {
  const code = cell === "" ? 0 : cell.charCodeAt(at);
  return code >= 48 && code <= 57;
}
