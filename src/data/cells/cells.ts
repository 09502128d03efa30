const BLANK = /^[\s\p{Cc},;|"]*$/u;
const MISSING_MARKS = [
  "|[-–—.?…]|\\.\\.+",
  "n/?a|n\\.[ad]\\.|nan|nat|null|none|nil|missing|<na>|[-+]?inf(inity)?",
  // Spreadsheets' errors, and Bloomberg's.
  "#\\S+[!?]|#n/a( .*)?",
  // Eurostat's colon with its flags, Stata's and SAS's .a to .z, and a database's null.
  ": ?[a-z]{0,3}|\\.[a-z]|\\\\N",
  // What British and American offices print for a value that is withheld.
  "\\[[cuwxz]\\]|\\((na|[dsx])\\)",
];
const MISSING = new RegExp(`^(${MISSING_MARKS.join("|")})$`, "i");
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

/** Roughly a number, a date or a truth value, as against a word: enough to tell data from titles and notes. */
export function isValue(cell: string): boolean {
  return VALUE.test(cell.trim()) ? !PROSE.test(cell) : truthValue(cell) !== undefined;
}

export function truthValue(cell: string): number | undefined {
  return /^\s*true\s*$/i.test(cell) ? 1 : /^\s*false\s*$/i.test(cell) ? 0 : undefined;
}

/** A value with nothing about it that a title or a unit would have. */
export function isBareValue(cell: string): boolean {
  return isBareNumber(cell) || truthValue(cell) !== undefined;
}

/** A whole number without the `.0` that pandas gives it in a column with gaps. Other text stays as it is. */
export function withoutZeroDecimals(text: string): string {
  return text.endsWith("0") ? text.replace(/^(-?\d+)\.0+$/, "$1") : text;
}

/** Digits with a sign and marks, and nothing else. */
export function isBareNumber(cell: string): boolean {
  return /^\s*[-+−]?[.,]?\d[\d.,]*(e[-+]?\d+)?\s*$/i.test(cell);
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

/** How many of these names are wanted. The set holds them folded. */
export function countWanted(names: readonly string[], wanted: ReadonlySet<string>): number {
  return names.filter((name) => wanted.has(fold(name))).length;
}

/** A header's cell as a name: on one line, with single spaces. */
export function tidied(cell: string): string {
  return cell.replace(/\s+/g, " ").trim();
}

/** A copy that does not keep alive the chunk of the file from which `text` was cut. */
export function detached(text: string): string {
  return JSON.parse(JSON.stringify(text));
}

/** Hashes, as of commits, are labels. Some of them read as numbers: 8411554 and 70878e1. */
export function areHashes(name: string, cells: readonly string[]): boolean {
  const hex = cells.filter((cell) => /^[\da-f]{6,}$/i.test(cell));
  const isNamed = /(commit|revision|^rev|hash|sha-?\d*|digest|checksum)(id)?$/.test(fold(name));
  return hex.length > 0.8 * cells.length && (isNamed || hex.some((cell) => /\D/.test(cell)));
}
