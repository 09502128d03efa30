import type { Observations, RowIndex, Source } from "../../data/index.ts";
import type { AnalysisHost } from "../contract/host.ts";
import type { AnalysisRequest, AnalysisSettings } from "../contract/request.ts";
import { RECENT_ROWS } from "../rows/seen.ts";
import type { Notices } from "./notices.ts";
import type { ThresholdCache } from "./thresholds.ts";

/** What one reading of the input is given. */
export interface PassPlan {
  source: Source;
  request: AnalysisRequest;
  settings: AnalysisSettings;
  thresholds: ThresholdCache;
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
  thresholds: ThresholdCache;
  notices: Notices;
  dropsMissing: boolean;
  /** Whether the user declares every row new. */
  append: boolean;
  /** How many of a group's latest rows its state remembers; 0 if no state is saved. */
  recentRows: number;
  leftOut: { dropped: number; firstDropped: string; pastHorizon: number; unknownCategory: number };
}

export function buildContext(
  { source, request, settings, thresholds, host }: PassPlan,
  { responses, index }: Observations,
  notices: Notices,
): Context {
  return {
    settings,
    responses,
    index,
    inputName: source.name,
    thresholds,
    notices,
    dropsMissing: request.missing === "drop",
    append: request.append === true,
    recentRows: host.state ? RECENT_ROWS[settings.by === null ? "single" : "panel"] : 0,
    leftOut: { dropped: 0, firstDropped: "", pastHorizon: 0, unknownCategory: 0 },
  };
}
