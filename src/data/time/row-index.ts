import { InputError } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";
import { isMissing } from "../cells/cells.ts";
import { CharacterCodes } from "../cells/character-codes.ts";
import type { DateOrder } from "../choices.ts";
import { firstReleaseError, type ReadingConventions } from "../conventions.ts";
import type { SeriesSample } from "../header/sample.ts";
import type { RawTable } from "../header/table.ts";
import type { Notify } from "../source.ts";
import { toNumber } from "../values/numbers.ts";
import { type DateColumn, settleOrder, settlePeriod } from "./ambiguity.ts";
import { bareLabel, dateReader, dateTraits, isDate } from "./dates.ts";
import { type EncodingName, findEncoding, TIME_ENCODINGS, type TimeEncoding } from "./encodings.ts";
import { readIsoDate } from "./iso.ts";
import type { IndexKind } from "./kinds.ts";
import { isNamedFor, namesTime } from "./names.ts";
import { type LabelReader, labelReader } from "./parts.ts";
import { DAY, isLikelyYear } from "./periods.ts";
import { zoneOffset } from "./zones.ts";

/** How the labels of a column are read. */
interface LabelReading {
  kind: IndexKind;
  dateOrder?: DateOrder;
  /** For dates with an offset from UTC: whether they name local days, so that the offset is ignored. */
  localDays?: boolean;
  timeEncoding?: EncodingName;
  /** Whether rows found out of order can be sorted with confidence. */
  sortable: boolean;
  /** Whether labels that only fall mean newest first. Row names and countdowns fall for other reasons. */
  reversible: boolean;
  /** The place in time of a label of an ordered kind, or NaN. */
  key(text: string): number;
  /** The moment that a key stands for, in milliseconds since 1970 in UTC. Null if the rows have no calendar. */
  time: ((key: number) => number) | null;
}

/** How a table's rows are labelled. */
export interface RowIndex extends LabelReading {
  /** The header of each column that the label is made from. */
  names: string[];
  columns: number[];
  text: LabelReader;
  /** `key` for a label that is still part of a longer text. */
  keyWithin(text: string, codes: Uint8Array, start: number, end: number): number;
}

export interface IndexContext {
  sample: SeriesSample;
  dateOrder?: DateOrder;
  literal?: boolean;
  remembered: ReadingConventions;
  notify: Notify;
}

interface LabelColumn extends IndexContext {
  table: RawTable;
  text: LabelReader;
  name: string;
  place: string;
  /** The first few that are not missing. */
  labels: string[];
}

const PLAIN = { sortable: false, reversible: true, key: toNumber, time: null };
const HOLDS_TIME = /(?<!\d)(19|20)\d\d(?!\d)|\d:\d\d/;
/** Panels and split dates repeat short labels, which are worth remembering up to this many. */
const MAX_KNOWN_LABELS = 50_000;

export async function openIndex(
  table: RawTable,
  columns: number[],
  context: IndexContext,
): Promise<RowIndex> {
  const names = columns.map((column) => table.head.columns[column]);
  const text = labelReader(table.head.columns, columns);
  if (columns.length === 0)
    return { ...PLAIN, names, columns, text, kind: "row", keyWithin: () => Number.NaN };

  const { remembered } = context;
  const present = (rows: Parameters<LabelReader>[0][]): string[] =>
    rows
      .slice(0, 100)
      .map(text)
      .filter((label) => !isMissing(label));
  let labels = present(await table.peek());
  // One number does not show whether it is a year, and in a panel the first rows may all have the same.
  if (!Number.isNaN(toNumber(labels[0] ?? "0"))) {
    const series = present(await context.sample(remembered.kind ? 1 : 2));
    if (series.length > 0) labels = series;
  }
  const place = `${table.name}, column ${names[0] ? quoted(names.join(", ")) : columns[0] + 1}`;
  const column = { ...context, table, text, name: names[0], place, labels };
  const reading = (await keptReading(column)) ?? (await findReading(column));
  const mayBeIso = reading.kind === "day" && reading.timeEncoding === undefined;
  const isLocal = reading.localDays === true;
  const keyWithin: RowIndex["keyWithin"] = (whole, codes, start, end) => {
    const time = mayBeIso ? readIsoDate(codes, start, end, isLocal) : Number.NaN;
    return Number.isNaN(time) ? reading.key(whole.slice(start, end).trim()) : time;
  };
  return { ...reading, names, columns, text, keyWithin };
}

async function findReading(column: LabelColumn): Promise<LabelReading> {
  return (
    encodedReading(column) ?? numberReading(column) ?? (await dateReading(column)) ?? textReading(column)
  );
}

/** A job goes on with the labels that it began with, even where they could now be read as time. */
async function keptReading(column: LabelColumn): Promise<LabelReading | null> {
  const { kind, timeEncoding, firstRelease } = column.remembered;
  const { labels, name, place } = column;
  if (timeEncoding) {
    const reading = encoded(timeEncoding);
    // Small numbers are valid time stamps too, but the other units' are not.
    const found = findEncoding(name, labels) ?? timeEncoding;
    const fits =
      !Number.isNaN(reading.key(labels[0] ?? "")) && (found === timeEncoding || reading.kind === "number");
    return fits ? reading : null;
  }
  if (kind === "number" && !Number.isNaN(toNumber(labels[0] ?? "")))
    return { ...PLAIN, kind, reversible: countsTime(name) };
  if (kind !== "text" || !firstRelease) return null;

  const today = await dateReading({ ...column, notify: () => {} }).catch(() => null);
  if (today && today.key(labels[0]) > today.key(labels[labels.length - 1])) {
    throw firstReleaseError(`did not see that ${place} runs newest first, and monitored it backwards`);
  }
  if (today)
    column.notify(`${place} holds dates, but the state began with them as text; rows keep the file's order`);
  return { ...PLAIN, kind };
}

function encoded(timeEncoding: EncodingName): LabelReading {
  const { kind, key, time = (moment) => moment }: TimeEncoding = TIME_ENCODINGS[timeEncoding];
  return { kind, key, time, timeEncoding, sortable: true, reversible: true };
}

function encodedReading({ name, labels, place, literal, notify }: LabelColumn): LabelReading | null {
  const found = literal ? undefined : findEncoding(name, labels);
  if (found === undefined) return null;
  const noun = Number.isNaN(toNumber(labels[0])) ? "labels" : "numbers";
  notify(`${place}: ${noun} such as ${labels[0]} are read as ${TIME_ENCODINGS[found].meaning}`);
  return encoded(found);
}

function countsTime(name: string): boolean {
  return namesTime(name) || isNamedFor("counter", name);
}

function numberReading({ name, labels, literal }: LabelColumn): LabelReading | null {
  if (Number.isNaN(toNumber(labels[0] ?? ""))) return null;
  const areDates = (!literal || namesTime(name)) && areDatesInDigits(labels.map(bareLabel), name);
  return areDates ? null : { ...PLAIN, kind: "number", reversible: countsTime(name) };
}

/** Whether labels such as 1871, 198302 or 20070724 are dates, or merely numbers. */
function areDatesInDigits(labels: string[], name: string): boolean {
  const [first] = labels;
  if (isNamedFor("counter", name) && first.length < 8) return false;
  if (first.length >= 6) return isNamedFor("date", name) ? isDate(first) : labels.every(isDate);
  const plausibleYear = isNamedFor("year", name) || isLikelyYear(Number(first));
  return plausibleYear && labels.every((label) => /^\d{4}$/.test(label) || Number.isNaN(toNumber(label)));
}

async function dateReading(column: LabelColumn): Promise<LabelReading | null> {
  const { labels, name, place, notify } = column;
  const dates = labels.map(bareLabel).filter(isDate);
  if (dates.length === 0 || (2 * dates.length < labels.length && !namesTime(name))) return null;
  const [example] = dates;
  const { needsOrder, shortYear } = dateTraits(example);
  if (shortYear) notify(`${place}: two-digit years are read as 1950 to 2049`);
  if (/FY|\d\d[-/]\d\d ?Q/i.test(example))
    notify(`${place}: a fiscal year is placed in the calendar by the first year in its name`);
  const dated = { ...column, example };
  const localDays = await settleZone(dated);
  const dateOrder = needsOrder ? await settleOrder(dated, column.dateOrder) : column.dateOrder;
  const kind = await settlePeriod(dated);

  const read = dateReader(kind, dateOrder, localDays);
  const known = new Map<string, number>();
  const codes = new CharacterCodes();
  const key = (label: string): number => {
    let time =
      kind === "day" ? readIsoDate(codes.of(label), 0, label.length, localDays === true) : Number.NaN;
    if (!Number.isNaN(time)) return time;
    const isShort = label.length <= 10;
    time = (isShort ? known.get(label) : undefined) ?? Number.NaN;
    if (!Number.isNaN(time)) return time;
    time = read(label);
    if (Number.isNaN(time)) time = read(bareLabel(label));
    if (isShort && known.size < MAX_KNOWN_LABELS) known.set(label, time);
    return time;
  };
  return {
    kind,
    dateOrder,
    localDays,
    key,
    time: (moment) => moment,
    sortable: !shortYear,
    reversible: true,
  };
}

/** Whether to ignore the zone. pandas writes a day as its local midnight, which in UTC may fall on the day before. */
async function settleZone(column: DateColumn): Promise<boolean | undefined> {
  const { table, text, example, place, remembered, notify } = column;
  const { zone = "Z" } = dateTraits(example);
  if (/^(Z|UTC?|GMT)$/i.test(zone)) return remembered.localDays;
  const read = dateReader("day", "dmy", true);
  const times = new Set<number>();
  if (remembered.localDays === undefined) {
    await table.survey(
      (row) => !Number.isNaN(read(text(row))) && times.add(read(text(row))).size >= 100,
      () => times.size < 2,
    );
  }
  const localDays = remembered.localDays ?? [...times].every((time) => time % DAY === 0);
  const offset = zoneOffset(zone);
  if (localDays) return true;
  if (offset === undefined)
    notify(`${place}: the offset of ${zone} is not known, so times are read as written`);
  else if (/\d/.test(zone)) notify(`${place}: times are converted to UTC`);
  else
    notify(`${place}: times are converted to UTC, with ${zone} as UTC${offset < 0 ? "" : "+"}${offset / 60}`);
  return false;
}

function textReading({ name, labels, place, literal, notify }: LabelColumn): LabelReading {
  const [first = ""] = labels;
  const { compare } = new Intl.Collator("en", { numeric: true });
  const fall =
    labels.length > 3 &&
    labels.every((label, at) => /\d/.test(label) && (at === 0 || compare(label, labels[at - 1]) < 0));
  const speaksOfTime = namesTime(name) || HOLDS_TIME.test(first);
  if (fall && speaksOfTime && !literal) {
    throw new InputError(
      `${place}: ${quoted(first)} is no known date spelling, and the labels seem to run newest first; put the oldest row first, or keep the order with 'index: none'`,
    );
  }
  if (speaksOfTime || fall)
    notify(`${place}: ${quoted(first)} is no known date spelling, so rows keep the file's order`);
  return { ...PLAIN, kind: "text" };
}
