import Papa from "papaparse";

/** One way to cut a line into cells. */
export interface Dialect {
  /** A space stands for any run of white space, and nothing for a single column. */
  delimiter: string;
  /** @param expected how many cells there probably are. */
  split(line: string, expected?: number): string[];
  /** Whether the line ends inside a quoted cell, which then runs on to the next. */
  runsOn(line: string): boolean;
}

/** Twice as fast as the parser, and faster than `split` where `expected` is the number of cells. */
function cut(line: string, delimiter: string, expected: number): string[] {
  const cells = new Array<string>(expected);
  let count = 0;
  let start = 0;
  for (let end = line.indexOf(delimiter); end >= 0; end = line.indexOf(delimiter, start)) {
    cells[count++] = line.slice(start, end);
    start = end + 1;
  }
  cells[count++] = line.slice(start);
  if (count < expected) cells.length = count;
  return cells;
}

/** Takes off the quotes where they only enclose whole cells, as R's do. False if it takes a parser. */
function unquote(cells: string[]): boolean {
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at];
    const opening = cell.indexOf('"');
    if (opening < 0) continue;
    if (opening > 0 || cell.indexOf('"', 1) !== cell.length - 1) return false;
    cells[at] = cell.slice(1, -1);
  }
  return true;
}

function delimited(delimiter: string): Dialect {
  const parser = new Papa.Parser({ delimiter, newline: "\r" });
  // People write `a, "b"`, where strict CSV would take the quotes as part of the cell. Each quoted cell is
  // matched whole, so that nothing within it is touched.
  const padding = new RegExp(`(^|[${delimiter}]) *("[^"]*(?:""[^"]*)*"?)`, "g");
  const parse = (line: string): Papa.ParseResult<string[]> =>
    parser.parse(line.includes(' "') ? line.replace(padding, "$1$2").trimEnd() : line, 0, false);
  return {
    delimiter,
    split(line, expected = 1) {
      const cells = cut(line, delimiter, expected);
      return !line.includes('"') || unquote(cells) ? cells : parse(line).data[0];
    },
    runsOn: (line) => parse(line).errors.some((error) => error.code === "MissingQuotes"),
  };
}

function spaced(cell: RegExp): Dialect {
  const bare = (text: string): string => (text[0] === '"' ? text.slice(1, -1) : text);
  return { delimiter: " ", split: (line) => line.match(cell)?.map(bare) ?? [], runsOn: () => false };
}

export const COMMAS = delimited(",");

/** In order of preference. A comma comes late, since it may be a decimal mark. */
export const DIALECTS: readonly Dialect[] = [
  delimited("\t"),
  delimited(";"),
  COMMAS,
  delimited("|"),
  // A time of day stays with its date.
  spaced(/"[^"]*"|\S+(?: \d\d?:\d\d\S*)?/g),
  spaced(/"[^"]*"|\S+/g),
  // Aligned columns, whose names may hold single spaces.
  spaced(/"[^"]*"|\S+(?: \S+)*/g),
  { ...delimited("\0"), delimiter: "" },
];

export function dialectOf(delimiter: string): Dialect {
  return DIALECTS.find((dialect) => dialect.delimiter === delimiter) ?? COMMAS;
}
