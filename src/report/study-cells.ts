// How tables and figures name the cells of a study.
import type { DelaySummary } from "../study/delays.ts";
import type { StudyCell, StudyResult } from "../study/results.ts";
import { distinct } from "./fields.ts";
import { significant } from "./wording.ts";

export const FIVE = ["min", "q1", "median", "q3", "max"] as const;

export const printedSize = ({ paper }: StudyCell): number | null =>
  paper && "size" in paper ? paper.size : null;

export const printedDelay = ({ paper }: StudyCell): Omit<DelaySummary, "standardErrors"> | null =>
  paper && "delay" in paper ? paper.delay : null;

/** A delay that the horizon hides is shown as a bound. */
export function delayText(cell: StudyCell, name: (typeof FIVE)[number]): string {
  const value = name === "max" && cell.censored > 0 ? null : cell.delay?.[name];
  if (value !== null) return String(value);
  return cell.censored > 0 ? `> ${cell.horizon - (cell.changeAt ?? 0) + 1}` : "none";
}

export function percent(rate: number): string {
  return (100 * rate).toFixed(1);
}

/** A large boundary formula has thresholds that fixed decimals would show as 0. */
export function thresholdText({ critical }: StudyCell, decimals: number): string {
  return critical < 0.1 ? significant(critical, decimals) : critical.toFixed(decimals);
}

export function describeThresholds(critical: StudyResult["critical"]): string {
  return typeof critical === "number" ? `a threshold of ${critical}` : `${critical} thresholds`;
}

/** A given threshold has no α. */
export function alphaText({ alpha }: StudyCell): string | undefined {
  return Number.isNaN(alpha) ? undefined : String(alpha);
}

export function gammaText({ gamma }: StudyCell): string | undefined {
  return Number.isNaN(gamma) ? undefined : String(gamma);
}

/** As "γ = 0.25, α = 0.05", with what the cell has of those. */
export function describeTuning(cell: StudyCell): string {
  const parts = [
    ["γ", gammaText(cell)],
    ["α", alphaText(cell)],
  ];
  return parts.flatMap(([name, text]) => (text === undefined ? [] : [`${name} = ${text}`])).join(", ");
}

/** What tells the changes of a study apart. */
export interface ChangeScale {
  /** How many different changes there are. */
  count: number;
  name: string;
  /** The move of the one coefficient that differs among them; null if both do. */
  size: ((cell: StudyCell) => number) | null;
  text(cell: StudyCell): string;
}

export function changeScale(cells: StudyCell[]): ChangeScale {
  const changes = cells.flatMap(({ change }) => (change ? [change] : []));
  const count = distinct(changes.map(String)).length;
  const moved = [0, 1].filter((place) => changes.some((change) => change[place] !== 0));
  if (moved.length === 2) {
    const text = ({ change }: StudyCell): string => `(${change?.map((by) => significant(by, 6)).join(", ")})`;
    return { count, name: "change in (intercept, slope)", size: null, text };
  }
  const [place = 0] = moved;
  const size = ({ change }: StudyCell): number => change?.[place] ?? 0;
  const name = `change in the ${["intercept", "slope"][place]}`;
  return { count, name, size, text: (cell) => significant(size(cell), 6) };
}

/** As "the slope moves by 0.5", or "the intercept moves by 0.5, 1 or 2". Null if no coefficient moves. */
export function describeChanges(cells: StudyCell[]): string | null {
  const changed = cells.filter(({ change }) => change);
  if (changed.every(({ change }) => change?.every((by) => by === 0))) return null;
  const { name, size, text } = changeScale(changed);
  const sizes = distinct(changed.map(text));
  const list = [sizes.slice(0, -1).join(", "), sizes.at(-1)].filter(Boolean).join(" or ");
  return `${size ? `${name.replace("change in ", "")} moves` : "the intercept and the slope move"} by ${list}`;
}
