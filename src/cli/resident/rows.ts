import type { Analysis } from "../../analysis/contract/host.ts";
import { formatLabel } from "../../data/index.ts";

/** The columns of a table with a row for each row of each series. */
export interface FittedRows {
  /** The series' place in the result, from 1. */
  series: number[];
  label: string[];
  /** Null for a row that belongs to no stretch. */
  stretch: (number | null)[];
  training: boolean[];
  y: number[];
  /** From the stretch's training fit. JSON writes a NaN as null. */
  fitted: number[];
}

export function fittedRows(analysis: Analysis, decode: (text: string) => string): FittedRows {
  const rows: FittedRows = { series: [], label: [], stretch: [], training: [], y: [], fitted: [] };
  for (const place of analysis.result.series.keys()) {
    const traces = analysis.traces(place);
    if (!traces) continue;
    const first = rows.y.length;
    for (const [row, label] of traces.labels.entries()) {
      rows.series.push(place + 1);
      rows.label.push(decode(formatLabel(analysis.labels, label)));
      rows.stretch.push(null);
      rows.training.push(false);
      rows.y.push(traces.y[row]);
      rows.fitted.push(traces.fitted[row]);
    }
    for (const [index, { trainingRows, monitoredRows }] of traces.stretches.entries()) {
      for (const row of [...trainingRows, ...monitoredRows]) rows.stretch[first + row] = index + 1;
      for (const row of trainingRows) rows.training[first + row] = true;
    }
  }
  return rows;
}
