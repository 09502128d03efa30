import { InputError } from "../base/errors.ts";
import { type RecordPiece, recordPieces } from "./container/piece.ts";

/** Where bytes come from: a file, a pipe or an upload. */
export interface Source {
  /** What messages call it. */
  name: string;
  open(): AsyncIterable<Uint8Array>;
  /** It can be opened only once, and its rows may arrive one by one. */
  live: boolean;
  /** In bytes, where it is known beforehand. */
  size?: number;
  /** For a table that is in memory and has no bytes: its rows. */
  records?(): Iterable<RecordPiece>;
}

/** Tells the user of something that was assumed, skipped or put right. */
export type Notify = (message: string) => void;

/** Ends the notice that a client leaves out, since it turns the times back into their zone. */
export const CONVERTED_TO_UTC = "times are converted to UTC";

/** For a look at a file that only prepares or checks the reading. */
export const QUIET: Notify = () => {};

const MIB = 2 ** 20;

export const LIMITS = {
  fileBytes: 2048 * MIB,
  /** For a zip, gzip or xlsx, both packed and unpacked. */
  archiveBytes: 256 * MIB,
  lineBytes: MIB,
  /** For what cannot be streamed: training, sorting, joining, plots and segments. */
  heldRows: 3_000_000,
  heldValues: 30_000_000,
};

export function checkSize(what: string, bytes: number, limit: number): void {
  if (bytes > limit) throw new InputError(`${what} is larger than the limit of ${limit / MIB} MiB`);
}

export function checkHeld(purpose: string, rows: number, columns: number): void {
  if (rows > LIMITS.heldRows || rows * columns > LIMITS.heldValues) {
    throw new InputError(
      `${purpose} holds rows in memory, where the limit is ${LIMITS.heldRows} rows and ${LIMITS.heldValues} values`,
    );
  }
}

/** Small enough that the rows of one chunk die young, which keeps garbage collection cheap and the heap small. */
export const CHUNK_BYTES = 2 ** 14;

export function bytesSource(name: string, bytes: Uint8Array): Source {
  return {
    name,
    live: false,
    size: bytes.length,
    async *open() {
      for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
        yield bytes.subarray(start, start + CHUNK_BYTES);
      }
    },
  };
}

/** A table in memory, of `count` rows. */
export function recordSource(
  name: string,
  columns: string[],
  count: number,
  rowAt: (row: number) => readonly unknown[],
): Source {
  return { ...bytesSource(name, new Uint8Array()), records: () => recordPieces("", columns, count, rowAt) };
}

export function concatenate(chunks: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

/** `first`, then whatever `rest` has left. */
export async function* prepend<T>(first: T, rest: AsyncIterator<T>): AsyncGenerator<T> {
  try {
    yield first;
    yield* { [Symbol.asyncIterator]: () => rest };
  } finally {
    await rest.return?.();
  }
}

/** Transforms a batch. The items before a bad one still go on, as they would had they come singly. */
export function* mapBatch<In, Out>(batch: In[], transform: (item: In) => Out | null): Generator<Out[]> {
  const results: Out[] = [];
  try {
    for (const item of batch) {
      const result = transform(item);
      if (result !== null) results.push(result);
    }
  } catch (error) {
    if (results.length > 0) yield results;
    throw error;
  }
  if (results.length > 0) yield results;
}

export async function* mapBatches<In, Out>(
  batches: AsyncIterable<In[]>,
  transform: (item: In) => Out | null,
): AsyncGenerator<Out[]> {
  for await (const batch of batches) yield* mapBatch(batch, transform);
}
