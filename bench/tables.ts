import { type Field, tableOf } from "../src/report/fields.ts";
import type { Table } from "../src/report/table.ts";
import type { Measurement } from "./measure.ts";

/** A row of a benchmark: a run, or null if what it needs is not installed. */
export interface Row {
  name: string;
  run: Measurement | null;
  /** How many paths or replications it did. */
  paths: number;
}

export function figure(value: number): string {
  return Number.isNaN(value) ? "" : value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

export function rateOf({ run, paths }: Row): number {
  return paths / (run?.seconds ?? Number.NaN);
}

export function benchTable(title: string, rows: Row[], columns: Record<string, (row: Row) => number>): Table {
  const all = {
    count: (row: Row) => row.paths,
    seconds: (row: Row) => row.run?.seconds ?? Number.NaN,
    ...columns,
    "peak MB": (row: Row) => row.run?.peakMegabytes ?? Number.NaN,
  };
  return tableOf(title, rows, [
    ["run", ({ name, run }) => (run ? name : `${name}: skipped, not installed`), "left"],
    ...Object.entries(all).map(
      ([heading, value]): Field<Row> => [heading, (row) => (row.run ? figure(value(row)) : "")],
    ),
  ]);
}
