export interface Column {
  heading: string;
  /** Numbers, the default, go right; words go left. */
  align?: "left" | "right";
  /** In LaTeX: a heading above this column and its neighbours that have the same. */
  group?: string;
  /** In LaTeX: a value is left out where it and all before it repeat the row above. */
  isKey?: boolean;
}

/** Cells are plain text. Each format escapes them, so callers never do. */
export interface Table {
  title: string;
  columns: Column[];
  rows: string[][];
  /** In LaTeX: the sentences of the caption after the title, and the name for `\ref`. */
  caption?: string;
  label?: string;
}

/** A longer cell is a sentence, which a page may break into lines. */
export const MAX_UNBROKEN_LENGTH = 40;

export type CsvRecord = Record<string, string | number | boolean | null>;

/** One result, in the three shapes that the five formats need. */
export interface Report {
  json: unknown;
  /** For CSV: one record a row, unrounded. */
  records: CsvRecord[];
  /** Columns with a fixed place. The others stand between them, as they first appear. */
  csvColumns?: { first: string[]; last: string[] };
  /** For text, Markdown and LaTeX: paragraphs above the tables. */
  summary?: string[];
  /** Further groups of paragraphs, between the summary and the tables. */
  remarks?: string[][];
  tables: Table[];
  /** Paragraphs below the tables. */
  notes: string[];
  /** What LaTeX sets in place of those, if they are laid out otherwise in a paper. */
  latex?: Pick<Report, "summary" | "remarks" | "tables" | "notes">;
}

/** Control characters could break a row or drive the terminal. */
export function singleLine(text: string): string {
  return text.replace(/\p{Cc}+/gu, " ");
}
