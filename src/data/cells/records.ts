import { InputError } from "../../base/errors.ts";
import { DIALECTS, type Dialect } from "./dialects.ts";

const MAX_LINES_IN_CELL = 100;

/** Joins the lines that a quoted cell spans. */
export class RecordJoiner {
  /** The line on which the latest record starts. */
  start = 0;
  readonly #name: string;
  #lineCount = 0;
  #unfinished: string | null = null;

  constructor(name: string) {
    this.#name = name;
  }

  /** The record that this line completes, or null. Before the dialect is known, any may leave a quote open. */
  add(line: string, dialect: Dialect | undefined): string | null {
    this.#lineCount++;
    if (this.#unfinished === null) this.start = this.#lineCount;
    const record = this.#unfinished === null ? line : `${this.#unfinished} ${line}`;
    const runsOn =
      hasOddQuotes(record) && (dialect ? [dialect] : DIALECTS).some(({ runsOn }) => runsOn(record));
    this.#unfinished = runsOn ? record : null;
    if (this.#lineCount - this.start > MAX_LINES_IN_CELL) this.end();
    return runsOn ? null : record;
  }

  /** Whether no record is waiting for its next line. */
  get isClear(): boolean {
    return this.#unfinished === null;
  }

  get lineCount(): number {
    return this.#lineCount;
  }

  skip(lines: number): void {
    this.#lineCount += lines;
  }

  end(): void {
    if (this.#unfinished === null) return;
    throw new InputError(`${this.#name}, line ${this.start}: a quotation mark is never closed`);
  }
}

function hasOddQuotes(text: string): boolean {
  let odd = false;
  for (let at = text.indexOf('"'); at >= 0; at = text.indexOf('"', at + 1)) odd = !odd;
  return odd;
}
