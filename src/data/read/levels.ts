import { detached, withoutZeroDecimals } from "../cells/cells.ts";

/** Narrower than `isMissing`: "none" and "-" are fair names for a category. */
const MISSING_CATEGORY = /^(|\.|NA|N\/A|NaN|null|NULL|#N\/A|<NA>)$/;
/** More are not worth remembering. */
const MAX_LEVELS = 2000;

/** Reads the cells of factors. One file may write a whole number as 0 and the next as 0.0; the first spelling holds for both. */
export class Levels {
  readonly #byCell = new Map<string, string | null>();
  /** The first spelling of each whole number. Null where spellings are kept apart. */
  readonly #first: Map<string, string> | null;

  constructor(merges: boolean, earlier: readonly string[] = []) {
    this.#first = merges ? new Map(earlier.map((text) => [withoutZeroDecimals(text), text])) : null;
  }

  /** For the next run. */
  get spellings(): string[] {
    return [...(this.#first?.values() ?? [])];
  }

  /** Null if it is missing. */
  categoryOf(cell: string): string | null {
    const known = this.#byCell.get(cell);
    if (known !== undefined) return known;
    const text = detached(cell.trim());
    const whole = withoutZeroDecimals(text);
    const hasRoom = this.#byCell.size < MAX_LEVELS;
    if (hasRoom && /^-?\d+$/.test(whole) && !this.#first?.has(whole)) this.#first?.set(whole, text);
    const category = MISSING_CATEGORY.test(text) ? null : (this.#first?.get(whole) ?? text);
    if (hasRoom) this.#byCell.set(detached(cell), category);
    return category;
  }
}
