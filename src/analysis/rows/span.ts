import { formatLabel, type IndexKind } from "../../data/index.ts";
import type { KeyRange, Period } from "../contract/result-types.ts";
import type { Observed } from "./held-rows.ts";

type Label = Observed["label"];

/** A run of rows. Labels stay as they were read until they are shown. */
export interface Span {
  rows: number;
  from: Label | null;
  to: Label | null;
  /** The first row's place in time, which a label of text does not tell. */
  firstKey: number;
}

export function emptySpan(): Span {
  return { rows: 0, from: null, to: null, firstKey: 0 };
}

export function extend(span: Span, { key, label }: Observed): void {
  if (span.rows++ === 0) {
    span.from = label;
    span.firstKey = key;
  }
  span.to = label;
}

export function spanning(rows: Observed[], span = emptySpan()): Span {
  for (const row of rows) extend(span, row);
  return span;
}

/** The place in time of the span's k-th row. Rows labelled by text are placed by their count. */
export function keyIn({ firstKey }: Span, label: Label | null, k: number): number {
  return typeof label === "number" ? label : firstKey + k - 1;
}

export function keyRange(span: Span): KeyRange {
  return [span.firstKey, keyIn(span, span.to, span.rows)];
}

/** All their rows, from the earliest label to the latest. */
export function enclosing(spans: Span[]): Span {
  let [all, lastKey] = [emptySpan(), Number.NEGATIVE_INFINITY];
  for (const span of spans.filter(({ rows }) => rows > 0)) {
    const [first, last] = keyRange(span);
    if (all.rows === 0 || first < all.firstKey) all = { ...all, from: span.from, firstKey: first };
    if (last > lastKey) [all.to, lastKey] = [span.to, last];
    all.rows += span.rows;
  }
  return all;
}

export function showLabel(kind: IndexKind, label: Label | null): string | null {
  return label === null ? null : formatLabel(kind, label);
}

export function showSpan(kind: IndexKind, { rows, from, to }: Span): Period {
  return { rows, from: showLabel(kind, from), to: showLabel(kind, to) };
}

/** As `enclosing`, where the responses of one group may each have their own span of the same rows. The longest counts. */
export function enclosingByGroup(spans: [group: string | null, span: Span][]): Span {
  const longest = new Map<string | null, number>();
  for (const [group, { rows }] of spans) longest.set(group, Math.max(longest.get(group) ?? 0, rows));
  const rows = [...longest.values()].reduce((all, each) => all + each, 0);
  return { ...enclosing(spans.map(([, span]) => span)), rows };
}
