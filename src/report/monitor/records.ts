import {
  type Coefficients,
  type FailedSeries,
  isMonitored,
  type MonitoredSeries,
  type MonitorResult,
  stretchesOf,
} from "../../analysis/result-types.ts";
import { distinct } from "../fields.ts";
import type { CsvRecord } from "../table.ts";

// Scripts count columns. Those of version 1.0 keep their places, with the segments' between these two lists.
const FIRST_COLUMNS = [
  ...["response", "detector", "residuals", "scale", "critical", "stop", "label", "direction"],
  ...["onset", "onsetLabel", "statistic", "pValue", "pValueBound"],
];
const LAST_COLUMNS = [
  "shift",
  "coefficient",
  "group",
  "stretch",
  "trainedFrom",
  "trainedTo",
  "diagnostics",
  "error",
];

function prefixed(prefix: string, coefficients: Coefficients | null): CsvRecord {
  return Object.fromEntries(
    Object.entries(coefficients ?? {}).map(([name, value]) => [`${prefix} ${name}`, value]),
  );
}

function outcomeRecords(series: MonitoredSeries): CsvRecord[] {
  const { response, group, segments = [] } = series;
  return stretchesOf(series).flatMap(({ results, training, diagnostics }, restart) =>
    results.map((outcome) => {
      const split =
        restart === 0 &&
        segments.find(
          ({ residuals, coefficient }) =>
            residuals === outcome.residuals && coefficient === outcome.coefficient,
        );
      return {
        response,
        group,
        ...outcome,
        ...(split && {
          break: split.label,
          ...prefixed("before", split.before.coefficients),
          ...prefixed("after", split.after.coefficients),
        }),
        stretch: restart + 1,
        trainedFrom: training.from,
        trainedTo: training.to,
        diagnostics: distinct(diagnostics.map(({ kind }) => kind)).join(" "),
      };
    }),
  );
}

function errorRecord({ response, group, error }: FailedSeries): CsvRecord {
  return { response, group, error };
}

/** A row for each detector in each stretch, and one for each series that could not be monitored. */
export function monitorRecords({ series }: MonitorResult): { records: CsvRecord[]; csvColumns: string[] } {
  const records = series.flatMap((each) => (isMonitored(each) ? outcomeRecords(each) : [errorRecord(each)]));
  const others = new Set<string>();
  for (const record of records) for (const name in record) others.add(name);
  for (const name of [...FIRST_COLUMNS, ...LAST_COLUMNS]) others.delete(name);
  return { records, csvColumns: [...FIRST_COLUMNS, ...others, ...LAST_COLUMNS] };
}
