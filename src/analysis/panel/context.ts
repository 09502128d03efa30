import type { RowIndex } from "../../data/index.ts";
import type { AnalysisSettings } from "../contract/request.ts";
import type { Notices } from "./notices.ts";
import type { Thresholds } from "./thresholds.ts";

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
}
