import { formatDate, PERIOD_WORDS, PERIODS, type Period } from "./periods.ts";

/** Dates and numbers put rows in order. Under `text`, and `row` (no column at all), the file's order stands. */
export const INDEX_KINDS = [...PERIODS, "number", "text", "row"] as const;
export type IndexKind = (typeof INDEX_KINDS)[number];

export function isDated(kind: IndexKind): kind is Period {
  return kind in PERIOD_WORDS;
}

export function isOrdered(kind: IndexKind): boolean {
  return kind !== "text" && kind !== "row";
}

/** Labels stay numbers until they are shown: formatting a million dates would cost more than monitoring them. */
export function formatLabel(kind: IndexKind, label: string | number): string {
  return isDated(kind) && typeof label === "number" ? formatDate(label, kind) : String(label);
}
