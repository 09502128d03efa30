import { InputError, messageOf } from "../../base/errors.ts";
import { CHUNK_BYTES, checkSize, concatenate, LIMITS } from "../source.ts";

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

/** Unpacks a gzip, also one of several members, as `cat a.gz b.gz` and `gzip -c >>` make. */
export async function gunzip(bytes: Uint8Array<ArrayBuffer>, name: string): Promise<Uint8Array> {
  const unpack = (members: Uint8Array<ArrayBuffer>[]): Promise<Uint8Array> =>
    gather(inflate(members), `${name}, unpacked,`);
  try {
    return await unpack([bytes]).catch(async (error) => {
      // Browsers and Node 24 stop at the end of the first member.
      if (error instanceof InputError) throw error;
      return unpack(await splitMembers(bytes, name));
    });
  } catch (error) {
    throw damaged(name, error);
  }
}

async function* inflate(members: Uint8Array<ArrayBuffer>[]): AsyncGenerator<Uint8Array> {
  for (const member of members) {
    const reader = new Blob([member]).stream().pipeThrough(new DecompressionStream("gzip")).getReader();
    // Not every browser can iterate a stream.
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  }
}

/** Only unpacking shows where a member ends. fflate tells that but checks no CRC, so its output is not used. */
async function splitMembers(
  bytes: Uint8Array<ArrayBuffer>,
  name: string,
): Promise<Uint8Array<ArrayBuffer>[]> {
  const { Gunzip } = await import("fflate");
  const starts = [0];
  let size = 0;
  const stream = new Gunzip((chunk) => {
    size += chunk.length;
    checkSize(`${name}, unpacked,`, size, LIMITS.archiveBytes);
  });
  stream.onmember = (offset) => starts.push(offset);
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    stream.push(bytes.subarray(at, at + CHUNK_BYTES), at + CHUNK_BYTES >= bytes.length);
  }
  return starts.map((start, member) => bytes.subarray(start, starts[member + 1]));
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
