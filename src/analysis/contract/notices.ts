// What an analysis has to tell, as data. `results/sentences.ts` puts it into words.
import type { SeriesName } from "./result-types.ts";

/** Some of the rows that a resumed analysis got again. */
export interface OldRows {
  rows: number;
  from: string;
  to: string;
  /** The groups that they belong to. Empty without `by`. */
  groups: string[];
}

export interface GapNotice {
  kind: "gap" | "gap-in-numbers" | "lag-across-gap" | "crowded";
  group: string | null;
  before: string;
  after: string;
}

/** Labels are as they are shown. */
export type Notice =
  /** From the reader, which has its own words. */
  | { kind: "reading"; message: string }
  | { kind: "no-effect"; option: string }
  | { kind: "counting-groups" }
  | { kind: "uncalibrated-cosines" }
  | { kind: "short-for-absolute"; rows: number; needed: number }
  | { kind: "high-gamma" }
  | { kind: "short-training"; residuals: string; rows: number }
  | { kind: "multiple-testing"; series: number }
  | { kind: "more-series"; series: number; allowedFor: number }
  | GapNotice
  | { kind: "uneven-numbers" }
  | { kind: "new-category"; series: SeriesName; label: string; category: Category }
  /** `series` is null where all of them get there on the same row. */
  | { kind: "horizon"; series: SeriesName | null; label: string }
  | { kind: "restart-failed"; series: SeriesName; label: string; reason: string }
  | { kind: "step-in-restart"; series: SeriesName; label: string }
  | { kind: "dropped"; rows: number; first: string }
  /** A response had its value in a row that was dropped for another's. */
  | { kind: "lost-value"; series: SeriesName; label: string }
  /** `times` is null for the one time that `duplicates` keeps open, and `label` for several groups. */
  | { kind: "held-back"; times: number | null; label: string | null }
  /** What became of this run's rows of a time that was kept open. */
  | { kind: `open-time-${"added" | "repeated" | "replaced"}`; group: string | null; label: string }
  | { kind: "late" | "revised" | "too-old"; old: OldRows }
  | { kind: "changed" }
  | { kind: "skipped"; rows: number; last: string | null }
  | { kind: "no-new-rows" }
  | { kind: "failed" | "pending"; first: SeriesName & { error: string }; count: number; among: number };

/** A value of a season or a factor. */
export interface Category {
  name: string;
  value: string;
}

/** Why a series has no results. */
export type Failure =
  | { kind: "no-rows" }
  | { kind: "none-in-training" }
  | { kind: "ends-in-training"; last: string }
  | { kind: "short-of-training"; asked: number; rows: number; last: string }
  | { kind: "all-in-training"; rows: number }
  | { kind: "all-new-categories" }
  /** The model needs more training rows, as `message` says. */
  | { kind: "too-few-rows"; message: string }
  /** A bad row or a fit that was refused, and the label of any alarm before it. */
  | { kind: "refused"; message: string; alarm: string | null };
