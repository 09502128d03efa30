import type { Row } from "../../data/index.ts";

/** The rows of one time that is left for the next run, as the file had them. */
export interface HeldTime {
  rows: Row[];
  /** Where in `rows` those of each run begin. */
  runs: number[];
}

/** One group's, oldest first. */
export interface HeldBack {
  group: string | null;
  times: HeldTime[];
}

/** A time as JSON holds it. There a missing value is null. */
interface StoredTime extends Pick<Row, "key" | "label" | "written">, Pick<HeldTime, "runs"> {
  rows: (Pick<Row, "line" | "problem" | "cause" | "categories"> & { values: (number | null)[] })[];
}

export interface StoredHeldBack {
  group: string | null;
  times: StoredTime[];
}

export function storeHeldBack({ group, times }: HeldBack): StoredHeldBack {
  const store = ({ rows, runs }: HeldTime): StoredTime => ({
    key: rows[0].key,
    label: rows[0].label,
    written: rows[0].written,
    runs,
    rows: rows.map(({ line, values, categories, problem, cause }) => ({
      line,
      values,
      categories,
      problem,
      cause,
    })),
  });
  return { group, times: times.map(store) };
}

export function restoreHeldBack({ group, times }: StoredHeldBack): HeldBack {
  const restore = ({ rows, runs, ...time }: StoredTime): HeldTime => ({
    rows: rows.map((row) => ({
      ...time,
      ...row,
      group,
      values: row.values.map((value) => value ?? Number.NaN),
    })),
    runs,
  });
  return { group, times: times.map(restore) };
}
