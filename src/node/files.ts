import { getSystemErrorMap } from "node:util";
import writeFileAtomic from "write-file-atomic";
import { messageOf } from "../errors.ts";

/** "no such file or directory", without the system call and temporary name that Node adds. */
export function reasonOf(error: unknown): string {
  return getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? messageOf(error);
}

/** Replaces `path` in one step, so that a crash or a full disk leaves the earlier file whole. */
export function writeAtomically(path: string, contents: string | Uint8Array): void {
  try {
    writeFileAtomic.sync(path, Buffer.from(contents as Uint8Array));
  } catch (error) {
    throw new Error(`cannot write ${path}: ${reasonOf(error)}`);
  }
}
