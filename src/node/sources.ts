import { createReadStream, statSync } from "node:fs";
import type { Readable } from "node:stream";
import { InputError } from "../base/errors.ts";
import { CHUNK_BYTES, type Source } from "../data/source.ts";
import { reasonOf } from "./files.ts";

/** A file, or standard input for `-`. Aborting `signal` closes whatever is still open. */
export function fileSource(path: string, signal: AbortSignal): Source {
  const name = path === "-" ? "standard input" : path;
  const unreadable = (error: unknown): InputError =>
    new InputError(`cannot read ${name}: ${reasonOf(error)}`);
  async function* open(): AsyncGenerator<Uint8Array> {
    const stream: Readable =
      path === "-" ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES });
    signal.addEventListener("abort", () => stream.destroy());
    try {
      yield* stream;
    } catch (error) {
      throw unreadable(error);
    }
  }
  if (path === "-") return { name, open, live: true };
  try {
    const status = statSync(path);
    // A named pipe, as from the shell's <(…), cannot be read twice.
    return { name, open, live: !status.isFile(), size: status.size };
  } catch (error) {
    throw unreadable(error);
  }
}
