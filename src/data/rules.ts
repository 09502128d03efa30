import { checkChoice } from "../base/checks.ts";
import { type Decimal, FILL_CODE_POLICIES, type FillCodePolicy } from "./choices.ts";
import type { ReadingConventions } from "./conventions.ts";
import type { DataRequest } from "./request.ts";
import type { Weeks } from "./time/weeks.ts";

/** What the reader may work out for itself. Options and old states each settle some of it by hand. */
export interface Rules {
  /** Whether text is searched for its tables. If not, its first line is the header and every other a row. */
  findsTables: boolean;
  /** Whether a row without a year is given that of the row above. */
  impliesYears: boolean;
  /** Whether a table with dates in its header is turned, so that they run down. */
  turnsDatesAcross: boolean;
  /** Whether labels may be taken for times by their values alone, as seconds since 1970 are. */
  infersTimes: boolean;
  /** Whether `from`, `to` and `train` may be spelled as such times are. */
  infersLimits: boolean;
  /** The calendar of numbered weeks, if it is settled. */
  weeks: Weeks | undefined;
  /** Whether the hour that autumn repeats is two hours even where `duplicates` could combine them. */
  splitsCombinedHours: boolean;
  /** Whether to heed the finer points of a container: zones, ranges, the order of keys, merged cells, code pages. */
  readsMetadata: boolean;
  /** Whether a header may have two rows. */
  joinsHeaderRows: boolean;
  /** Whether undated rows above the first value are rows, and so count among the labels. */
  countsEmptyFirstRows: boolean;
  /** Whether a sum is missing if one of its parts is. */
  sumsNeedAllParts: boolean;
  /** Whether the categories or groups 0 and 0.0 are one. */
  mergesLevels: boolean;
  /** Whether True and False are 1 and 0. */
  readsTruthValues: boolean;
  /** Whether labels that a job began with as text stay text, even if they read as dates. */
  keepsTextLabels: boolean;
  /** Whether units and quality flags are taken off numbers. */
  stripsAffixes: boolean;
  decimal: Decimal | undefined;
  /** Which codes for a missing value the text above a table can declare: any number, or only such as -99. */
  declarableCodes: "any" | "nines";
  /** What becomes of a code that nothing declares. */
  fillCodes: FillCodePolicy | "refuse";
  /** Whether to refuse the dates that page-cusum 1.0 read wrongly, which its jobs cannot go on with. */
  refusesMisreadDates: boolean;
}

const USUAL: Rules = {
  findsTables: true,
  impliesYears: true,
  turnsDatesAcross: true,
  infersTimes: true,
  infersLimits: true,
  weeks: undefined,
  splitsCombinedHours: true,
  readsMetadata: true,
  joinsHeaderRows: true,
  countsEmptyFirstRows: true,
  sumsNeedAllParts: true,
  mergesLevels: true,
  readsTruthValues: true,
  keepsTextLabels: false,
  stripsAffixes: true,
  decimal: undefined,
  declarableCodes: "any",
  fillCodes: FILL_CODE_POLICIES[0],
  refusesMisreadDates: false,
};

const LITERAL: Partial<Rules> = {
  findsTables: false,
  impliesYears: false,
  turnsDatesAcross: false,
  infersTimes: false,
  stripsAffixes: false,
  decimal: "point",
  fillCodes: "keep",
};

/** A job that page-cusum 1.1 or 1.0 began goes on being read as it was then. */
const AS_IN_1_1: Partial<Rules> = {
  infersLimits: false,
  weeks: "uneven",
  splitsCombinedHours: false,
  readsMetadata: false,
  joinsHeaderRows: false,
  countsEmptyFirstRows: false,
  sumsNeedAllParts: false,
  mergesLevels: false,
  readsTruthValues: false,
};

/** What 1.0 did otherwise than 1.1. */
const AS_IN_1_0: Partial<Rules> = {
  impliesYears: false,
  turnsDatesAcross: false,
  keepsTextLabels: true,
  stripsAffixes: false,
  declarableCodes: "nines",
  fillCodes: "refuse",
  refusesMisreadDates: true,
};

export function rulesFor(
  { literal, decimal, fillCodes }: Pick<DataRequest, "literal" | "decimal" | "fillCodes">,
  resumed?: ReadingConventions,
): Rules {
  const rules = {
    ...USUAL,
    ...(resumed && !resumed.edition && AS_IN_1_1),
    ...(resumed?.firstRelease && AS_IN_1_0),
    ...(literal && LITERAL),
  };
  if (checkChoice("fillCodes", fillCodes ?? USUAL.fillCodes, FILL_CODE_POLICIES) === "keep")
    rules.fillCodes = "keep";
  return { ...rules, decimal: decimal ?? rules.decimal };
}
