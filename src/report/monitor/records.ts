import {
  type Coefficients,
  type FailedSeries,
  isMonitored,
  type MonitoredSeries,
  type MonitorResult,
  stretchesOf,
  type TestedOutcome,
} from "../../analysis/contract/result-types.ts";
import { distinct } from "../fields.ts";
import type { CsvRecord } from "../table.ts";

/** Scripts count columns, so those of version 1.0 keep their places: the first here, then the segments'. */
export const CSV_COLUMNS = {
  first: [
    ...["response", "detector", "residuals", "scale", "critical", "stop", "label", "direction"],
    ...["onset", "onsetLabel", "statistic", "pValue", "pValueBound"],
  ],
  last: [
    "shift",
    "coefficient",
    "group",
    "stretch",
    "trainedFrom",
    "trainedTo",
    "diagnostics",
    "error",
    ...[
      "cause",
      "changeRow",
      "changeLabel",
      "changeFromRow",
      "changeToRow",
      "changeFromLabel",
      "changeToLabel",
    ],
    ...["shift1Sd", "rows1Sd", "shift3Sd", "rows3Sd"],
    "criticalStandardError",
  ],
};

function prefixed(prefix: string, coefficients: Coefficients | null): CsvRecord {
  return Object.fromEntries(
    Object.entries(coefficients ?? {}).map(([name, value]) => [`${prefix} ${name}`, value]),
  );
}

function changeRecord(change: TestedOutcome["change"]): CsvRecord {
  if (change === null) return {};
  const { row, label, fromRow, toRow, fromLabel, toLabel } = change;
  return {
    changeRow: row,
    changeLabel: label,
    changeFromRow: fromRow,
    changeToRow: toRow,
    changeFromLabel: fromLabel,
    changeToLabel: toLabel,
  };
}

function sensitivityRecord(sensitivity: TestedOutcome["sensitivity"]): CsvRecord {
  return Object.fromEntries(
    (sensitivity ?? []).flatMap(({ sds, shift, rows }) => [
      [`shift${sds}Sd`, shift],
      [`rows${sds}Sd`, rows],
    ]),
  );
}

function outcomeRecords(series: MonitoredSeries): CsvRecord[] {
  const { response, group, segments = [] } = series;
  return stretchesOf(series).flatMap(({ results, training, diagnostics }, restart) =>
    results.map(({ change, sensitivity, ...outcome }) => {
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
        pValue: Number.isNaN(outcome.pValue) ? null : outcome.pValue,
        ...changeRecord(change),
        ...sensitivityRecord(sensitivity),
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
