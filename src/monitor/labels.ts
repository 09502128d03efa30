// The labels that a change and its interval may need, without keeping one for every row. The further a row is
// from the latest, and from any at which a change is suspected, the fewer of its neighbours are kept.
import type { Label } from "../model/cumulative-sum.ts";

export interface KeptLabels {
  /** In rising order. */
  rows: number[];
  labels: (Label | null)[];
}

/** The likeliest first row of a change, and an interval that holds it in about 95 % of cases. */
export interface ChangeRows {
  row: number;
  fromRow: number;
  toRow: number;
}

/** When a change began. Rows count like `stop`. */
export interface Change<Text = Label> {
  /** Its likeliest first row. */
  row: number;
  label: Text | null;
  /** An interval that holds the first row in about 95 % of cases. */
  fromRow: number;
  toRow: number;
  fromLabel: Text | null;
  toLabel: Text | null;
}

/** Labels are thinned once in this many rows. */
export const THIN_EVERY = 64;

/** A change among the latest rows has had no time to be suspected. */
export const LATEST_KEPT = 12;

/** Every row is kept within this distance, every second within twice that, and so on. */
const DENSE = 4;

export interface Needs {
  /** Rows that may be named as the date. */
  exact: Set<number>;
  /** Rows about which an interval may be given. */
  near: number[];
  /** Every row from this one on is kept. */
  allFrom: number;
}

export function thinLabels({ rows, labels }: KeptLabels, { exact, near, allFrom }: Needs): void {
  let kept = 0;
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    let distance = allFrom - row;
    for (const centre of near) distance = Math.min(distance, Math.abs(row - centre));
    // The highest power of two that divides the row's offset. The first row has none, and always stays.
    const spacing = ((row - 1) & (1 - row)) >>> 0 || Infinity;
    if (distance > DENSE * spacing && !exact.has(row)) continue;
    rows[kept] = row;
    labels[kept++] = labels[at];
  }
  rows.length = kept;
  labels.length = kept;
}

/** The interval widens to the nearest rows that have their labels. */
export function labelChange({ rows, labels }: KeptLabels, { row, fromRow, toRow }: ChangeRows): Change {
  const from = rows.findLastIndex((kept) => kept <= fromRow);
  const to = rows.findIndex((kept) => kept >= toRow);
  return {
    row,
    label: labels[rows.indexOf(row)] ?? null,
    fromRow: rows[from] ?? fromRow,
    toRow: rows[to] ?? toRow,
    fromLabel: labels[from] ?? null,
    toLabel: labels[to] ?? null,
  };
}
