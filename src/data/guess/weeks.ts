// 2015-W10 is another week in the US than under ISO 8601. Which years have a week 53 tells them apart.
import { checkChoice } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { fold } from "../cells/cells.ts";
import { WEEK_CALENDARS, type WeekCalendar } from "../choices.ts";
import { weekOfKey, weekStart } from "../time/periods.ts";
import { hasWeek, type Weeks, weeksIn, weekTime } from "../time/weeks.ts";
import type { LabelColumn } from "./ambiguity.ts";

const CALENDAR_WORDS = { iso: "ISO 8601's", us: "the US CDC's", stata: "Stata's, 52 to a year" };
/** A panel that is sorted by group has shown its weeks once this many have come again. */
const TELLING_ROWS = 10_000;
/** With so many rows in a row for each week, no week escapes a skim. */
const WIDE_PANEL = 400;

/** The calendar. Undefined while ISO's and the US's agree on every row, so that a later run may still settle it. */
export async function settleWeeks(
  column: LabelColumn,
  keyOf: (label: string) => number,
): Promise<Weeks | undefined> {
  const { table, text, labels, name, place, request, rules, remembered, notify } = column;
  const given = request.weeks && checkChoice("weeks", request.weeks, WEEK_CALENDARS);
  const kept = rules.weeks ?? remembered.weeks;
  if (given && kept && given !== (kept === "uneven" ? "iso" : kept)) {
    throw new InputError(
      `the state was begun with other weeks than 'weeks: ${given}'; start a new state file from the whole series`,
    );
  }
  if (kept !== "uneven" && (kept ?? given)) return kept ?? given;

  const first = await table.peek();
  const isWide = first.length > WIDE_PANEL && new Set(first.map(text)).size <= 1 + first.length / WIDE_PANEL;
  // A wide panel shows its weeks only to a second reading of the whole file.
  if (isWide && column.needsOnlyOrder) return "uneven";
  const keys = await surveyWeeks(column, keyOf, isWide);
  const fitting = WEEK_CALENDARS.filter((calendar) => keys.every((key) => hasWeek(calendar, key)));
  if (kept || fitting.length === 0) {
    const advice = kept && fitting.includes("us") ? "; for US weeks, start a new state file" : "";
    if (!fitting.includes("iso"))
      notify(`${place}: a week 53 that ISO 8601 lacks is read as the last days of week 52${advice}`);
    return "uneven";
  }

  const isStatas = /^\d{4}w\d/.test(labels[0]);
  const named = isStatas ? "stata" : /^(epi|mmwr)/.test(fold(name)) ? "us" : "iso";
  // One year without its week 53 is too little to show that no year has one.
  const cost = (calendar: WeekCalendar): number =>
    lostWeeks(calendar, keys) + (calendar === named ? 0 : calendar === "stata" ? 1.5 : 0.5);
  const [best] = fitting.toSorted((one, other) => cost(one) - cost(other));
  const isOpen = fitting.includes("iso") && fitting.includes("us");
  const agree = isOpen && best !== "stata" && keys.every((key) => weekTime("us", key) === key);
  if (agree && lostWeeks(best, keys) === 0) return undefined;
  if (best !== "iso" || isOpen)
    notify(`${place}: weeks are read as ${CALENDAR_WORDS[best]}${fitting.length > 1 ? "; see 'weeks'" : ""}`);
  return best;
}

/** The keys of the column's weeks. A stream is not kept waiting for them. */
async function surveyWeeks(
  { table, text }: LabelColumn,
  keyOf: (label: string) => number,
  skims: boolean,
): Promise<number[]> {
  const keys = new Set<number>();
  let [previous, repeats] = ["", 0];
  await table.survey(
    (row) => {
      const label = text(row);
      if (label === previous) return false;
      previous = label;
      const key = keyOf(label);
      if (Number.isNaN(key) || keys.has(key)) return ++repeats > TELLING_ROWS;
      keys.add(key);
      repeats = 0;
      return false;
    },
    () => false,
    skims,
  );
  return [...keys];
}

/** How often week 1 follows week 52 although the calendar has a week between. */
function lostWeeks(calendar: WeekCalendar, keys: number[]): number {
  const seen = new Set(keys);
  const isAfterLoss = ({ year, week }: { year: number; week: number }): boolean =>
    week === 1 &&
    weeksIn(calendar, year - 1) === 53 &&
    seen.has(weekStart(year - 1, 52)) &&
    !seen.has(weekStart(year - 1, 53));
  return keys.map(weekOfKey).filter(isAfterLoss).length;
}
