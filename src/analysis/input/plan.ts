import type { Source } from "../../data/index.ts";
import type { AnalysisHost } from "../contract/host.ts";
import type { AnalysisRequest, AnalysisSettings } from "../contract/request.ts";
import type { Thresholds } from "../panel/thresholds.ts";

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
