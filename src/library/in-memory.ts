import { InputError } from "../base/errors.ts";
import { quoted } from "../base/wording.ts";
import { bytesSource, recordSource, type Source } from "../data/index.ts";

/** `null`, `undefined` and `NaN` are missing. A `Date` is taken in UTC. */
export type Cell = number | bigint | string | boolean | Date | null | undefined;

/**
 * A table in any of these forms:
 * - a file's bytes or text, in any format that the command reads;
 * - an async iterable of its bytes, such as a Node stream, which is read as it comes;
 * - columns, as `{ year: [1871, 1872], flow: [1120, 1160] }`;
 * - records, as `[{ year: 1871, flow: 1120 }, { year: 1872, flow: 1160 }]`.
 *
 * @example
 * const table: TableData = await readFile("examples/nile.csv");
 */
export type TableData =
  | Uint8Array
  | ArrayBuffer
  | string
  | AsyncIterable<Uint8Array | string>
  | Readonly<Record<string, ArrayLike<Cell>>>
  | readonly Readonly<Record<string, Cell>>[];

const encoder = new TextEncoder();

/** A missing cell is named as in a file, since it may be a group. */
function cellValue(cell: Cell): unknown {
  return (cell instanceof Date ? cell.toJSON() : cell) ?? "NA";
}

function typedSource(
  name: string,
  columns: string[],
  rows: number,
  cell: (row: number, column: string) => Cell,
): Source {
  if (rows === 0 || columns.length === 0) throw new InputError(`${name} has no rows`);
  return recordSource(name, columns, rows, (row) => columns.map((column) => cellValue(cell(row, column))));
}

async function* bytesFrom(pieces: AsyncIterable<Uint8Array | string>): AsyncGenerator<Uint8Array> {
  for await (const piece of pieces) yield typeof piece === "string" ? encoder.encode(piece) : piece;
}

/** `isTyped` tells columns and records, which hold just what they mean, from a file as someone saved it. */
export function openTableData(name: string, data: TableData): { source: Source; isTyped: boolean } {
  if (typeof data === "string") {
    if (!/[\r\n{[]/.test(data)) {
      throw new InputError(
        `${name} is one line of text, ${quoted(data)}; give a file's contents, not its path`,
      );
    }
    return openTableData(name, encoder.encode(data));
  }
  if (typeof data !== "object" || data === null) {
    throw new InputError(`${name} must be bytes, text, columns or records, not ${data}`);
  }
  if (data instanceof ArrayBuffer) return openTableData(name, new Uint8Array(data));
  if (data instanceof Uint8Array) return { source: bytesSource(name, data), isTyped: false };
  if (Symbol.asyncIterator in data) {
    return { source: { name, live: true, open: () => bytesFrom(data) }, isTyped: false };
  }
  return { source: Array.isArray(data) ? fromRecords(name, data) : fromColumns(name, data), isTyped: true };
}

function fromRecords(name: string, records: readonly Record<string, Cell>[]): Source {
  const columns = new Set<string>();
  for (const [row, record] of records.entries()) {
    if (typeof record !== "object" || record === null) {
      throw new InputError(
        `${name}, record ${row + 1} is no object; a lone series is given as { y: values }`,
      );
    }
    for (const column in record) columns.add(column);
  }
  return typedSource(name, [...columns], records.length, (row, column) => records[row][column]);
}

function fromColumns(name: string, table: object): Source {
  const cells = table as Record<string, ArrayLike<Cell>>;
  const columns = Object.keys(cells);
  const rows = cells[columns[0]]?.length ?? 0;
  for (const column of columns) {
    const length = typeof cells[column] === "object" ? cells[column]?.length : undefined;
    if (length === undefined) throw new InputError(`${name}, column ${quoted(column)} is no array`);
    if (length !== rows) {
      throw new InputError(`${name}, column ${quoted(column)} has ${length} rows, but the first has ${rows}`);
    }
  }
  return typedSource(name, columns, rows, (row, column) => cells[column][row]);
}
