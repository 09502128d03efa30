import { InputError, messageOf } from "../../base/errors.ts";
import { bytesSource, type Source } from "../../data/index.ts";

const BLOCK_BYTES = 2 ** 20;

/** Reads a block at a time, so a file need not fit in memory. */
export function fileSource(file: File, onRead?: (fraction: number) => void): Source {
  const { name, size } = file;
  const unreadable = (error: unknown): never => {
    throw new InputError(`cannot read ${name}; if it has changed, choose it again (${messageOf(error)})`);
  };
  async function* open(): AsyncGenerator<Uint8Array> {
    for (let start = 0; start < size; start += BLOCK_BYTES) {
      const block = await file
        .slice(start, start + BLOCK_BYTES)
        .arrayBuffer()
        .catch(unreadable);
      onRead?.(start / size);
      yield* bytesSource(name, new Uint8Array(block)).open();
    }
  }
  return { name, size, open, live: false };
}
