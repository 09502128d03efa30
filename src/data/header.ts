import { DIALECTS, type Dialect, filledWidth, fold, isMissing, isValue } from "./cells.ts";
import { isDate } from "./dates.ts";

export interface Line {
  number: number;
  text: string;
  afterBlank: boolean;
}

export interface Header {
  dialect: Dialect;
  columns: string[];
  /** Its place among the lines above the data, or their count if the table has no header. */
  position: number;
  /** How many of the columns the user asked for. */
  wanted: number;
}

/** A header may have rows of units or dashes below it. */
const LOOK_BACK = 4;
/** R quotes its row numbers, which tells their extra cell from one that a decimal comma split off. */
const R_ROW_NAME = /^"\d+"[,;]/;

function headerCells(text: string, dialect: Dialect): string[] {
  // NumPy and gnuplot put the header in a comment.
  return dialect.split(text.replace(/^#\s+/, "")).map((cell) => cell.replace(/\s+/g, " ").trim());
}

function countWanted(cells: string[], wanted: ReadonlySet<string>): number {
  return cells.filter((cell) => wanted.has(fold(cell))).length;
}

export function holdsWantedName(text: string, wanted: ReadonlySet<string>): boolean {
  return DIALECTS.some((dialect) => countWanted(headerCells(text, dialect), wanted) > 0);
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
  return !/date|time|year|month/i.test(columns[0]) || !isDate(row[0].trim()) || isDate(row[1].trim());
}

/**
 * If `text` is the first row of a table, finds its header among the lines `above`: the one with most
 * of the wanted names, then the one that fits the row, then the fullest, then the nearest.
 */
export function findHeader(above: readonly Line[], text: string, wanted: ReadonlySet<string>): Header | null {
  let best: { header: Header; rank: number[] } | null = null;
  for (const [order, dialect] of DIALECTS.entries()) {
    const row = dialect.split(text);
    if (!looksLikeData(row, dialect, above.length === 1)) continue;
    for (let position = Math.max(0, above.length - LOOK_BACK); position < above.length; position++) {
      const columns = headerCells(above[position].text, dialect);
      if (columns.every(isMissing)) continue;
      const single = dialect.delimiter === "";
      if (single && /[,;\t]/.test(columns[0]) && !/^[-+−]?[\d.]*,?\d+$/.test(row[0].trim())) continue;
      const mayLackName = /\s/.test(dialect.delimiter) || R_ROW_NAME.test(text);
      if (mayLackName && lacksLabelName(columns, row)) columns.unshift("");
      if (!single && columns.length < 2) continue;

      const fits = filledWidth(row) <= columns.length && filledWidth(columns) <= row.length;
      const header = { dialect, columns, position, wanted: countWanted(columns, wanted) };
      const names = new Set(columns.filter((name) => /^[\p{L}\p{N}]/u.test(name))).size;
      const rank = [header.wanted, Number(fits), -order, names, position];
      if ((fits || header.wanted > 0) && (best === null || outranks(rank, best.rank)))
        best = { header, rank };
    }
  }
  return best?.header ?? null;
}

/** A table that starts with bare values gets R's names for its columns: V1, V2 and so on. */
export function inventHeader(text: string, position: number, wanted: ReadonlySet<string>): Header | null {
  for (const dialect of DIALECTS) {
    const row = dialect.split(text);
    if (looksLikeData(row, dialect, false) && row.every((cell) => isValue(cell) && !/\p{L}{2}/u.test(cell))) {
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
