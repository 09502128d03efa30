import { parquetMetadata, parquetRead, parquetSchema } from "hyparquet";
import { checkHeld, checkSize, LIMITS } from "../source.ts";
import { pandasTimes } from "./pandas-times.ts";
import { type Piece, recordPieces } from "./piece.ts";

/** What pandas calls an index that has no name. */
const UNNAMED_INDEX = /^__index_level_\d+__$/;

/** Reads a row group at a time. */
export async function* readParquet(bytes: Uint8Array<ArrayBuffer>, name: string): AsyncGenerator<Piece> {
  const file = bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.length);
  const metadata = parquetMetadata(file);
  const chunks = metadata.row_groups.flatMap((group) => group.columns.map((column) => column.meta_data));
  const size = chunks.reduce((total, chunk) => total + Number(chunk?.total_uncompressed_size ?? 0), 0);
  checkSize(`${name}, unpacked,`, size, LIMITS.archiveBytes);
  const isBuiltIn = chunks.every((chunk) => chunk?.codec === "SNAPPY" || chunk?.codec === "UNCOMPRESSED");
  const compressors = isBuiltIn ? undefined : (await import("hyparquet-compressors")).compressors;
  const names = parquetSchema(metadata).children.map(({ element }) => element.name);
  const columns = names.map((column) => column.replace(UNNAMED_INDEX, ""));
  const note = metadata.key_value_metadata?.find(({ key }) => key === "pandas")?.value;

  let conversions: ReturnType<typeof pandasTimes> | undefined;
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const count = Number(group.num_rows);
    checkHeld(`a row group of ${name}`, count, columns.length);
    let rows: unknown[][] = [];
    const onComplete = (found: unknown[][]): void => {
      rows = found;
    };
    await parquetRead({ file, metadata, compressors, rowStart, rowEnd: rowStart + count, onComplete });
    conversions ??= pandasTimes(note, names, rows);
    for (const [column, convert] of conversions.entries())
      if (convert) for (const row of rows) row[column] = convert(row[column]);
    yield* recordPieces("", columns, rows.length, (row) => rows[row], rowStart);
    rowStart += count;
  }
}
