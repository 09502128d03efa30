import { createReadStream, open as openFile, readdirSync, type Stats, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { Socket } from "node:net";
import type { Readable } from "node:stream";
import { promisify } from "node:util";
import { InputError } from "../base/errors.ts";
import { CHUNK_BYTES, type Source } from "../data/index.ts";
import { reasonOf } from "./files.ts";

const READ_BYTES = 32 * CHUNK_BYTES;

async function openStream(path: string, status: Stats | null): Promise<Readable> {
  if (status === null) return process.stdin;
  // As a file, a quiet pipe would hold a thread in its read, and the process could not exit before the writer.
  if (status.isFIFO()) return new Socket({ fd: await promisify(openFile)(path, "r"), writable: false });
  return createReadStream(path);
}

/** Few reads into one buffer. A stream's own buffers would live long enough to pile up until a full collection. */
async function* readChunks(path: string, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const file = await open(path);
  const close = (): Promise<void> => file.close().catch(() => {});
  signal.addEventListener("abort", close);
  try {
    const buffer = new Uint8Array(READ_BYTES);
    for (;;) {
      // Without a length, Node before 20.12 reads nothing.
      const { bytesRead } = await file.read(buffer, 0, buffer.length, null);
      if (bytesRead === 0) return;
      for (let at = 0; at < bytesRead; at += CHUNK_BYTES)
        yield buffer.slice(at, Math.min(at + CHUNK_BYTES, bytesRead));
    }
  } finally {
    signal.removeEventListener("abort", close);
    await close();
  }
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
  if (status?.isDirectory() && readdirSync(path).some((file) => /\.(parquet|parq|pq)$|^\w+=/i.test(file))) {
    throw new InputError(
      `${name} is a folder of Parquet parts, whose order is not known; save them as one file, sorted by time`,
    );
  }
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      if (status?.isFile()) return yield* readChunks(path, signal);
      const stream = await openStream(path, status);
      signal.addEventListener("abort", () => stream.destroy());
      // What a pipe holds goes on as one, so that its first rows are seen together.
      yield* stream;
    } catch (error) {
      throw unreadable(error);
    }
  }
  // A named pipe, as from the shell's <(…), cannot be read twice.
  return { name, open: chunks, live: !status?.isFile(), size: status?.size };
}
