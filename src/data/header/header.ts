import { countWanted, filledWidth, fold, isMissing, isValue, tidied } from "../cells/cells.ts";
import { DIALECTS, type Dialect } from "../cells/dialects.ts";
import { isDate } from "../time/dates.ts";
import { namesTime } from "../time/names.ts";
import { FIELD_WIDTHS, MAX_DETAILS, namesDetail } from "./details.ts";
import type { Line } from "./listener.ts";

export interface Header {
  dialect: Dialect;
  columns: string[];
  /** Its place among the lines above the data, or their count if the table has no header. */
  position: number;
  /** How many lines it has, if more than one. */
  lines?: number;
  /** How many of the columns the user asked for. */
  wanted: number;
}

/** A header may have rows of units or dashes below it. */
const LOOK_BACK = 4;
/** R quotes its row numbers, which tells their extra cell from one that a decimal comma split off. */
const R_ROW_NAME = /^"\d+"[,;]/;

/** NumPy, gnuplot and many loggers put the header in a comment. A lone # or "% change" is a column's name. */
const COMMENT_MARK =
  /^(?:#+|\/\/|!|%+(?=\s*(?:date|time|year)|[^,;\t]*$))(?![,;]) ?\s*(?:(?:columns?|fields|variables|header|format) ?: *)?/i;

function headerCells(text: string, dialect: Dialect, wanted: ReadonlySet<string>): string[] {
  const cells = (line: string): string[] => dialect.split(line).map(tidied);
  // Between spaces, a lone mark can only open a comment.
  const asWritten = cells(dialect.delimiter === " " ? text.replace(/^[;*]+ /, "") : text);
  const keepsMark = !COMMENT_MARK.test(text) || wanted.has(fold(asWritten[0] ?? ""));
  if (keepsMark) return asWritten;
  // A comment may list with commas the names of columns that spaces separate.
  const names = text.replace(COMMENT_MARK, "");
  return cells(dialect.delimiter === " " ? names.replaceAll(", ", "  ") : names);
}

export function holdsWantedName(text: string, wanted: ReadonlySet<string>): boolean {
  return DIALECTS.some((dialect) => countWanted(headerCells(text, dialect, wanted), wanted) > 0);
}

function looksLikeData(cells: string[], { delimiter }: Dialect, justOneLineAbove: boolean): boolean {
  const values = cells.filter(isValue).length;
  if (delimiter === "") return values === 1;
  if (cells.length < 2 || values === 0) return false;
  // Any sentence splits at its spaces, so ask more of those.
  return (
    delimiter !== " " || justOneLineAbove || 2 * (values + cells.filter(isMissing).length) > cells.length
  );
}

/** R and French's text files leave the row labels unnamed. A name missing elsewhere must not shift the rest. */
function lacksLabelName(columns: string[], row: string[]): boolean {
  if (columns.length !== filledWidth(row) - 1 || /^\s*[-+−]?\d*[.,]\d+\s*$/.test(row[0])) return false;
  // "12 kg" under a single name is a value with its unit.
  if (columns.length === 1 && !isValue(row[1]) && !isMissing(row[1])) return false;
  return !/date|time|year|month/i.test(columns[0]) || !isDate(row[0].trim()) || isDate(row[1].trim());
}

/**
 * Whether `line` could name the single column of `row`. A line with a separator in it names several, and is
 * allowed only above a lone number, as "Price, EUR" above 12,5: there the comma is punctuation in both.
 */
function canNameOneColumn(line: string, row: string): boolean {
  return !/[,;\t]/.test(line) || /^[-+−]?[\d.]*,?\d+$/.test(row.trim());
}

/** The names that a line above would give to the columns of the row `text`, or null if it cannot be their header. */
function namesFor(
  line: Line,
  text: string,
  row: string[],
  dialect: Dialect,
  wanted: ReadonlySet<string>,
): string[] | null {
  const columns = headerCells(line.text, dialect, wanted);
  if (columns.every(isMissing) || FIELD_WIDTHS.test(line.text)) return null;
  if (dialect.delimiter === "") return canNameOneColumn(columns[0], row[0]) ? columns : null;
  const mayLackName = /\s/.test(dialect.delimiter) || R_ROW_NAME.test(text);
  if (mayLackName && lacksLabelName(columns, row)) columns.unshift("");
  return columns.length < 2 ? null : columns;
}

/**
 * If `text` is the first row of a table, finds its header among the lines `above`: the one with most of the
 * wanted names, then the one that fits the row, then one that is no detail, then the fullest, then the nearest.
 */
export function findHeader(above: readonly Line[], text: string, wanted: ReadonlySet<string>): Header | null {
  let best: { header: Header; rank: number[] } | null = null;
  const paragraph = above.findLastIndex((line) => line.afterBlank);
  for (const [order, dialect] of DIALECTS.entries()) {
    const row = dialect.split(text);
    if (!looksLikeData(row, dialect, above.length === 1)) continue;
    // Any sentence may have as many words as the table has columns, so only separators allow a longer look.
    const mayHaveDetails = above.at(-1)?.isDetail === true && !["", " "].includes(dialect.delimiter);
    for (
      let position = Math.max(0, above.length - (mayHaveDetails ? MAX_DETAILS : LOOK_BACK));
      position < above.length;
      position++
    ) {
      const columns = namesFor(above[position], text, row, dialect, wanted);
      if (columns === null) continue;
      const fits = filledWidth(row) <= columns.length && filledWidth(columns) <= row.length;
      const header = { dialect, columns, position, wanted: countWanted(columns, wanted) };
      const isNear = position >= above.length - LOOK_BACK;
      if (isNear ? !fits && header.wanted === 0 : !fits || (header.wanted === 0 && position < paragraph))
        continue;

      const isDetail = mayHaveDetails && (namesDetail(columns[0]) || columns.slice(1).every(isValue));
      const names = new Set(columns.filter((name) => /^[\p{L}\p{N}]/u.test(name))).size;
      const headsDates = mayHaveDetails && namesTime(columns[0]);
      const rank = [
        header.wanted,
        Number(fits),
        -order,
        Number(!isDetail),
        names,
        Number(headsDates),
        position,
      ];
      if (best === null || outranks(rank, best.rank)) best = { header, rank };
    }
  }
  return best?.header ?? null;
}

/** The header of a text in which no row has a value, as a daily job's file may be: a wanted name above gaps. */
export function findHeaderAboveGaps(lines: readonly Line[], wanted: ReadonlySet<string>): Header | null {
  for (const dialect of lines.length > 1 ? DIALECTS : []) {
    const columns = headerCells(lines[0].text, dialect, wanted);
    const isGap = (cell: string, at: number): boolean =>
      isMissing(cell) && (wanted.has("all") || wanted.has(fold(columns[at])));
    const rows = lines.slice(1).map(({ text }) => dialect.split(text));
    if (rows.every((row) => row.length === columns.length && row.some(isGap)))
      return { dialect, columns, position: 0, wanted: countWanted(columns, wanted) };
  }
  return null;
}

/** pandas' header for columns without names: `,0` or `,0,1,2`. */
export function numbersUnnamedColumns(text: string): boolean {
  const [first, ...names] = text
    .trimEnd()
    .replaceAll('"', "")
    .split(/[,;\t]/);
  return first === "" && names.length > 0 && names.every((name, at) => name === String(at));
}

/** Whoever asks for V2 knows that there is no header. */
export function asksForNoHeader(wanted: ReadonlySet<string>): boolean {
  return [...wanted].some((name) => /^v\d+$/.test(name));
}

/** A table that starts with bare values gets R's names for its columns: V1, V2 and so on. */
export function inventHeader(text: string, position: number, wanted: ReadonlySet<string>): Header | null {
  // The row may then hold words and gaps too.
  const isAsked = asksForNoHeader(wanted);
  const isBare = (cell: string, at: number): boolean =>
    (isAsked && at > 0) || isDate(cell.trim()) || (isValue(cell) && !/\p{L}{2}/u.test(cell));
  for (const dialect of DIALECTS) {
    const row = dialect.split(text);
    if (looksLikeData(row, dialect, false) && row.every(isBare)) {
      const columns = row.map((_, index) => `V${index + 1}`);
      return { dialect, columns, position, wanted: countWanted(columns, wanted) };
    }
  }
  return null;
}

/** The last paragraph of `lines`, without the separators that a spreadsheet pads it with. */
export function titleOf(lines: readonly Line[]): string {
  const start = lines.findLastIndex((line) => line.afterBlank);
  return lines
    .slice(Math.max(0, start))
    .map(({ text }) => text.replace(/^[\s"]+|[\s",;]+$/g, ""))
    .join(" ");
}

function outranks(rank: number[], other: number[]): boolean {
  const first = rank.findIndex((value, index) => value !== other[index]);
  return rank[first] > other[first];
}
