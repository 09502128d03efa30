import {
  closeSync,
  existsSync,
  fstatSync,
  ftruncateSync,
  openSync,
  readSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { TRACE_HEADER } from "../../analysis/results/trace-file.ts";
import { InputError } from "../../base/errors.ts";
import { realTarget, reasonOf, replaceFile } from "../../node/files.ts";

function startsLikeTrace(path: string): boolean {
  const [file, start] = [openSync(path, "r"), Buffer.alloc(TRACE_HEADER.length)];
  readSync(file, start, 0, start.length, 0);
  closeSync(file);
  return start.toString() === TRACE_HEADER;
}

/**
 * The file of `--trace`, written as the rows go by. A resumed job adds to it, so that it is the trace of one
 * pass. Otherwise it is replaced: for a stream at once, to be read as it grows, and for a file on success.
 */
export class TraceOutput {
  readonly #path: string;
  readonly #temporary: string | undefined;
  #file: number | undefined;
  /** The bytes of rows that a saved state has seen. */
  #committed: number;

  /** @throws InputError if a resumed job would add to a file that is no trace. */
  constructor(path: string, { isResumed, isLive }: { isResumed: boolean; isLive: boolean }) {
    this.#path = path;
    this.#committed = isResumed && existsSync(path) ? statSync(path).size : 0;
    if (this.#committed > 0 && !startsLikeTrace(path)) {
      throw new InputError(`--trace ${path} is no trace, so this run's rows cannot be added to it`);
    }
    if (this.#committed === 0 && !isLive) this.#temporary = `${realTarget(path)}.${process.pid}.tmp`;
  }

  readonly write = (text: string): void => {
    try {
      this.#file ??= openSync(this.#temporary ?? this.#path, "a");
      if (text === TRACE_HEADER) ftruncateSync(this.#file, this.#committed);
      if (text !== TRACE_HEADER || this.#committed === 0) writeFileSync(this.#file, text);
    } catch (error) {
      throw new Error(`cannot write ${this.#path}: ${reasonOf(error)}`);
    }
  };

  commit(): void {
    if (this.#file !== undefined) this.#committed = fstatSync(this.#file).size;
  }

  /** Without `keep`, the lines since the last commit are taken back: the next run will write them again. */
  close(keep: boolean): void {
    if (this.#file === undefined) return;
    if (!keep) ftruncateSync(this.#file, this.#committed);
    closeSync(this.#file);
    if (this.#temporary === undefined) return;
    if (keep) replaceFile(this.#temporary, realTarget(this.#path));
    else rmSync(this.#temporary);
  }
}
