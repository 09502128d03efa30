// A change in words: what moved, by how much and since when, in the units that the user's file has.
import type { DetectorOutcome, TestedOutcome } from "../../analysis/contract/result-types.ts";
import { TRANSFORM_STEPS, type Transform } from "../../analysis/contract/term-options.ts";
import { counted } from "../../base/wording.ts";
import { RESIDUAL_KINDS } from "../../model/residuals.ts";
import { grouped, significant } from "../wording.ts";

const RISE_AND_FALL = { up: "rose", down: "fell" };
const MOVES = { level: RISE_AND_FALL, slope: RISE_AND_FALL, spread: { up: "grew", down: "shrank" } };

const subjectOf = ({ residuals }: DetectorOutcome) => RESIDUAL_KINDS[residuals].subject;
const stepsOf = (transform: Transform | null) =>
  transform ? TRANSFORM_STEPS[transform] : { log: false, diff: false };

/** For a table, as in "level fell". */
export function describeChange(outcome: DetectorOutcome): string | undefined {
  const subject = subjectOf(outcome);
  return outcome.direction === null ? undefined : `${subject} ${MOVES[subject][outcome.direction]}`;
}

/** For a table: a difference with its sign, or for the spread a factor. A monitor saved by version 1.0 has none. */
export function describeShift(outcome: DetectorOutcome): string | undefined {
  if (outcome.shift === null) return undefined;
  const size = significant(outcome.shift, 3);
  if (subjectOf(outcome) === "spread") return `× ${size}`;
  return outcome.shift > 0 ? `+${size}` : size;
}

/** An alarm that an older version raised has only its onset. */
export function dateOfChange({ change, onsetLabel }: DetectorOutcome): string | null {
  return change === null ? onsetLabel : (change.label ?? `monitored row ${change.row}`);
}

/** The ends of the interval for the date. Null where it is one row, or unknown. */
export function intervalOfChange({ change }: DetectorOutcome): [from: string, to: string] | null {
  if (!change?.fromLabel || !change.toLabel || change.fromLabel === change.toLabel) return null;
  return [change.fromLabel, change.toLabel];
}

function nameSubject(outcome: DetectorOutcome, transform: Transform | null): string {
  const subject = subjectOf(outcome);
  const { log, diff } = stepsOf(transform);
  if (subject === "slope") return `the slope of ${outcome.coefficient}`;
  if (subject === "spread" || !diff) return `the ${subject}`;
  return log ? "the growth rate" : "the change per row";
}

/** The size of a shift, without its sign. Under logs that is a percentage. */
function describeSize(
  outcome: DetectorOutcome,
  shift: number,
  transform: Transform | null,
  digits: number,
): string {
  const { log, diff } = stepsOf(transform);
  if (!log || subjectOf(outcome) !== "level") return significant(Math.abs(shift), digits);
  const percent = significant(100 * Math.abs(Math.expm1(shift)), 2);
  return diff ? `${percent} percentage points` : `${percent} %`;
}

/** As in "the level fell by about 250, probably from 1899 (between 1896 and 1902)". */
export function tellChange(alarm: DetectorOutcome, transform: Transform | null): string {
  const { shift, direction } = alarm;
  const subject = subjectOf(alarm);
  const size =
    shift === null
      ? ""
      : subject === "spread"
        ? ` to about ${significant(shift, 2)} times its size`
        : ` by about ${describeSize(alarm, shift, transform, 3)}`;
  const interval = intervalOfChange(alarm);
  // An onset may lie long before the change.
  const range = interval ? ` (between ${interval.join(" and ")})` : alarm.change === null ? " or later" : "";
  const when = `probably from ${dateOfChange(alarm)}${range}`;
  return `${nameSubject(alarm, transform)} ${MOVES[subject][direction ?? "up"]}${size}, ${when}`;
}

/** The rows that the largest of the changes would take. */
export function delayOf({ sensitivity }: TestedOutcome): number {
  return sensitivity?.at(-1)?.rows ?? Infinity;
}

/** How soon a change from now on would show, the larger one first. */
export function tellSensitivity(outcome: TestedOutcome, transform: Transform | null): string | null {
  const [large, small] = [...(outcome.sensitivity ?? [])].reverse();
  if (!large) return null;
  const subject = subjectOf(outcome);
  const sizeOf = (shift: number): string =>
    subject === "spread" ? `${significant(shift, 2)} times` : describeSize(outcome, shift, transform, 2);
  const takes = (rows: number | null, verb: string): string => {
    if (rows === null) return "might never show";
    const rounded = Number(rows.toPrecision(2));
    return `${verb}in about ${rounded < 1000 ? counted(rounded, "row") : `${grouped(rounded)} rows`}`;
  };
  const isLevel = nameSubject(outcome, transform) === "the level";
  const change =
    subject === "spread"
      ? `A spread that stays at ${sizeOf(large.shift)} its size`
      : `A lasting ${large.shift < 0 ? "fall" : "shift"} of ${sizeOf(large.shift)}${isLevel ? "" : ` in ${nameSubject(outcome, transform)}`}`;
  const smaller =
    small && large.rows !== null ? `, and one of ${sizeOf(small.shift)} ${takes(small.rows, "")}` : "";
  return `${change} from now on ${takes(large.rows, "would show ")}${smaller}.`;
}
