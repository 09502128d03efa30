import { parquetMetadata, parquetRead, parquetSchema } from "hyparquet";
import type { Rules } from "../rules.ts";
import { checkHeld, checkSize, LIMITS } from "../source.ts";
import { conversionsFor, rangeIndex } from "./parquet-columns.ts";
import { type Piece, recordPieces } from "./piece.ts";

/** What pandas calls an index that has no name. */
const UNNAMED_INDEX = /^__index_level_\d+__$/;

/** Reads a row group at a time. */
export async function* readParquet(
  bytes: Uint8Array<ArrayBuffer>,
  name: string,
  rules: Rules,
): AsyncGenerator<Piece> {
  const file = bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.length);
  const metadata = parquetMetadata(file);
  const chunks = metadata.row_groups.flatMap((group) => group.columns.map((column) => column.meta_data));
  const size = chunks.reduce((total, chunk) => total + Number(chunk?.total_uncompressed_size ?? 0), 0);
  checkSize(`${name}, unpacked,`, size, LIMITS.archiveBytes);
  const isBuiltIn = chunks.every((chunk) => chunk?.codec === "SNAPPY" || chunk?.codec === "UNCOMPRESSED");
  const compressors = isBuiltIn ? undefined : (await import("hyparquet-compressors")).compressors;
  // The library refuses a whole file for one such column. As plain bytes, it is merely no number.
  for (const element of metadata.schema)
    if (element.converted_type === "INTERVAL" || element.converted_type === "BSON")
      element.converted_type = undefined;
  const elements = parquetSchema(metadata).children.map(({ element }) => element);
  const conversions = conversionsFor(metadata, elements, rules);
  const range = rules.readsMetadata ? rangeIndex(metadata) : undefined;
  const columns = [...(range ? [range] : []), ...elements].map((column) =>
    column.name.replace(UNNAMED_INDEX, ""),
  );

  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const count = Number(group.num_rows);
    checkHeld(`a row group of ${name}`, count, columns.length);
    let rows: unknown[][] = [];
    const onComplete = (found: unknown[][]): void => {
      rows = found;
    };
    await parquetRead({ file, metadata, compressors, rowStart, rowEnd: rowStart + count, onComplete });
    for (const [column, convert] of conversions.entries())
      if (convert) for (const row of rows) row[column] = convert(row[column]);
    const rowAt = (row: number): unknown[] =>
      range ? [range.start + (rowStart + row) * range.step, ...rows[row]] : rows[row];
    yield* recordPieces("", columns, rows.length, rowAt, rowStart);
    rowStart += count;
  }
}
