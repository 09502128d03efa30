import { InputError, messageOf } from "../base/errors.ts";
import { checkSize, concatenate, LIMITS } from "./source.ts";

export interface Member {
  name: string;
  bytes: Uint8Array;
}

function damaged(name: string, error: unknown): InputError {
  return error instanceof InputError
    ? error
    : new InputError(`${name} cannot be unpacked: ${messageOf(error)}`);
}

export async function gather(
  chunks: AsyncIterable<Uint8Array>,
  what: string,
): Promise<Uint8Array<ArrayBuffer>> {
  const gathered: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    checkSize(what, size, LIMITS.archiveBytes);
    gathered.push(chunk);
  }
  return concatenate(gathered);
}

export async function gunzip(bytes: Uint8Array<ArrayBuffer>, name: string): Promise<Uint8Array> {
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")).getReader();
  // Not every browser can iterate a stream.
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  }
  try {
    return await gather(chunks(), `${name}, unpacked,`);
  } catch (error) {
    throw damaged(name, error);
  }
}

/** The files in a zip. Sizes are checked before anything is unpacked, and each file's CRC after. */
export async function unzip(bytes: Uint8Array, name: string): Promise<Member[]> {
  const { Uint8ArrayReader, Uint8ArrayWriter, ZipReader } = await import(
    "@zip.js/zip.js/lib/zip-core-native.js"
  );
  try {
    const entries = await new ZipReader(new Uint8ArrayReader(bytes)).getEntries();
    const size = entries.reduce((total, entry) => total + entry.uncompressedSize, 0);
    checkSize(`${name}, unpacked,`, size, LIMITS.archiveBytes);
    const members: Member[] = [];
    for (const entry of entries) {
      if (entry.directory) continue;
      const contents = await entry.getData(new Uint8ArrayWriter(), {
        checkCrc32: true,
        useWebWorkers: false,
      });
      members.push({ name: entry.filename, bytes: contents });
    }
    return members;
  } catch (error) {
    throw damaged(name, error);
  }
}
