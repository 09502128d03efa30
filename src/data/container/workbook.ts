import { type CellObject, type Range, read, SSF } from "@e965/xlsx";
import { strToU8, zipSync } from "fflate";
import { quoted } from "../../base/wording.ts";
import { firstReleaseError } from "../conventions.ts";
import { LIMITS } from "../source.ts";
import { DAY, SERIAL_OF_1970 } from "../time/periods.ts";
import type { Member } from "./archive.ts";
import type { FormatContext } from "./context.ts";
import { clockText, dateText, type TextPiece, typedRow } from "./piece.ts";

/** Old Macs count days from 1904, and so do the workbooks that were begun on them. */
const DAYS_TO_1904 = 1462;

/** A cell that holds only a time of day falls on the day from which its workbook counts. */
function timeText(time: number, isClock: boolean): string {
  // A time is stored as a fraction of a day, which is rarely a whole millisecond.
  const rounded = Math.round(time / 10) * 10;
  return isClock ? clockText(rounded) : dateText(rounded);
}

function holds(members: Member[], file: RegExp, text: string): boolean {
  return members.some(({ name, bytes }) => file.test(name) && new TextDecoder().decode(bytes).includes(text));
}

function storesDatesAsText(members: Member[]): boolean {
  return holds(members, /^xl\/worksheets\//, ' t="d"');
}

function cellValue(cell: CellObject | undefined, from1904: boolean): unknown {
  if (cell?.t === "e") return cell.w ?? "#VALUE!";
  const value = cell?.v;
  if (typeof value === "string") return value.replace(/\s+/g, " ");
  if (value instanceof Date)
    return timeText(value.getTime(), /^(1899-12-3|1904-01-01T(?!00:00:00))/.test(value.toJSON() ?? ""));
  if (typeof value !== "number" || !SSF.is_date(String(cell?.z ?? ""))) return value;
  // Excel counts a 29 February 1900, which never was.
  const days = value + (from1904 ? DAYS_TO_1904 : value >= 1 && value < 60 ? 1 : 0);
  return timeText((days - SERIAL_OF_1970) * DAY, value >= 0 && value < 1);
}

/** A cell that is merged over several rows holds for each. Across columns it is a title or a heading, and stays one. */
function fillMerged(data: (CellObject[] | undefined)[], merges: Range[]): void {
  for (const { s: start, e: end } of merges) {
    const cell = data[start.r]?.[start.c];
    for (const row of cell && start.c === end.c ? data.slice(start.r + 1, end.r + 1) : [])
      if (row && cell) row[start.c] = cell;
  }
}

function tabbed(cells: string[], width: number): string {
  const quote = (cell = ""): string => (cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell);
  return Array.from({ length: width }, (_, at) => quote(cells[at])).join("\t");
}

const PARTS = { workbook: "sheet.main", styles: "styles", sharedStrings: "sharedStrings" };

/** The members as a zip without compression, with the list of their types that some programs leave out. */
function repack(members: Member[]): Uint8Array {
  const files = Object.fromEntries(members.map(({ name, bytes }) => [name, bytes]));
  const types = Object.entries(PARTS)
    .filter(([part]) => `xl/${part}.xml` in files)
    .map(
      ([part, type]) =>
        `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`,
    );
  if (types.length > 0) {
    files["[Content_Types].xml"] ??= strToU8(
      `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">${types.join("")}</Types>`,
    );
  }
  return zipSync(files, { level: 0 });
}

/** The library complains on the console of display formats that it cannot convert, which do not touch the values. */
function quietly<T>(action: () => T): T {
  const { error } = console;
  console.error = () => {};
  try {
    return action();
  } finally {
    console.error = error;
  }
}

/** Each sheet as tab-separated lines, so that one reader finds titles, headers and footers in every format. */
export function* readWorkbook(
  file: Uint8Array | Member[],
  name: string,
  { notify, rules }: FormatContext,
): Generator<TextPiece> {
  // Given anything shorter than a sector of an .xls, the library would try it as text.
  if (!Array.isArray(file) && file.length < 512) throw new Error("it is cut short");
  const bytes = Array.isArray(file) ? repack(file) : file;
  const options = {
    dense: true,
    cellNF: true,
    cellText: false,
    cellFormula: false,
    cellHTML: false,
    UTC: true,
  };
  // Otherwise such a date would become a serial number, which without a date format is just a number.
  const cellDates = Array.isArray(file) && storesDatesAsText(file);
  const book = quietly(() => read(bytes, { ...options, cellDates, type: "array" }));
  const from1904 = Boolean(book.Workbook?.WBProps?.date1904);
  for (const part of book.SheetNames) {
    const sheet = book.Sheets[part];
    if (!sheet) notify(`the sheet ${quoted(part)} of ${name} cannot be read, and is passed over`);
    // A chart sheet may carry a copy of the numbers that it draws.
    const data: (CellObject[] | undefined)[] = sheet?.["!type"] === "chart" ? [] : (sheet?.["!data"] ?? []);
    if (rules.readsMetadata) fillMerged(data, sheet?.["!merges"] ?? []);
    const rows = Array.from(data, (cells = [], at) => {
      const values = Array.from(cells, (cell) => cellValue(cell, from1904));
      return typedRow(at + 1, values.slice(0, values.findLastIndex((value) => (value ?? "") !== "") + 1));
    });
    const width = rows.reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
    if (width * rows.length > LIMITS.heldValues)
      throw new Error(`the sheet "${part}" spans more than ${LIMITS.heldValues} cells`);
    yield {
      part,
      text: rows.map(({ cells }) => `${tabbed(cells, width)}\n`).join(""),
      numbers: rows.map(({ numbers }) => numbers),
    };
  }
}

/** The first release took `date1904="true"` for false, and a date stored as text to be in the machine's zone. */
export function checkFirstReleaseDates(members: Member[], name: string): void {
  const isLocal = [0, 6].some((month) => new Date(2020, month).getTimezoneOffset() !== 0);
  if (holds(members, /^xl\/workbook\.xml$/, 'date1904="true"') || (isLocal && storesDatesAsText(members))) {
    throw firstReleaseError(`misread the dates of ${name}`);
  }
}
