import type { Observed } from "./held-rows.ts";

/** Enough of a group's rows to recognise them when they come again, in a size that does not grow with them. */
export interface Seen {
  firstKey: number;
  /** Of all the rows, in order. */
  digest: number;
  /** The key and the own digest of each of the latest rows, oldest first. */
  recent: number[];
  /** The keys on either side of the latest gaps. A row between them was never seen. */
  gaps: [number, number][];
}

/** How many rows are remembered one by one. A panel pays for them in every group. */
export const RECENT_ROWS = { single: 256, panel: 64 };
const RECENT_GAPS = 32;

const bits = new DataView(new ArrayBuffer(8));

/** The multiplier is 2³² over the golden ratio; the shift carries high bits down. Stored states depend on both. */
function mix(digest: number, word: number): number {
  const mixed = Math.imul(digest ^ word, 0x9e3779b1) + 1;
  return mixed ^ (mixed >>> 15);
}

/** Folds a row into a 32-bit digest. It is there to notice revised data, not to resist forgery. */
export function digestRow(digest: number, { values, categories }: Observed): number {
  let mixed = digest;
  for (let i = 0; i < values.length; i++) {
    // Adding zero makes −0.00 the same as 0.00.
    bits.setFloat64(0, values[i] + 0);
    mixed = mix(mix(mixed, bits.getInt32(0)), bits.getInt32(4));
  }
  for (const category of categories) {
    for (let i = 0; i < category.length; i++) mixed = mix(mixed, category.charCodeAt(i));
    mixed = mix(mixed, -1);
  }
  return mixed;
}

export function startSeen({ key }: Observed): Seen {
  return { firstKey: key, digest: 0, recent: [], gaps: [] };
}

export function see(seen: Seen, row: Observed, recentRows: number): void {
  seen.digest = digestRow(seen.digest, row);
  // Cut back only now and then, so that a row costs no shifting.
  if (seen.recent.push(row.key, digestRow(0, row)) >= 4 * recentRows) seen.recent.splice(0, 2 * recentRows);
}

export function noteGap({ gaps }: Seen, before: number, after: number): void {
  if (gaps.at(-1)?.[1] !== after && gaps.push([before, after]) > RECENT_GAPS) gaps.shift();
}

/** What a row at or before the last one used is. `unknown` is too far back to compare. */
export function recognise(seen: Seen, row: Observed): "same" | "revised" | "late" | "unknown" {
  const { recent, gaps, firstKey } = seen;
  if (row.key >= recent[0]) {
    for (let at = 0; at < recent.length; at += 2) {
      if (recent[at] === row.key) return recent[at + 1] === digestRow(0, row) ? "same" : "revised";
    }
    return "late";
  }
  const inGap = gaps.some(([before, after]) => row.key > before && row.key < after);
  return inGap || row.key < firstKey ? "late" : "unknown";
}

/** A key is a double and a digest a 32-bit integer, both big-endian. */
const ROW_BYTES = 12;

/** `recent` in base 64, always of one length: places that have no row yet hold the key NaN. */
export function packRecent(recent: number[], rows: number): string {
  const bytes = new Uint8Array(rows * ROW_BYTES);
  const view = new DataView(bytes.buffer);
  for (let row = 0, at = recent.length - 2 * rows; row < rows; row++, at += 2) {
    view.setFloat64(row * ROW_BYTES, at < 0 ? Number.NaN : recent[at]);
    view.setInt32(row * ROW_BYTES + 8, at < 0 ? 0 : recent[at + 1]);
  }
  return btoa(String.fromCharCode.apply(null, bytes as unknown as number[]));
}

export function unpackRecent(text: string): number[] {
  const binary = atob(text);
  const view = new DataView(new ArrayBuffer(binary.length));
  for (let at = 0; at < binary.length; at++) view.setUint8(at, binary.charCodeAt(at));
  const recent: number[] = [];
  for (let at = 0; at + ROW_BYTES <= binary.length; at += ROW_BYTES) {
    if (!Number.isNaN(view.getFloat64(at))) recent.push(view.getFloat64(at), view.getInt32(at + 8));
  }
  return recent;
}
