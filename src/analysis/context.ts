import type { RowIndex, Source } from "../data/index.ts";
import type { AnalysisHost } from "./analyse.ts";
import type { Observed } from "./held-rows.ts";
import type { Notices } from "./notices.ts";
import type { AnalysisRequest, AnalysisSettings } from "./request.ts";
import type { DetectorOutcome, SeriesName } from "./result-types.ts";
import type { Series } from "./series.ts";
import type { Thresholds } from "./thresholds.ts";

/** What one reading of the input is given. */
export interface PassPlan {
  source: Source;
  request: AnalysisRequest;
  settings: AnalysisSettings;
  thresholds: Thresholds;
  host: AnalysisHost;
  /** Hold all rows and sort them, as a file needs that was found out of order. */
  sort: boolean;
}

/** What all the groups and series of one run share. */
export interface Context {
  settings: AnalysisSettings;
  responses: string[];
  index: RowIndex;
  /** What messages call the input. */
  inputName: string;
  thresholds: Thresholds;
  notices: Notices;
  dropsMissing: boolean;
  /** How many of a group's latest rows its state remembers; 0 if no state is saved. */
  recentRows: number;
  leftOut: { dropped: number; firstDropped: string; pastHorizon: number; unknownCategory: number };
  onTrained(series: Series, rows: number): void;
  onMonitored?(series: Series, row: Observed, y: number): void;
  onAlarm?(series: SeriesName, alarm: DetectorOutcome): void;
}
