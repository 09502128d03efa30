import { createReadStream, open as openFile, type Stats, statSync } from "node:fs";
import { Socket } from "node:net";
import type { Readable } from "node:stream";
import { promisify } from "node:util";
import { InputError } from "../base/errors.ts";
import { bytesSource, CHUNK_BYTES, type Source } from "../data/source.ts";
import { reasonOf } from "./files.ts";

async function openStream(path: string, status: Stats | null): Promise<Readable> {
  if (status === null) return process.stdin;
  // As a file, a quiet pipe would hold a thread in its read, and the process could not exit before the writer.
  if (status.isFIFO()) return new Socket({ fd: await promisify(openFile)(path, "r"), writable: false });
  return createReadStream(path, { highWaterMark: 4 * CHUNK_BYTES });
}

/** A file, or standard input for `-`. Aborting `signal` closes whatever is still open. */
export function fileSource(path: string, signal: AbortSignal): Source {
  const name = path === "-" ? "standard input" : path;
  const unreadable = (error: unknown): InputError =>
    new InputError(`cannot read ${name}: ${reasonOf(error)}`);
  let status: Stats | null;
  try {
    status = path === "-" ? null : statSync(path);
  } catch (error) {
    throw unreadable(error);
  }
  async function* open(): AsyncGenerator<Uint8Array> {
    try {
      const stream = await openStream(path, status);
      signal.addEventListener("abort", () => stream.destroy());
      for await (const bytes of stream) {
        // What a pipe holds goes on as one, so that its first rows are seen together.
        if (status?.isFile()) yield* bytesSource(name, bytes).open();
        else yield bytes;
      }
    } catch (error) {
      throw unreadable(error);
    }
  }
  // A named pipe, as from the shell's <(…), cannot be read twice.
  return { name, open, live: !status?.isFile(), size: status?.size };
}
