import { existsSync, readFileSync, statSync } from "node:fs";
import { InputError } from "../base/errors.ts";
import { type NamedRun, resumed } from "../engine/runs/combine.ts";
import type { Run, UserTask } from "../engine/runs/run.ts";
import { decodeRun, encodeRun } from "../engine/runs/run-file.ts";
import { checkWritable, reasonOf, writeAtomically } from "./files.ts";
import { type FileLock, type LockOptions, lockFile } from "./lock.ts";

const MAX_BYTES = 500e6;

/** Saves come ever further apart, up to this limit. */
const PAUSE_MILLISECONDS = { first: 500, max: 2000 };

export function readRunFile(path: string): NamedRun {
  let text: string;
  try {
    const file = statSync(path);
    if (!file.isFile()) throw new Error("it is not a regular file");
    if (file.size > MAX_BYTES) throw new Error(`a run file has at most ${MAX_BYTES / 1e6} MB`);
    text = readFileSync(path, "utf8");
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${reasonOf(error)}`);
  }
  return { name: path, run: decodeRun(text, path) };
}

export function writeRunFile(path: string, run: Run<UserTask>): void {
  writeAtomically(path, encodeRun(run));
}

export function readRunFileIfAny(path: string): NamedRun | undefined {
  return existsSync(path) ? readRunFile(path) : undefined;
}

/** Keeps a run's file up to date, and other runs out of it until `close`. */
export class Checkpoint {
  readonly path: string;
  /** What the file held at first, if it was there. */
  readonly stored: NamedRun | undefined;
  readonly #lock: FileLock;
  #due = 0;
  #pause = PAUSE_MILLISECONDS.first;

  static async open(path: string, options?: LockOptions): Promise<Checkpoint> {
    checkWritable("--checkpoint", path);
    const lock = await lockFile("--checkpoint", path, options);
    try {
      return new Checkpoint(path, lock);
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  private constructor(path: string, lock: FileLock) {
    this.path = path;
    this.#lock = lock;
    this.stored = readRunFileIfAny(path);
  }

  close(): void {
    this.#lock.release();
  }

  /** Gives the run to go on with. It is written at once, so that a full disk shows before the work. */
  begin(wanted: Run<UserTask>, keepLength: boolean): Run<UserTask> {
    const run = this.stored ? resumed(this.stored, wanted, keepLength) : wanted;
    this.save(run);
    return run;
  }

  save(run: Run<UserTask>): void {
    this.#lock.write(encodeRun(run));
    this.#due = performance.now() + this.#pause;
    this.#pause = Math.min(2 * this.#pause, PAUSE_MILLISECONDS.max);
  }

  saveIfDue(run: Run<UserTask>): void {
    if (performance.now() >= this.#due) this.save(run);
  }
}
