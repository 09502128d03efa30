import { InputError } from "../base/errors.ts";
import { counted, quoted } from "../base/wording.ts";
import { filledWidth, isMissing } from "./cells.ts";
import { isOrdered, type RowIndex } from "./row-index.ts";
import type { RawRow } from "./scanner.ts";
import { mapBatches } from "./source.ts";
import type { RawTable } from "./table.ts";
import type { ValueReader } from "./values.ts";

export interface Row {
  /** Its place in time: a date in milliseconds, the index's number, or else its count among the rows. */
  key: number;
  /** The key, unless the labels are text. */
  label: string | number;
  line: number;
  values: number[];
  /** Why a value is NaN. That matters only if the row is used, so it is not thrown here. */
  problem: string | null;
  /** The problem without its place, to count rows by: `a missing value in column "y"`. */
  cause: string | null;
  /** Its text in the column `by`, or null without one. */
  group: string | null;
  /** Its text in each column of `factor`. */
  categories: readonly string[];
}

export interface RowLayout {
  index: RowIndex;
  values: ValueReader;
  /** For each value, its column in this table, or −1 if a joined table supplies it. */
  columns: readonly number[];
  /** Takes the rows that lack a date, which are otherwise refused. */
  onUndated?: (problem: string, group: string | null) => void;
  by: number;
  factors: number[];
  where: [number, string][];
}

/** Turns cells into labels and numbers. */
export function readRows(
  table: RawTable,
  { index, values, columns, onUndated, by, factors, where }: RowLayout,
): AsyncIterable<Row[]> {
  const width = table.head.columns.length;
  const ordered = isOrdered(index.kind);
  // Some writers leave out empty cells at the end of every row.
  let leastWidth: number | undefined;
  const counts = new Map<string | null, number>();
  const misshapen = ({ line, cells }: RawRow): string =>
    `${table.name}, line ${line} has ${counted(cells.length, "cell")}, but the header has ${width}`;

  return mapBatches(table.rows(), (raw): Row | null => {
    const { line, cells } = raw;
    leastWidth ??=
      table.head.dialect.delimiter === " " ? width : Math.min(filledWidth(table.head.columns), cells.length);
    if (cells.length > width && filledWidth(cells) > width) throw new InputError(misshapen(raw));
    if (where.some(([column, value]) => cells[column]?.trim() !== value)) return null;
    const group = by < 0 ? null : (cells[by] ?? "").trim();
    const count = (counts.get(group) ?? 0) + 1;
    counts.set(group, count);

    const text = index.kind === "row" ? "" : index.text(raw);
    const key = ordered ? index.key(text) : count;
    if (Number.isNaN(key)) {
      const expected =
        index.kind === "number" ? "a number" : `a valid ${index.kind === "day" ? "date" : index.kind}`;
      const cause = isMissing(text)
        ? "the label is missing"
        : `${quoted(text)} is not ${expected} like the others`;
      const problem = `${table.name}, line ${line}, column ${quoted(index.names.join(", "))}: ${cause}`;
      if (onUndated === undefined || !isMissing(text)) throw new InputError(problem);
      onUndated(problem, group);
      return null;
    }

    // With a cell gone, there is no telling which columns the others belong to.
    let problem = cells.length < leastWidth ? misshapen(raw) : null;
    const numbers = new Array<number>(columns.length);
    for (let slot = 0; slot < columns.length; slot++) {
      numbers[slot] = columns[slot] < 0 ? 0 : values.read(raw, columns[slot]);
      if (Number.isNaN(numbers[slot])) problem ??= values.problem(raw, columns[slot]);
    }
    const categories = factors.map((column) => (cells[column] ?? "").trim());
    const cause = problem && "a missing value";
    return {
      key,
      label: index.kind === "text" ? text : key,
      line,
      values: numbers,
      problem,
      cause,
      group,
      categories,
    };
  });
}
