import { detached, withoutZeroDecimals } from "../cells/cells.ts";

/** More whole numbers than this are no categories. */
const MAX_LEVELS = 2000;

/** One day's file may write a whole number as 0, and the next day's as 0.0. The first spelling holds for both. */
export class Levels {
  readonly #first: Map<string, string>;

  constructor(earlier: readonly string[] = []) {
    this.#first = new Map(earlier.map((text) => [withoutZeroDecimals(text), text]));
  }

  /** For the next run. */
  get spellings(): string[] {
    return [...this.#first.values()];
  }

  spell(text: string): string {
    if (!/^-?\d+(\.0+)?$/.test(text)) return text;
    const whole = withoutZeroDecimals(text);
    if (!this.#first.has(whole) && this.#first.size < MAX_LEVELS) this.#first.set(whole, detached(text));
    return this.#first.get(whole) ?? text;
  }
}
