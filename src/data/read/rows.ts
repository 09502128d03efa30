import { InputError } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";
import { detached, filledWidth, isMissing } from "../cells/cells.ts";
import type { RawRow } from "../container/piece.ts";
import { describePlace, describeWrongWidth } from "../header/columns.ts";
import { isDate } from "../time/dates.ts";
import { isDated, isOrdered } from "../time/kinds.ts";
import { PERIOD_WORDS } from "../time/periods.ts";
import { markFillCodes } from "./fill-codes.ts";
import { blankValues, type GroupSoFar } from "./groups.ts";
import { PlainRows } from "./plain-rows.ts";
import type { TableReading } from "./reading.ts";
import { splitRepeatedHours } from "./repeated-hour.ts";
import { type GroupedRow, SoundRow } from "./row.ts";

/** The US Bureau of Labor Statistics lists each year's average as a thirteenth month or a fifth quarter. */
const ANNUAL_AVERAGE = /-(M13|Q05|S03|annual|year)$/i;

/** Turns cells into labels and numbers. The rows keep the file's order. */
export function readRows(reading: TableReading): AsyncIterable<GroupedRow[]> {
  const { table, plan, index, values, groups, notify } = reading;
  const { values: columns, factors, by } = plan;
  const { head } = table;
  const width = head.columns.length;
  const ordered = isOrdered(index.kind);
  const blank = blankValues(columns);
  const isText = index.kind === "text";
  const whole = by < 0 ? groups.named(null) : null;
  // Some writers leave out empty cells at the end of every row.
  let minWidth: number | undefined;
  const misshapen = (raw: RawRow): string => {
    const hint =
      head.delimiter === " " && raw.cells.length > width
        ? "; where a table has no header, its columns are V1, V2 and so on"
        : "";
    return describeWrongWidth(table, raw) + hint;
  };

  // The Met Office ends its latest rows with "Provisional". After nothing but numbers, a word has shifted no cell.
  let hasRemarks = false;
  const passOverRemark = (raw: RawRow): void => {
    const isRemark = raw.cells.every((cell, at) => (at < width ? /^\P{L}+$/u : /^\p{L}{4,}$/u).test(cell));
    if (head.delimiter !== " " || !isRemark) throw new InputError(misshapen(raw));
    if (!hasRemarks)
      notify(
        `${describePlace(table, raw.line)}: remarks such as ${quoted(raw.cells[width])} are passed over`,
      );
    hasRemarks = true;
  };

  const readRow = (raw: RawRow, group: GroupSoFar): GroupedRow | null => {
    const { line, cells } = raw;
    minWidth ??= head.delimiter === " " ? width : Math.min(filledWidth(head.columns), cells.length);
    if (cells.length > width && filledWidth(cells) > width) passOverRemark(raw);
    group.rows++;
    const text = index.text(raw);
    const moment = ordered ? index.read(text) : null;
    const key = moment?.key ?? group.rows;
    if (Number.isNaN(key)) return passOverUndated(reading, line, text, group);

    const row = new SoundRow(key, moment?.written ?? key, line, blank.slice(), group.name, group.number);
    // A monitor keeps some labels for good, and there may be a monitor for each group.
    if (isText) row.label = whole ? text : detached(text);
    // With a cell gone, there is no telling which columns the others belong to.
    if (cells.length < minWidth) return spoil(row, misshapen(raw), "too few cells");
    for (let slot = 0; slot < columns.length; slot++) {
      const value = columns[slot] < 0 ? 0 : values.read(raw, columns[slot], group.units, slot);
      row.values[slot] = value;
      if (Number.isNaN(value) && row.problem === null) Object.assign(row, values.fault);
    }
    if (factors.length > 0) readCategories(reading, cells, row);
    return row;
  };

  const readGrouped = (raw: RawRow): GroupedRow | null => {
    // With a cell too many, only the first is surely in its column.
    if (by > 0 && raw.cells.length > width && filledWidth(raw.cells) > width)
      throw new InputError(misshapen(raw));
    const group = groups.named((raw.cells[by] ?? "").trim());
    try {
      return group.hasFailed ? null : readRow(raw, group);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return groups.fail({ groupNumber: group.number }, error);
    }
  };

  const plain = PlainRows.open(reading);
  const rows = table.rows(
    whole ? (raw) => readRow(raw, whole) : readGrouped,
    (text, firstLine) => plain?.read(text, firstLine) ?? null,
  );
  const timed = index.mayRepeatHour ? splitRepeatedHours(rows, reading) : rows;
  return plan.numbers.fillCodes === "keep" ? timed : markFillCodes(timed, reading);
}

function spoil(row: GroupedRow, problem: string, cause: string): GroupedRow {
  row.values.fill(Number.NaN);
  row.problem ??= problem;
  row.cause ??= cause;
  return row;
}

function readCategories({ table, plan, levels }: TableReading, cells: string[], row: GroupedRow): void {
  row.categories = plan.factors.map((column) => {
    const category = column < 0 ? "" : levels.categoryOf(cells[column] ?? "");
    if (category !== null) return category;
    const name = table.head.columns[column];
    spoil(
      row,
      `${describePlace(table, row.line, name)}: the category is missing`,
      `a missing category in column ${quoted(name)}`,
    );
    return "";
  });
}

/** Passes over a row whose label gives no key, or refuses it. */
function passOverUndated(
  { table, index, onUndated, notify }: TableReading,
  line: number,
  text: string,
  group: GroupSoFar,
): null {
  const { kind, names } = index;
  if (names.length > 1 && ANNUAL_AVERAGE.test(text)) {
    notify(`${table.name}: annual averages, listed as period ${text.slice(5)}, are passed over`);
    return null;
  }
  const place = describePlace(table, line, names.join(", "));
  if (isMissing(text) && onUndated) {
    onUndated(`${place}: the label is missing`, group.name);
    return null;
  }
  if (isMissing(text)) throw new InputError(`${place}: the label is missing`);
  const expected = isDated(kind) ? `a valid ${PERIOD_WORDS[kind].noun}` : "a number";
  if (kind === "week" && /\D53$|^\d{4}53$|^\D*53\D/.test(text))
    throw new InputError(
      `${place}: ${quoted(text)} is no week of the calendar in use; give 'weeks', and start any state file anew`,
    );
  const hint =
    isDated(kind) && isDate(text)
      ? /^\d\d?\D/.test(text) && kind === "day"
        ? "; see 'dateOrder'"
        : "; 'section' picks the rows of one period"
      : "";
  throw new InputError(`${place}: ${quoted(text)} is not ${expected} like the others${hint}`);
}
