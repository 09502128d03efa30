import {
  type FailedSeries,
  isMonitored,
  type MonitorResult,
  type SeriesResult,
  type StretchResult,
  type Timeline,
} from "../../analysis/contract/result-types.ts";
import { withFlags } from "../flags.ts";
import type { Report, Table } from "../table.ts";
import { grouped } from "../wording.ts";
import { methodSentence, rateSentence } from "./method.ts";
import { listAlarms, listOutcomes, listStretches, type PlacedOutcome } from "./outcomes.ts";
import { CSV_COLUMNS, monitorRecords } from "./records.ts";
import { leftOutSentences, periodsSentence, summarySentences, verdictSentences } from "./sentences.ts";
import { coefficientTable, errorTable, outcomeTable, periodTable, segmentTable } from "./tables.ts";
import { diagnosticNotes } from "./warnings.ts";

export interface ReportOptions {
  /** One for each series. They put the alarms in order. */
  timelines: Timeline[];
  /** Cut no table short. */
  long?: boolean;
  /** Where options were chosen: the sentence that says how to give them all. */
  sameResult?: string;
}

/** The parts of the report that people read, for a page to arrange in its own way. */
export interface MonitorParts {
  /** What happened. */
  verdict: string[];
  /** The detectors' outcomes, and the series that have none. */
  outcomes: Table[];
  /** The periods and the fits. */
  details: Table[];
  /** What was left out of the monitoring, and of the tables. */
  omissions: string[];
  /** What was chosen for the user, and why. */
  choices: string[];
  /** The false-alarm rate, and the method. */
  closing: string;
}

/** Up to this many series, every table is whole. */
const FEW_SERIES = 50;
/** With more, the tables are cut to these lengths, and those of periods and training fits are left out. */
const MAX_ROWS = { alarms: 100, quiet: 10, errors: 20, segments: 100 };

const STUDY_POINTER =
  "To measure this monitor's false alarms and delays on data like yours, run study 'like'.";

function canStudy({ series, settings }: MonitorResult): boolean {
  return series.length === 1 && isMonitored(series[0]) && !settings.restart;
}

function stretchWithFlags<Stretch extends StretchResult>(stretch: Stretch): Stretch {
  const diagnostics = stretch.diagnostics.map((each) => ({ ...each, message: withFlags(each.message) }));
  return { ...stretch, diagnostics };
}

function seriesWithFlags(series: SeriesResult): SeriesResult {
  if (!isMonitored(series)) return { ...series, error: withFlags(series.error) };
  if (series.diagnostics.length + series.restarts.length + series.unmonitored.length === 0) return series;
  return {
    ...stretchWithFlags(series),
    restarts: series.restarts.map(stretchWithFlags),
    unmonitored: series.unmonitored.map((period) => ({ ...period, reason: withFlags(period.reason) })),
  };
}

/** The result as the command and the page show it: its messages name flags, not options. */
function resultWithFlags(result: MonitorResult): MonitorResult {
  return { ...result, series: result.series.map(seriesWithFlags) };
}

function arrange(result: MonitorResult, { timelines, long }: ReportOptions): MonitorParts {
  const [lone] = result.series;
  const whole = long || result.series.length <= FEW_SERIES;
  /** `count` is the table's full length, where it was made of its first rows alone. */
  const cut = (table: Table, maxRows: number, count = table.rows.length): Table =>
    whole || count <= maxRows
      ? table
      : {
          ...table,
          title: `${table.title} (${maxRows} of ${grouped(count)})`,
          rows: table.rows.slice(0, maxRows),
        };
  const cutOutcomes = (title: string, rows: PlacedOutcome[], maxRows: number): Table =>
    cut(outcomeTable(title, result, whole ? rows : rows.slice(0, maxRows)), maxRows, rows.length);
  const filled = (tables: Table[]): Table[] => tables.filter(({ rows }) => rows.length > 0);

  const common = {
    details: filled([
      ...(whole && result.settings.restart ? [periodTable(result)] : []),
      ...(whole ? [coefficientTable(result, listStretches(result))] : []),
      cut(segmentTable(result), MAX_ROWS.segments),
    ]),
    omissions: [
      ...(whole
        ? []
        : ["--long prints every series with its coefficients; CSV and JSON are never cut short."]),
      ...leftOutSentences(result),
      ...(result.settings.joint
        ? ["Each p-value is for its own series and detector, not for all together."]
        : []),
    ],
    choices: result.auto?.reasons ?? [],
    closing: [rateSentence(result), methodSentence(result)].filter(Boolean).join(" "),
  };
  if (result.series.length === 1 && isMonitored(lone)) {
    const title = lone.restarts.length > 0 ? "Detectors in each stretch" : periodsSentence(lone);
    const outcomes = [outcomeTable(title, result, listOutcomes(result))];
    return { ...common, verdict: verdictSentences(result), outcomes };
  }

  const alarms = listAlarms(result, timelines);
  const quiet = listOutcomes(result)
    .filter(({ outcome }) => outcome.stop === null)
    .sort(({ outcome: a }, { outcome: b }) => b.statistic / b.critical - a.statistic / a.critical);
  // Series that only wait for more rows come after those that need attention.
  const failed = result.series
    .filter((series): series is FailedSeries => !isMonitored(series))
    .sort((one, other) => Number(one.pending) - Number(other.pending));
  return {
    ...common,
    verdict: summarySentences(result, alarms),
    outcomes: filled([
      cutOutcomes("Alarms, earliest first", alarms, MAX_ROWS.alarms),
      cut(errorTable("Not monitored", result, failed), MAX_ROWS.errors),
      cutOutcomes("Below the boundary, nearest first", quiet, MAX_ROWS.quiet),
    ]),
  };
}

export function monitorParts(result: MonitorResult, options: ReportOptions): MonitorParts {
  return arrange(resultWithFlags(result), options);
}

/**
 * The verdict comes first, then the warnings and choices, the tables, and last the method.
 * Each part is made when a format first asks for it, which for a large panel spares most of the work.
 */
export function monitorReport(result: MonitorResult, options: ReportOptions): Report {
  const json = resultWithFlags(result);
  let arranged: MonitorParts | undefined;
  const parts = (): MonitorParts => {
    arranged ??= arrange(json, options);
    return arranged;
  };
  return {
    json,
    csvColumns: CSV_COLUMNS,
    get records() {
      return monitorRecords(json);
    },
    get summary() {
      return parts().verdict;
    },
    get remarks() {
      return [diagnosticNotes(result), parts().choices.concat(options.sameResult ?? [])];
    },
    get tables() {
      return [...parts().outcomes, ...parts().details];
    },
    get notes() {
      return [...parts().omissions, ...(canStudy(result) ? [withFlags(STUDY_POINTER)] : []), parts().closing];
    },
  };
}
