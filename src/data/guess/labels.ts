// What the labels in a table's first rows are: dates of some spelling, times written as numbers, numbers or text.
import { InputError } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";
import { areHashes, isMissing } from "../cells/cells.ts";
import type { RawRow } from "../container/piece.ts";
import { describeColumns } from "../header/columns.ts";
import type { RawTable } from "../header/table.ts";
import type { LabelPlan } from "../plan.ts";
import { bareLabel, dateTraits, isDate } from "../time/dates.ts";
import { type EncodingName, findEncoding, TIME_ENCODINGS } from "../time/encodings.ts";
import { isNamedFor, namesTime } from "../time/names.ts";
import { labelReader } from "../time/parts.ts";
import { DAY, isLikelyYear } from "../time/periods.ts";
import { indexOf } from "../time/row-index.ts";
import { toNumber } from "../values/numbers.ts";
import { areEasternMidnights, type LabelColumn, settleOrder, settlePeriod, settleZone } from "./ambiguity.ts";
import type { GuessContext } from "./context.ts";
import type { SeriesSample } from "./sample.ts";
import { settleWeeks } from "./weeks.ts";

type LabelGuess = Omit<LabelPlan, "columns">;

const HOLDS_TIME = /(?<!\d)(19|20)\d\d(?!\d)|\d:\d\d/;
const TEXT: LabelGuess = { kind: "text", reordering: "none" };
const DAYS: LabelGuess = { kind: "day", reordering: "none" };

/** A job's first file may have just one row, and no date in it. Gives the column for that date, or −1. */
export async function findLoneBlankDate(table: RawTable): Promise<number> {
  const rows = await table.peek();
  if (rows.length !== 1 || table.live) return -1;
  return table.head.columns.findIndex(
    (name, column) => namesTime(name) && isMissing(rows[0].cells[column] ?? ""),
  );
}

export async function planLabels(
  table: RawTable,
  columns: number[],
  sample: SeriesSample,
  context: GuessContext,
): Promise<LabelPlan> {
  if (columns.length === 0) return { columns, kind: "row", reordering: "none" };
  const text = labelReader(table.head.columns, columns);
  const present = (rows: RawRow[]): string[] =>
    rows
      .slice(0, 100)
      .map(text)
      .filter((label) => !isMissing(label));
  let labels = present(await table.peek());
  // One number does not show whether it is a year, and in a panel the first rows may all have the same.
  if (!Number.isNaN(toNumber(labels[0] ?? "0"))) {
    const series = present(await sample(context.remembered.kind ? 1 : 2));
    if (series.length > 0) labels = series;
  }
  const name = table.head.columns[columns[0]];
  const column = { ...context, table, text, name, place: describeColumns(table, columns), labels };
  const guess =
    keptLabels(column) ??
    (labels.length === 0 && (await findLoneBlankDate(table)) === columns[0] ? DAYS : null) ??
    (areHashes(name, labels) ? TEXT : null) ??
    encodedLabels(column) ??
    numberLabels(column) ??
    (await dateLabels(column)) ??
    textLabels(column);
  const plan = { columns, ...guess, example: context.rules.infersLimits ? labels[0] : undefined };
  return settleCalendar(column, plan);
}

/** What the spelling of dates leaves open: which weeks, and whose clock. */
async function settleCalendar(column: LabelColumn, plan: LabelPlan): Promise<LabelPlan> {
  const { table, labels, request, rules, remembered } = column;
  const { names, read } = indexOf(table.head.columns, { ...plan, weeks: "uneven" });
  const key = (label: string): number => read(label).key;
  if (plan.kind === "week") return { ...plan, weeks: await settleWeeks(column, key) };
  if (request.weeks)
    column.notify(`'weeks' has no effect on ${table.name}, whose rows are not labelled by numbered weeks`);
  if (plan.kind !== "day") return plan;
  const isUtc =
    plan.timeEncoding?.endsWith("seconds") ??
    (/(Z|UTC|[-+]00(:?00)?)$/.test(labels[0] ?? "") && plan.hasZone);
  const { duplicates = "error" } = request;
  const isWallClock = !isUtc && !plan.hasZone && !/utc|gmt/i.test(names.join());
  return {
    ...plan,
    easternMidnights: remembered.kind
      ? remembered.easternMidnights
      : isUtc && (await areEasternMidnights(column, key)),
    mayRepeatHour:
      isWallClock &&
      labels.some((label) => label.includes(":") || key(label) % DAY > 0) &&
      (rules.splitsCombinedHours || duplicates === "error"),
  };
}

/** A job goes on with the labels that it began with, even where they could now be read as time. */
function keptLabels({ labels, name, remembered, rules }: LabelColumn): LabelGuess | null {
  const { kind, timeEncoding, dateOrder, localDays } = remembered;
  // A day's only row may lack its label.
  if (labels.length === 0 && kind && kind !== "row")
    return { kind, timeEncoding, dateOrder, localDays, reordering: "none" };
  if (timeEncoding) {
    // Small numbers are valid time stamps too, but the other units' are not.
    const found = findEncoding(name, labels) ?? timeEncoding;
    const kept = TIME_ENCODINGS[timeEncoding];
    const fits = !Number.isNaN(kept.key(labels[0])) && (found === timeEncoding || kept.kind !== "day");
    return fits ? encoded(timeEncoding) : null;
  }
  const looksNumeric = !Number.isNaN(toNumber(labels[0] ?? ""));
  if (kind === "number" && looksNumeric) return plainNumbers(name);
  return kind === "text" && (rules.keepsTextLabels || looksNumeric) ? TEXT : null;
}

function encoded(timeEncoding: EncodingName): LabelGuess {
  return { kind: TIME_ENCODINGS[timeEncoding].kind, timeEncoding, reordering: "sort" };
}

function encodedLabels({ name, labels, place, rules, notify }: LabelColumn): LabelGuess | null {
  const found = rules.infersTimes ? findEncoding(name, labels) : undefined;
  if (found === undefined) return null;
  const noun = Number.isNaN(toNumber(labels[0])) ? "labels" : "numbers";
  notify(`${place}: ${noun} such as ${labels[0]} are read as ${TIME_ENCODINGS[found].meaning}`);
  return encoded(found);
}

function plainNumbers(name: string): LabelGuess {
  return { kind: "number", reordering: namesTime(name) || isNamedFor("counter", name) ? "reverse" : "none" };
}

function numberLabels({ name, labels, rules }: LabelColumn): LabelGuess | null {
  if (Number.isNaN(toNumber(labels[0] ?? ""))) return null;
  const areDates = (rules.infersTimes || namesTime(name)) && areDatesInDigits(labels.map(bareLabel), name);
  return areDates ? null : plainNumbers(name);
}

/** Whether labels such as 1871, 198302 or 20070724 are dates, or merely numbers. */
function areDatesInDigits(labels: string[], name: string): boolean {
  const [first] = labels;
  if (isNamedFor("counter", name) && first.length < 8) return false;
  if (first.length >= 6) return isNamedFor("date", name) ? isDate(first) : labels.every(isDate);
  const plausibleYear = isNamedFor("year", name) || isLikelyYear(Number(first));
  return plausibleYear && labels.every((label) => /^\d{4}$/.test(label) || Number.isNaN(toNumber(label)));
}

async function dateLabels(column: LabelColumn): Promise<LabelGuess | null> {
  const { labels, name, place, notify } = column;
  const dates = labels.map(bareLabel).filter(isDate);
  if (dates.length === 0 || (2 * dates.length < labels.length && !namesTime(name))) return null;
  const [example] = dates;
  const { needsOrder, shortYear, zone } = dateTraits(example);
  if (shortYear) notify(`${place}: two-digit years are read as 1950 to 2049`);
  if (/FY|\d\d[-/]\d\d ?Q/i.test(example))
    notify(`${place}: a fiscal year is placed in the calendar by the first year in its name`);
  const localDays = await settleZone(column, example);
  const dateOrder = needsOrder ? await settleOrder(column, example) : column.request.dateOrder;
  const kind = await settlePeriod(column, example);
  return {
    kind,
    dateOrder,
    localDays,
    hasZone: zone !== undefined && !localDays,
    reordering: shortYear ? "reverse" : "sort",
  };
}

function textLabels({ name, labels, place, rules, notify }: LabelColumn): LabelGuess {
  const [first = ""] = labels;
  const { compare } = new Intl.Collator("en", { numeric: true });
  const fall =
    labels.length > 3 &&
    labels.every((label, at) => /\d/.test(label) && (at === 0 || compare(label, labels[at - 1]) < 0));
  const speaksOfTime = namesTime(name) || HOLDS_TIME.test(first);
  if (fall && speaksOfTime && rules.infersTimes) {
    throw new InputError(
      `${place}: ${quoted(first)} is no known date spelling, and the labels seem to run newest first; put the oldest row first, or keep the order with 'index: none'`,
    );
  }
  if (speaksOfTime || fall)
    notify(`${place}: ${quoted(first)} is no known date spelling, so rows keep the file's order`);
  return TEXT;
}
