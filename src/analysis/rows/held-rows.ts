import { NO_CATEGORIES, type Row } from "../../data/index.ts";

/** What the clock needs of a row. */
export type Timed = Pick<Row, "key" | "written">;

/** What the model needs of a row. */
export type Observed = Timed & Pick<Row, "label" | "values" | "categories">;

/** A row and its place in its group: its row number from 1, or its step by the calendar. */
export interface PlacedRow extends Observed {
  place: number;
}

/**
 * Rows that wait for training or for a figure. They lie in two flat lists because ten thousand groups
 * may be in training at once, and an object for each row would take several times the memory.
 */
export interface HeldRows {
  count: number;
  /** For each row its key, its place, its key as written and its values. */
  numbers: number[];
  /** For each row its categories, then its label if that is text. */
  texts: string[];
}

/** How many of a held row's numbers come before its values. */
export const LEADING_NUMBERS = 3;

export function noRows(): HeldRows {
  return { count: 0, numbers: [], texts: [] };
}

export function hold(
  held: HeldRows,
  { key, written, label, values, categories }: Observed,
  place: number,
): void {
  held.count++;
  held.numbers.push(key, place, written);
  for (let i = 0; i < values.length; i++) held.numbers.push(values[i]);
  for (let i = 0; i < categories.length; i++) held.texts.push(categories[i]);
  if (typeof label === "string") held.texts.push(label);
}

/** @param factors the number of categories in a row. */
export function unpack({ count, numbers, texts }: HeldRows, factors: number): PlacedRow[] {
  const [width, textWidth] = [numbers.length / count, texts.length / count];
  const rows: PlacedRow[] = [];
  for (let row = 0; row < count; row++) {
    const [at, textAt] = [row * width, row * textWidth];
    rows.push({
      key: numbers[at],
      written: numbers[at + 2],
      label: textWidth > factors ? texts[textAt + factors] : numbers[at],
      values: numbers.slice(at + LEADING_NUMBERS, at + width),
      categories: factors === 0 ? NO_CATEGORIES : texts.slice(textAt, textAt + factors),
      place: numbers[at + 1],
    });
  }
  return rows;
}

/** For rows that are held with their numbers. */
export function timesOf({ count, numbers }: HeldRows): (Timed & { number: number })[] {
  return Array.from({ length: count }, (_, row) => {
    const at = (row * numbers.length) / count;
    return { key: numbers[at], written: numbers[at + 2], number: numbers[at + 1] };
  });
}

/** Whether `timesOf` would give the same for both. */
export function haveSameTimes(one: HeldRows, other: HeldRows): boolean {
  if (one.count !== other.count || one.numbers.length !== other.numbers.length) return false;
  const width = one.numbers.length / one.count;
  for (let row = 0; row < one.numbers.length; row += width)
    for (let at = row; at < row + LEADING_NUMBERS; at++)
      if (one.numbers[at] !== other.numbers[at]) return false;
  return true;
}

export function lastKeyOf({ count, numbers }: HeldRows): number {
  return numbers[numbers.length - numbers.length / count];
}
