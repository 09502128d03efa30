import {
  type Coefficients,
  type FailedSeries,
  isMonitored,
  type MonitoredSeries,
  type MonitorResult,
  stretchesOf,
} from "../../analysis/contract/result-types.ts";
import { distinct } from "../fields.ts";
import type { CsvRecord } from "../table.ts";

/** Scripts count columns, so those of version 1.0 keep their places: the first here, then the segments'. */
export const CSV_COLUMNS = {
  first: [
    ...["response", "detector", "residuals", "scale", "critical", "stop", "label", "direction"],
    ...["onset", "onsetLabel", "statistic", "pValue", "pValueBound"],
  ],
  last: ["shift", "coefficient", "group", "stretch", "trainedFrom", "trainedTo", "diagnostics", "error"],
};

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
export function monitorRecords({ series }: MonitorResult): CsvRecord[] {
  return series.flatMap((each) => (isMonitored(each) ? outcomeRecords(each) : [errorRecord(each)]));
}
