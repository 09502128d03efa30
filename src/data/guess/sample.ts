import type { RawRow } from "../container/piece.ts";
import type { RawTable } from "../header/table.ts";

/** The first rows of one series. A stream is kept waiting for `minimum` of them, and no more. */
export type SeriesSample = (minimum: number) => Promise<RawRow[]>;

/** A panel sorted by time gives one row of a series for each pass over its groups, so fewer are asked of it. */
const SAMPLE_ROWS = { series: 100, panel: 14 };
/** The first group may be too short to show anything, so this many are followed. */
const FOLLOWED_GROUPS = 20;

/** @param by the column of groups, or −1. */
export function seriesSample(table: RawTable, by: number): SeriesSample {
  const size = by < 0 ? SAMPLE_ROWS.series : SAMPLE_ROWS.panel;
  let longest: RawRow[] = [];
  return async (minimum) => {
    if (longest.length >= (table.live ? size : 1)) return longest;
    const groups = new Map<string, RawRow[]>();
    await table.survey(
      (row) => {
        const group = by < 0 ? "" : (row.cells[by] ?? "").trim();
        if (!groups.has(group) && groups.size < FOLLOWED_GROUPS) groups.set(group, []);
        const rows = groups.get(group);
        if (rows && rows.push(row) > longest.length) longest = rows;
        return longest.length >= size;
      },
      () => longest.length < minimum,
    );
    return longest;
  };
}
