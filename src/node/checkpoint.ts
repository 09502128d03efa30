import { existsSync, readFileSync, statSync } from "node:fs";
import { InputError } from "../errors.ts";
import { type NamedRun, resumed } from "../runs/combine.ts";
import type { Run, UserTask } from "../runs/run.ts";
import { decodeRun, encodeRun } from "../runs/run-file.ts";
import { checkWritable, reasonOf, writeAtomically } from "./files.ts";

const MOST_BYTES = 500e6;

/** Saves come this far apart: as often as may be while taking no more than a twentieth of the time. */
const PAUSE_MILLISECONDS = { least: 500, most: 4000 };

export function readRunFile(path: string): NamedRun {
  let text: string;
  try {
    const file = statSync(path);
    if (!file.isFile()) throw new Error("it is not a regular file");
    if (file.size > MOST_BYTES) throw new Error(`a run file has at most ${MOST_BYTES / 1e6} MB`);
    text = readFileSync(path, "utf8");
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${reasonOf(error)}`);
  }
  return { name: path, run: decodeRun(text, path) };
}

export function writeRunFile(path: string, run: Run<UserTask>): void {
  writeAtomically(path, encodeRun(run));
}

/** Keeps a run's file up to date. */
export class Checkpoint {
  readonly run: Run<UserTask>;
  readonly #path: string;
  #due = 0;

  /** Resumes from the file if there is one, and writes at once, so that trouble shows before the work. */
  constructor(path: string, wanted: Run<UserTask>, keepLength: boolean) {
    this.#path = path;
    this.run = existsSync(path) ? resumed(readRunFile(path), wanted, keepLength) : wanted;
    checkWritable("--checkpoint", path);
    this.save();
  }

  save(): void {
    const began = performance.now();
    writeRunFile(this.#path, this.run);
    const { least, most } = PAUSE_MILLISECONDS;
    this.#due = performance.now() + Math.min(Math.max(20 * (performance.now() - began), least), most);
  }

  saveIfDue(): void {
    if (performance.now() >= this.#due) this.save();
  }
}
