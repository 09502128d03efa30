import {
  closeSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { getSystemErrorMap } from "node:util";
import type { Piece } from "../base/envelope.ts";
import { InputError, messageOf } from "../base/errors.ts";

/** "no such file or directory", without the system call and temporary name that Node adds. */
export function reasonOf(error: unknown): string {
  return getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? messageOf(error);
}

/** Replaces `path` in one step, so that a crash or a full disk leaves the earlier file whole. */
export function writeAtomically(path: string, contents: string | Iterable<Piece>): void {
  // Not `write-file-atomic`: it takes a short write, as on a nearly full disk, for a whole one.
  withTemporary(path, (temporary, target) => {
    const file = openSync(temporary, "r+");
    try {
      for (const piece of typeof contents === "string" ? [contents] : contents) writeFileSync(file, piece);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(temporary, target);
  });
}

/** Refuses a path that could not be written, before time is spent on what goes there. */
export function checkWritable(flag: string, path: string): void {
  try {
    withTemporary(path, () => {});
  } catch (error) {
    throw new InputError(`${flag}: ${messageOf(error)}`);
  }
}

function withTemporary(path: string, use: (temporary: string, target: string) => void): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (path === "" || (existing && !existing.isFile())) throw new Error("it is not a regular file");
    // A link stays a link, and a private file private.
    const target = existing ? realpathSync(path) : path;
    const temporary = `${target}.${crypto.randomUUID().slice(0, 8)}.tmp`;
    closeSync(openSync(temporary, "wx", existing?.mode));
    try {
      use(temporary, target);
    } finally {
      rmSync(temporary, { force: true });
    }
  } catch (error) {
    throw new Error(`cannot write ${path}: ${reasonOf(error)}`);
  }
}
