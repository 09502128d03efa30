import { InputError } from "../base/errors.ts";
import { quoted } from "../base/wording.ts";
import { isMissing } from "./cells.ts";
import {
  DATE_ORDERS,
  DAY,
  type DateOrder,
  dateTraits,
  formatDate,
  isDate,
  PERIODS,
  type Period,
  parseDate,
  withoutZone,
} from "./dates.ts";
import { joinParts, namesCounter, namesDate, namesTime, namesYear } from "./index-choice.ts";
import { readNumber } from "./numbers.ts";
import type { RawRow } from "./scanner.ts";
import type { Notify } from "./source.ts";
import type { RawTable } from "./table.ts";

/** Dates and numbers put rows in order. Under `text`, and `row` (no column at all), the file's order stands. */
export const INDEX_KINDS = [...PERIODS, "number", "text", "row"] as const;
export type IndexKind = (typeof INDEX_KINDS)[number];

export function isDated(kind: IndexKind): kind is Period {
  return PERIODS.some((period) => period === kind);
}

export function isOrdered(kind: IndexKind): boolean {
  return kind !== "text" && kind !== "row";
}

/** Labels stay numbers until they are shown: formatting a million dates would cost more than monitoring them. */
export function formatLabel(kind: IndexKind, label: string | number): string {
  return isDated(kind) && typeof label === "number" ? formatDate(label, kind) : String(label);
}

/** How a table's rows are labelled. */
export interface RowIndex {
  kind: IndexKind;
  /** The header of each column that the label is made from. */
  names: string[];
  dateOrder?: DateOrder;
  /** For dates with an offset from UTC: whether they name local days, so that the offset is ignored. */
  localDays?: boolean;
  /** Whether rows found out of order can be sorted with confidence. */
  sortable: boolean;
  /** Whether labels that only fall mean newest first. Row names and countdowns fall for other reasons. */
  reversible: boolean;
  text(row: RawRow): string;
  /** The place in time of a label of an ordered kind, or NaN. */
  key(text: string): number;
  /** The moment that a key stands for, in milliseconds since 1970 in UTC. Null if the rows have no calendar. */
  time: ((key: number) => number) | null;
}

export interface IndexOptions {
  dateOrder?: DateOrder;
  /** The order to assume if the file does not show one. */
  usualDateOrder?: DateOrder;
  localDays?: boolean;
}

/** Spreadsheets count days from 30 December 1899. */
const SERIAL_OF_1970 = 25_569;
const HOLDS_YEAR = /(?<!\d)(19|20)\d\d(?!\d)/;

function toNumber(text: string): number {
  const plain = /^\d+$/.test(text) ? Number(text) : readNumber(text, "point");
  return Number.isNaN(plain) ? readNumber(text, "comma") : plain;
}

/** Undoes a number format, as in 1871.0 or 1.871e3. */
function bare(text: string): string {
  return Number.isInteger(toNumber(text)) ? String(toNumber(text)) : text;
}

export async function openIndex(
  table: RawTable,
  columns: number[],
  options: IndexOptions,
  notify: Notify,
): Promise<RowIndex> {
  const names = columns.map((column) => table.head.columns[column]);
  const cell = ({ cells }: RawRow, column: number): string => (cells[column] ?? "").trim();
  const text = (row: RawRow): string =>
    columns.length === 1
      ? cell(row, columns[0])
      : joinParts(
          table,
          columns,
          columns.map((column) => cell(row, column)),
        );
  const index = { names, text, sortable: false, reversible: true, key: toNumber, time: null };
  if (columns.length === 0) return { ...index, kind: "row" };

  const sample = (await table.peek())
    .slice(0, 100)
    .map(text)
    .filter((label) => !isMissing(label));
  const [first = "", name] = [sample[0], names[0]];
  const where = `${table.name}, column ${name ? quoted(name) : columns[0] + 1}`;
  const number = toNumber(first);
  if (namesDate(name) && number >= 10_000 && number < 80_000) {
    notify(`${where}: numbers such as ${first} are read as a spreadsheet's serial dates`);
    const key = (label: string): number =>
      Math.round((toNumber(label) - SERIAL_OF_1970) * 86_400) * (DAY / 86_400);
    return { ...index, kind: "day", sortable: true, key, time: (key) => key };
  }
  if (!Number.isNaN(number) && !areDatesInDigits(sample.map(bare), name)) {
    return { ...index, kind: "number", reversible: namesTime(name) || namesCounter(name) };
  }

  const example = sample.map(bare).find(isDate);
  if (example === undefined) {
    if (namesDate(name) || HOLDS_YEAR.test(first))
      notify(`${where}: ${quoted(first)} is no known date spelling, so rows keep the file's order`);
    return { ...index, kind: "text" };
  }
  const { needsOrder, shortYear, zoned } = dateTraits(example);
  if (shortYear) notify(`${where}: two-digit years are read as 1950 to 2049`);
  const localDays = options.localDays ?? (zoned ? await areMidnights(table, text) : undefined);
  if (zoned && !localDays) notify(`${where}: times are converted to UTC`);
  const dateOrder =
    options.dateOrder ?? (needsOrder ? await settleOrder(table, text, options, where) : undefined);
  const read = (label: string) => parseDate(localDays ? withoutZone(label) : label, dateOrder ?? "dmy");
  const kind = (needsOrder ? undefined : read(example)?.period) ?? "day";
  const key = (label: string): number => {
    const date = read(label) ?? read(bare(label));
    // While the order is unknown, a date must read the same both ways.
    const doubtful = dateOrder === undefined && /^\d\d?[-/]/.test(label);
    if (doubtful && parseDate(label, "mdy")?.time !== parseDate(label, "dmy")?.time) return Number.NaN;
    return date?.period === kind ? date.time : Number.NaN;
  };
  return { ...index, kind, dateOrder, localDays, sortable: !shortYear, key, time: (key) => key };
}

/** pandas writes a day as its local midnight, which in UTC may fall on the day before. */
async function areMidnights(table: RawTable, text: RowIndex["text"]): Promise<boolean> {
  const rows = await table.peek(({ length }) => length > 1);
  return rows.slice(0, 100).every((row) => {
    const date = parseDate(withoutZone(text(row)), "dmy");
    return date === null || date.time % DAY === 0;
  });
}

/** Whether labels such as 1871, 198302 or 20070724 are dates, or merely numbers. */
function areDatesInDigits(labels: string[], name: string): boolean {
  const [first] = labels;
  if (namesCounter(name) && first.length < 8) return false;
  if (first.length >= 6) return namesDate(name) ? isDate(first) : labels.every(isDate);
  const plausibleYear = namesYear(name) || (Number(first) >= 1500 && Number(first) <= 2100);
  return plausibleYear && labels.every((label) => /^\d{4}$/.test(label) || Number.isNaN(toNumber(label)));
}

/** Looks ahead for a date such as 13/01/2024, which can be read only one way. */
async function settleOrder(
  table: RawTable,
  text: RowIndex["text"],
  { usualDateOrder }: IndexOptions,
  where: string,
): Promise<DateOrder | undefined> {
  const shownBy = (rows: RawRow[]): DateOrder | undefined => {
    for (const row of rows) {
      const possible = DATE_ORDERS.filter((order) => parseDate(text(row), order) !== null);
      if (possible.length === 1) return possible[0];
    }
    return usualDateOrder;
  };
  const rows = await table.peek((peeked) => shownBy(peeked) !== undefined);
  const order = shownBy(rows);
  if (order !== undefined) return order;
  const doubtful = rows.find(
    (row) => parseDate(text(row), "dmy")?.time !== parseDate(text(row), "mdy")?.time,
  );
  // 01/01 of each year is the same date either way.
  if (doubtful === undefined) return undefined;
  throw new InputError(
    `${where}: dates such as ${quoted(text(doubtful))} on line ${doubtful.line} are ambiguous; give 'dateOrder: dmy' or 'dateOrder: mdy'`,
  );
}
