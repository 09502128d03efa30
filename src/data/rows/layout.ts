import type { Notify } from "../source.ts";
import type { RowIndex } from "../time/row-index.ts";
import type { ValueReader } from "../values/values.ts";
import type { Groups } from "./groups.ts";

export interface RowLayout {
  index: RowIndex;
  values: ValueReader;
  groups: Groups;
  /** For each value and each category, its column in this table, or −1 if a joined table supplies it. */
  columns: readonly number[];
  factors: readonly number[];
  /** The column of groups, or −1. */
  by: number;
  /** Takes the rows that lack a date, which are otherwise refused. */
  onUndated?: (problem: string, group: string | null) => void;
  notify: Notify;
}
