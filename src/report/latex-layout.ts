// Fits a table to the page of LaTeX's `article` class, at 10, 11 or 12 pt, with no package but `booktabs`.
// Widths are in ems of Computer Modern at the size in use.
import type { Table } from "./table.ts";

/**
 * For each size of type, the narrowest `\textwidth` among the three, and the fewest lines that fill a page
 * below a caption: a float cannot break across pages. `\tiny` is left out, since nobody can read it.
 */
const SIZES = [
  { command: "\\normalsize", textWidth: 32.5, padding: 0.6, lines: 34 },
  { command: "\\small", textWidth: 35.6, padding: 0.45, lines: 36 },
  { command: "\\footnotesize", textWidth: 38.9, padding: 0.35, lines: 41 },
  { command: "\\scriptsize", textWidth: 42.3, padding: 0.3, lines: 50 },
];
export type Size = (typeof SIZES)[number];

/** The size of a table that has to be split. */
const SPLIT_SIZE = SIZES[2];

/** A cell wider than this is set as a paragraph. */
export const MAX_CELL_WIDTH = 18;

/** What the heading, the rules and the gap of a tabular take. */
const HEADING_LINES = 3;
const MIN_ROWS = 10;

/** Upper bounds, from the font's metrics. Anything else counts as a whole em. */
const CHARACTER_WIDTHS: [RegExp, number][] = [
  [/[.,:;'![\]il]/, 0.28],
  [/[ \-()_fjrst]/, 0.4],
  [/[\d*/acegoz]/, 0.5],
  [/[bdhknpquvxy]/, 0.56],
  [/[A-LN-VX-Zw+=<>&α-ω×]/, 0.8],
];

export function textWidth(text: string): number {
  let width = 0;
  for (const character of text) {
    width += CHARACTER_WIDTHS.find(([pattern]) => pattern.test(character))?.[1] ?? 1.03;
  }
  // A number's minus sign is wider than a hyphen.
  return width + (/^-\d/.test(text) ? 0.4 : 0);
}

/** One `table` environment: a caption above one or more tabulars. */
export interface Float {
  caption: string;
  label?: string;
  size: Size;
  tabulars: Omit<Table, "title">[];
}

function columnWidths({ columns, rows }: Table): number[] {
  return columns.map(({ heading }, column) =>
    Math.min(
      rows.reduce((width, row) => Math.max(width, textWidth(row[column])), textWidth(heading)),
      MAX_CELL_WIDTH,
    ),
  );
}

function fits(widths: number[], size: Size): boolean {
  const gaps = 2 * size.padding * (widths.length - 1);
  return widths.reduce((sum, width) => sum + width, gaps) <= size.textWidth;
}

function selectColumns({ title, columns, rows }: Table, places: number[]): Table {
  return {
    title,
    columns: places.map((place) => columns[place]),
    rows: rows.map((row) => places.map((place) => row[place])),
  };
}

/** Moves to the caption each column of words that says the same in every row. */
function withoutConstantColumns(table: Table): Table {
  const { title, columns, rows } = table;
  const isConstant = (place: number): boolean =>
    rows.length > 1 && columns[place].align === "left" && rows.every((row) => row[place] === rows[0][place]);
  const places = [...columns.keys()];
  const moved = places.filter(isConstant).map((place) => `${columns[place].heading} = ${rows[0][place]}`);
  if (moved.length === 0 || moved.length === columns.length) return table;
  const varying = places.filter((place) => !isConstant(place));
  return selectColumns({ ...table, title: `${title} (${moved.join(", ")})` }, varying);
}

/** The fewest leading columns that tell the rows apart. Null if they would take more than half the page. */
function countKeyColumns({ rows }: Table, widths: number[]): number | null {
  const half = { ...SPLIT_SIZE, textWidth: SPLIT_SIZE.textWidth / 2 };
  for (let count = 1; count < widths.length && fits(widths.slice(0, count), half); count++) {
    if (new Set(rows.map((row) => row.slice(0, count).join("\0"))).size === rows.length) return count;
  }
  return null;
}

function withRowNumbers({ title, columns, rows }: Table): Table {
  return {
    title,
    columns: [{ heading: "Row" }, ...columns],
    rows: rows.map((row, place) => [String(place + 1), ...row]),
  };
}

/** Parts that each fit the page, and each repeat the key columns, or else the rows' numbers. */
function splitColumns(table: Table): Table[] {
  const widths = columnWidths(table);
  const keyCount = countKeyColumns(table, widths);
  if (keyCount === null) return splitColumns(withRowNumbers(table));
  const places = [...widths.keys()];
  const keys = places.slice(0, keyCount);
  const parts = [[...keys]];
  for (const place of places.slice(keys.length)) {
    const last = parts[parts.length - 1];
    const together = [...last, place].map((each) => widths[each]);
    if (fits(together, SPLIT_SIZE)) last.push(place);
    else parts.push([...keys, place]);
  }
  return parts.map((part) => selectColumns(table, part));
}

function countLines(row: string[]): number {
  // Words do not fill a paragraph's lines to the end.
  const lines = (width: number): number =>
    width > MAX_CELL_WIDTH ? Math.ceil(width / (0.8 * MAX_CELL_WIDTH)) : 1;
  return Math.max(...row.map((cell) => lines(textWidth(cell))));
}

/** Tries smaller type, then fewer columns, and then sets the columns in parts, one above the other. */
export function layOut(whole: Table): Float[] {
  const table = fits(columnWidths(whole), SPLIT_SIZE) ? whole : withoutConstantColumns(whole);
  const widths = columnWidths(table);
  const fitting = SIZES.find((each) => fits(widths, each));
  const [size, parts] = fitting ? [fitting, [table]] : [SPLIT_SIZE, splitColumns(table)];
  const tallest = table.rows.reduce((lines, row) => Math.max(lines, countLines(row)), 1);

  // A line of the caption holds about 28 ems, and is a third taller than one of the smallest type.
  const captionLines = Math.ceil((textWidth(whole.caption ?? "") / 28) * 1.4);
  const lines = Math.max(size.lines - captionLines, MIN_ROWS);
  const headingLines = HEADING_LINES + (table.columns.some(({ group }) => group) ? 1.5 : 0);

  // A page holds as many parts of the same rows as leave each a few of them, and pages are equally full.
  const fewRows = Math.min(table.rows.length, MIN_ROWS);
  const partsPerPage = Math.max(Math.floor(lines / (headingLines + fewRows * tallest)), 1);
  const linesPerPart = lines / Math.min(partsPerPage, parts.length) - headingLines;
  const pages = Math.ceil(table.rows.length / Math.max(Math.floor(linesPerPart / tallest), 1));
  const rowsPerPage = Math.ceil(table.rows.length / pages);

  const floats: Float[] = [];
  for (let row = 0; row < table.rows.length; row += rowsPerPage) {
    for (let part = 0; part < parts.length; part += partsPerPage) {
      const tabulars = parts
        .slice(part, part + partsPerPage)
        .map(({ columns, rows }) => ({ columns, rows: rows.slice(row, row + rowsPerPage) }));
      const heading =
        floats.length === 0
          ? { caption: whole.caption ? `${table.title}. ${whole.caption}` : table.title, label: whole.label }
          : { caption: `${table.title} (continued)` };
      floats.push({ ...heading, size, tabulars });
    }
  }
  return floats;
}
