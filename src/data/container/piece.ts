import { offsetAt } from "../time/zones.ts";

/** One row of a table, cut into cells. */
export interface RawRow {
  /** Its place in the file, from 1. */
  line: number;
  cells: string[];
  /** For the cells that the file stores as numbers: their values, about which nothing need be guessed. */
  numbers?: (number | undefined)[];
}

/** Text, in which the tables are still to be found. */
export interface TextPiece {
  /** The sheet or zipped file that the lines are in; empty if the source has no parts. */
  part: string;
  /** Whole lines, each with its end. */
  text: string;
  /** For a sheet, which comes as one piece: the `numbers` of each line. */
  numbers?: RawRow["numbers"][];
}

/** Rows of a format that names its columns. */
export interface RecordPiece {
  part: string;
  columns: string[];
  rows: RawRow[];
}

/** What every format is read into. Pieces that follow one another with the same `part` belong together. */
export type Piece = TextPiece | RecordPiece;

/** Enough rows to be worth a piece, and few enough that they die young. */
export const PIECE_ROWS = 2048;

/** ISO 8601 without a zone, and without the time of day if that is midnight. */
export function dateText(time: number): string {
  return new Date(time).toJSON()?.replace(/(T00:00:00\.000)?Z$/, "") ?? "#VALUE!";
}

/** The time of day of a moment, or of so many milliseconds after midnight. */
export function clockText(time: number): string {
  return new Date(time).toISOString().slice(11, -1);
}

/** ISO 8601 with the offset that a zone has at that moment. A zone that is not known here leaves it in UTC. */
export function zonedText(time: number, zone: string): string {
  try {
    const offset = zone === "UTC" ? 0 : offsetAt(zone, time);
    const mark = zone === "UTC" ? "Z" : (offset < 0 ? "-" : "+") + clockText(Math.abs(offset)).slice(0, 5);
    return new Date(time + offset).toISOString().slice(0, -1) + mark;
  } catch {
    return dateText(time);
  }
}

/** A number that shows as another text than its digits, for `where`, `by` and `factor`. */
export class Shown {
  readonly number: number;
  readonly text: string;

  constructor(number: number, text: string) {
    this.number = number;
    this.text = text;
  }
}

/** A 4-byte float, which shows as the shortest decimal that gives it: 0.1, not 0.10000000149011612. */
export function single(value: number): Shown | number {
  let scale = 10 ** (5 - Math.floor(Math.log10(Math.abs(value))));
  for (let digits = 6; digits <= 9 && !Number.isInteger(value); digits++, scale *= 10) {
    const short = Math.round(value * scale) / scale;
    if (Math.fround(short) === value) return new Shown(value, String(short));
  }
  return value;
}

function cellText(value: unknown): string {
  if (value instanceof Shown) return value.text;
  if (value instanceof Date) return dateText(value.getTime());
  if (typeof value === "object" && value !== null) return "(nested)";
  return String(value ?? "");
}

function cellNumber(value: unknown): number | undefined {
  if (value instanceof Shown) return value.number;
  return typeof value === "number" || typeof value === "bigint" || typeof value === "boolean"
    ? Number(value)
    : undefined;
}

export function typedRow(line: number, values: readonly unknown[]): RawRow {
  return { line, cells: values.map(cellText), numbers: values.map(cellNumber) };
}

/** `count` rows in pieces. The first is row `offset + 1` of the table. */
export function* recordPieces(
  part: string,
  columns: string[],
  count: number,
  rowAt: (row: number) => readonly unknown[],
  offset = 0,
): Generator<RecordPiece> {
  for (let start = 0; start < count; start += PIECE_ROWS) {
    const length = Math.min(PIECE_ROWS, count - start);
    const rows = Array.from({ length }, (_, at) => typedRow(offset + start + at + 1, rowAt(start + at)));
    yield { part, columns, rows };
  }
}
