import { isMissing, isValue } from "./cells.ts";
import { isDate } from "./dates.ts";

/** What a table's first row looks like, by which its other rows are told from titles and notes. */
export interface RowShape {
  /** The columns that hold a number or a date. */
  valued: number[];
  /** The columns in which "Total" would mark a summary. */
  labelling: number[];
}

const SUMMARY =
  /^\s*(grand |sub)?(totals?|sum|summe|gesamt|average|mean|median)\b|^\s*(avg|count|m(in|ax)(imum)?|sd|std|st(d|andard)?\.? ?dev\w*|variance)[.:]?\s*$/i;

export function shapeOf(cells: string[]): RowShape {
  const valued = [...cells.keys()].filter((column) => isValue(cells[column]));
  return { valued, labelling: SUMMARY.test(cells[0]) ? valued : [0, ...valued] };
}

/** The quick test that nearly every row passes: its first and last values end in a digit. */
export function isPlainRow(cells: string[], { valued }: RowShape): boolean {
  if (valued[0] > 0 && SUMMARY.test(cells[0] ?? "")) return false;
  return endsInDigit(cells[valued[0]]) && endsInDigit(cells[valued[valued.length - 1]]);
}

/** The full test: values or gaps in at least half of the places where the first row has values. */
export function isRow(cells: string[], { valued, labelling }: RowShape): boolean {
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
export function isEarlyRow(cells: string[]): boolean {
  const isRule = cells.length > 1 && cells.every((cell) => /^[\s–—-]*$/.test(cell));
  return cells.some(isValue) || (cells.every(isMissing) && !isRule);
}

function endsInDigit(cell = ""): boolean {
  const code = cell.charCodeAt(cell.length - 1);
  return code >= 48 && code <= 57;
}
