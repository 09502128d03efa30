import Papa from "papaparse";

/** One way to cut a line into cells. */
export interface Dialect {
  /** A space stands for any run of white space, and nothing for a single column. */
  delimiter: string;
  split(line: string): string[];
  /** Whether the line ends inside a quoted cell, which then runs on to the next. */
  runsOn(line: string): boolean;
}

function delimited(delimiter: string): Dialect {
  const parser = new Papa.Parser({ delimiter, newline: "\r" });
  // People write `a, "b"`, where strict CSV would take the quotes as part of the cell.
  const padding = new RegExp(`(^|[${delimiter}]) +"`, "g");
  const parse = (line: string): Papa.ParseResult<string[]> =>
    parser.parse(line.includes(' "') ? line.replace(padding, '$1"').trimEnd() : line, 0, false);
  return {
    delimiter,
    split: (line) => (line.includes('"') ? parse(line).data[0] : line.split(delimiter)),
    runsOn: (line) => parse(line).errors.some((error) => error.code === "MissingQuotes"),
  };
}

function spaced(cell: RegExp): Dialect {
  const unquote = (text: string): string => (text[0] === '"' ? text.slice(1, -1) : text);
  return { delimiter: " ", split: (line) => line.match(cell)?.map(unquote) ?? [], runsOn: () => false };
}

/** In order of preference. A comma comes late, since it may be a decimal mark. */
export const DIALECTS: readonly Dialect[] = [
  ...["\t", ";", ",", "|"].map(delimited),
  // A time of day stays with its date.
  spaced(/"[^"]*"|\S+(?: \d\d?:\d\d\S*)?/g),
  spaced(/"[^"]*"|\S+/g),
  // Aligned columns, whose names may hold single spaces.
  spaced(/"[^"]*"|\S+(?: \S+)*/g),
  { ...delimited("\0"), delimiter: "" },
];

const BLANK = /^[\s\p{Cc},;|"]*$/u;
const MISSING =
  /^(|[-–—.?]|\.\.+|n\/?a|n\.a\.|nan|null|none|nil|missing|<na>|#\S+[!?]|#n\/a|[-+]?inf(inity)?)$/i;
const VALUE =
  /^(?:[-+−–(]? ?[$€£]?[.,]?\p{Nd}|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?[- ]\d)/iu;
const PROSE = /\p{L}{3}.*\s.*\p{L}{3}/u;

/** Empty, or nothing but the separators that a spreadsheet leaves for an empty row. */
export function isBlank(line: string): boolean {
  return BLANK.test(line) && line.trim() !== '""';
}

export function isMissing(cell: string): boolean {
  return MISSING.test(cell.trim());
}

/** Roughly a number or a date, as against a word: enough to tell data from titles and notes. */
export function isValue(cell: string): boolean {
  return VALUE.test(cell.trim()) && !PROSE.test(cell);
}

/** The number of cells up to the last that is not empty. */
export function filledWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell.trim() !== "") + 1;
}

/** A name without the differences that people do not see: case, spacing and the kind of dash. */
export function fold(name: string): string {
  return name
    .normalize("NFKC")
    .toUpperCase()
    .toLowerCase()
    .replace(/[\s_,\ufeff]+/g, "")
    .replace(/[\p{Pd}−]/gu, "-");
}
