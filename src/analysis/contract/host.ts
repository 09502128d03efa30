import type { IndexKind, Notify } from "../../data/index.ts";
import type { NullDistribution } from "../../thresholds/null-distribution.ts";
import type { NullDesign } from "../../thresholds/null-model.ts";
import type { DetectorOutcome, MonitorResult, SeriesName, Timeline, Traces } from "./result-types.ts";
import type { Transform } from "./term-options.ts";

export type Simulate = (design: NullDesign) => Promise<NullDistribution>;

/** What the shell, a command line or a page, supplies. */
export interface AnalysisHost {
  /** Simulates thresholds and p-values: `simulateNullDistribution` with the shell's platform and progress display. */
  simulateNullDistribution: Simulate;
  /** Keep every row, for figures. A large panel's are let go. */
  keepRows?: boolean;
  /** A series that has its training rows and no others gets a result, and no error. */
  trainingSuffices?: boolean;
  /** An analysis that lasts over several runs. `text` is what the last one saved, or null on the first. */
  state?: { name: string; text: string | null };
  /** Takes the CSV of `trace` in pieces. The first is `TRACE_HEADER`, which comes again if the rows are read again. */
  onTrace?(text: string): void;
  /** Stops the reading. A live source then gives the analysis of its rows so far; a file rejects with the reason. */
  stop?: AbortSignal;
  /** For a live source only: notices and alarms as they arise, and a chance to save after each batch. */
  live?: {
    onNotice: Notify;
    onAlarm(series: SeriesName, alarm: DetectorOutcome, transform: Transform | null): void;
    /** `save` gives null while a later batch is under way; another call follows that batch. */
    onRows?(save: () => string | null): void;
  };
}

export interface Analysis {
  result: MonitorResult;
  notices: string[];
  /** Whether any series has raised an alarm, even one that has failed since and so has no results. */
  raisedAlarm: boolean;
  /** How the rows are labelled, and so what their keys mean. */
  labels: IndexKind;
  /** One for each of `result.series`. */
  timelines(): Timeline[];
  /** For the series at this position in `result.series`. Null if it failed, or if its rows were not kept. */
  traces(series: number): Traces | null;
  /** That series' rows in the model of its first stretch, the training rows first. Null as for `traces`. */
  sample(series: number): { names: string[]; y: number[]; x: number[][] } | null;
  /** The text for the next run's `state`. Only for an analysis that was given one. */
  save(): string;
}
