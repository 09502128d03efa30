import type { Observations, RowIndex, Source } from "../../data/index.ts";
import type { AnalysisHost } from "../contract/host.ts";
import type { AnalysisRequest, AnalysisSettings } from "../contract/request.ts";
import { RECENT_ROWS } from "../rows/seen.ts";
import { type TrainingPeriod, trainingPeriod } from "../rows/training-period.ts";
import type { Notices } from "./notices.ts";
import { pauses } from "./pause.ts";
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
  /** The training period of a group that starts at this key. */
  trainingFrom(firstKey: number): TrainingPeriod;
  dropsMissing: boolean;
  /** Whether each of several responses keeps its own rows. */
  splitsRows: boolean;
  /** For loops over many series or rows. Await what it gives. */
  pause(): Promise<void> | undefined;
  /** Whether the user declares every row new. */
  append: boolean;
  /** How many of a group's latest rows its state remembers; 0 if no state is saved. */
  recentRows: number;
  leftOut: { dropped: number; firstDropped: string; pastHorizon: number; unknownCategory: number };
}

export function dropsMissing({ missing }: AnalysisRequest): boolean {
  return missing === "drop" || missing === "each";
}

export function splitsRows({ missing }: AnalysisRequest, responses: string[]): boolean {
  return missing === "each" && responses.length > 1;
}

export function buildContext(
  { source, request, settings, thresholds, host }: PassPlan,
  { responses, index }: Observations,
  notices: Notices,
): Context {
  // Most of a panel's groups start together.
  let latest: { firstKey: number; period: TrainingPeriod } | undefined;
  return {
    settings,
    responses,
    index,
    inputName: source.name,
    thresholds,
    notices,
    trainingFrom(firstKey) {
      if (latest?.firstKey !== firstKey)
        latest = { firstKey, period: trainingPeriod(settings, index, firstKey, notices.notify) };
      return latest.period;
    },
    dropsMissing: dropsMissing(request),
    splitsRows: splitsRows(request, responses),
    // A stream that is stopped still gets its result.
    pause: pauses(source.live ? undefined : host.stop),
    append: request.append === true,
    recentRows: host.state ? RECENT_ROWS[settings.by === null ? "single" : "panel"] : 0,
    leftOut: { dropped: 0, firstDropped: "", pastHorizon: 0, unknownCategory: 0 },
  };
}
