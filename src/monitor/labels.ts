// The labels that a change and its interval may need, without keeping one for every row. The further a row is
// from the latest, and from any at which a change is suspected, the fewer of its neighbours are kept.
import type { Label } from "../model/cumulative-sum.ts";
import { CORNER, type Hulls } from "./hulls.ts";

export interface KeptLabels {
  /** The rows of the first labels, in rising order. The other labels are those of the latest rows. */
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

/** Thinning takes as long as monitoring some 50 rows, so an old monitor does it less often. */
export const isThinningDue = (k: number): boolean => (k & (k < 4096 ? 31 : 255)) === 0;

/** A change among the latest rows has had no time to be suspected. */
const LATEST_KEPT = 12;

/** Every row is kept within this distance, every second within twice that, and so on. */
const DENSE = 4;

/** A change is suspected where the mean since differs from the mean before by the root of this, in standard errors. */
const SUSPECT = 11;

/** What the thinning needs of a channel. */
interface ScaledSum {
  hulls: Hulls;
  train: number;
  scale: number;
}

/** Adds the first row after each corner to `dates`, and the likeliest to `suspects` if it is one. */
function collectDates(
  hull: number[],
  { train, scale }: ScaledSum,
  dates: number[],
  suspects: number[],
): void {
  const end = hull.length - CORNER;
  const rows = train + hull[end];
  let [best, evidence] = [0, SUSPECT];
  for (let at = 0; at < end; at += CORNER) {
    const share = (train + hull[at]) / rows;
    const contrast = (hull[end + 1] * share - hull[at + 1]) / scale;
    const found = (contrast * contrast) / (rows * share * (1 - share));
    dates.push(hull[at] + 1);
    if (found <= evidence) continue;
    best = hull[at] + 1;
    evidence = found;
  }
  if (best > 0) suspects.push(best);
}

/** After monitored row k. The `latest` rows all keep their labels. */
export function thinLabels(
  { rows, labels }: KeptLabels,
  sums: ScaledSum[],
  k: number,
  latest = LATEST_KEPT,
): void {
  const dates: number[] = [];
  const suspects: number[] = [];
  for (const sum of sums) {
    collectDates(sum.hulls.up, sum, dates, suspects);
    collectDates(sum.hulls.down, sum, dates, suspects);
  }
  const sorted = new Float64Array(dates).sort();
  let kept = 0;
  const listed = rows.length;
  for (let at = 0, next = 0; at < labels.length; at++) {
    const row = at < listed ? rows[at] : k - labels.length + at + 1;
    while (next < sorted.length - 1 && sorted[next] < row) next++;
    let distance = k - latest - row;
    for (let i = 0; i < suspects.length; i++) distance = Math.min(distance, Math.abs(row - suspects[i]));
    // The highest power of two that divides the number of rows before it. The first row always stays.
    const spacing = ((row - 1) & (1 - row)) >>> 0;
    if (distance > DENSE * spacing && spacing > 0 && sorted[next] !== row) continue;
    rows[kept] = row;
    labels[kept++] = labels[at];
  }
  rows.length = kept;
  labels.length = kept;
}

/** After monitored row k. The interval widens to the nearest rows that have their labels. */
export function labelChange(
  { rows: listed, labels }: KeptLabels,
  k: number,
  { row, fromRow, toRow }: ChangeRows,
): Change {
  const rows = labels.map((_, at) => listed[at] ?? k - labels.length + at + 1);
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
