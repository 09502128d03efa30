import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { getSystemErrorMap } from "node:util";
import type { Piece } from "../base/envelope.ts";
import { InputError, messageOf } from "../base/errors.ts";

/** "no such file or directory", without the system call and temporary name that Node adds. */
export function reasonOf(error: unknown): string {
  return getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? messageOf(error);
}

export function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}

/** The result of `step`, or undefined if it fails with that code. */
export function ignoring<T>(code: "EEXIST" | "ENOENT" | "any", step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (code !== "any" && codeOf(error) !== code) throw error;
    return undefined;
  }
}

/** The file that a path means once every link is followed, even a link to a file not yet made. */
export function realTarget(path: string): string {
  if (statSync(path, { throwIfNoEntry: false })) return realpathSync(path);
  const folder = realpathSync(dirname(path));
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? realTarget(resolve(folder, readlinkSync(path))) : join(folder, basename(path));
}

/**
 * Replaces `path` in one step, so that a crash or a full disk leaves the earlier file whole.
 * `confirm` runs just before that step, and may throw to call it off.
 */
export function writeAtomically(
  path: string,
  contents: string | Iterable<Piece>,
  confirm?: () => void,
): void {
  // Not `write-file-atomic`: it takes a short write, as on a nearly full disk, for a whole one.
  withTemporary(path, (temporary, target) => {
    const file = openSync(temporary, "r+");
    try {
      for (const piece of typeof contents === "string" ? [contents] : contents) writeFileSync(file, piece);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    replaceFile(temporary, target, confirm);
  });
}

/** What Windows, and a share of its, answer while a virus scanner or an indexer holds a file open. */
const HELD = ["EPERM", "EACCES", "EBUSY"];
/** The pauses double, and add up to ten seconds. */
const PAUSE_MILLISECONDS = { first: 10, last: 5120 };

/** Renames `from` onto `to`, waiting out a brief hold on either. `confirm` runs before each try. */
export function replaceFile(from: string, to: string, confirm?: () => void): void {
  for (let pause = PAUSE_MILLISECONDS.first; ; pause *= 2) {
    confirm?.();
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!HELD.includes(codeOf(error)) || pause > PAUSE_MILLISECONDS.last) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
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
    // A link stays a link, a private file private, and a shared one shared.
    const target = realTarget(path);
    const temporary = `${target}.${crypto.randomUUID().slice(0, 8)}.tmp`;
    const file = openSync(temporary, "wx", existing?.mode);
    if (existing) {
      ignoring("any", () => fchownSync(file, -1, existing.gid));
      ignoring("any", () => fchmodSync(file, existing.mode & 0o777));
    }
    closeSync(file);
    try {
      use(temporary, target);
    } finally {
      ignoring("any", () => rmSync(temporary, { force: true }));
    }
  } catch (error) {
    throw new Error(`cannot write ${path}: ${reasonOf(error)}`);
  }
}
