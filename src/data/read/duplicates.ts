import { InputError } from "../../base/errors.ts";
import { counted, quoted } from "../../base/wording.ts";
import type { DuplicatePolicy } from "../choices.ts";
import { formatLabel, isDated } from "../time/kinds.ts";
import type { RowIndex } from "../time/row-index.ts";
import type { TableReading } from "./reading.ts";
import type { GroupedRow } from "./row.ts";

type Combination = Exclude<DuplicatePolicy, "error">;

const COMBINATION_WORDS: Record<Combination, string> = {
  mean: "their mean",
  sum: "their sum",
  last: "the last of them",
};

export function labelColumn({ names }: RowIndex): string {
  return names[0] === "" ? "the unnamed column" : `column "${names.join(", ")}"`;
}

export function duplicateError(
  { table, index, plan: { seriesColumn } }: TableReading,
  one: Pick<GroupedRow, "line" | "label">,
  other: GroupedRow,
): InputError {
  const { kind } = index;
  const series =
    seriesColumn === undefined ? "In a long table" : `If column ${quoted(seriesColumn)} names the series`;
  return new InputError(
    `${table.name}, ${table.head.rowWord}s ${Math.min(one.line, other.line)} and ${Math.max(one.line, other.line)}: duplicate ${isDated(kind) ? "date" : "label"} ${formatLabel(kind, one.label)} in ${labelColumn(index)}. ` +
      `${series}, 'where' picks one and 'by' monitors each; 'duplicates' combines such rows; 'index' names another column, or none`,
  );
}

/**
 * Combines the rows of a group that share a time, which must follow one another. A time's row goes on once a
 * later one has come. A row with a problem goes on by itself, to be refused or dropped.
 */
export async function* combineDuplicates(
  batches: AsyncIterable<GroupedRow[]>,
  { table, index, groups, notify }: TableReading,
  policy: Combination,
): AsyncGenerator<GroupedRow[]> {
  const open: ({ row: GroupedRow; count: number } | undefined)[] = [];
  const stopped = new Set<number>();
  let combined = 0;
  const close = ({ row, count }: { row: GroupedRow; count: number }): GroupedRow => {
    if (count > 1) combined++;
    if (policy === "mean" && count > 1) row.values = row.values.map((total) => total / count);
    return row;
  };

  for await (const batch of batches) {
    const ready: GroupedRow[] = [];
    for (const row of batch) {
      if (stopped.has(row.groupNumber)) continue;
      let time = open[row.groupNumber];
      if (time && time.row.key !== row.key) {
        ready.push(close(time));
        time = undefined;
      }
      if (row.problem !== null) {
        ready.push(row);
      } else if (time === undefined || policy === "last") {
        time = { row, count: (time?.count ?? 0) + 1 };
      } else if (row.categories.some((category, at) => category !== time?.row.categories[at])) {
        const label = formatLabel(index.kind, row.label);
        stopped.add(row.groupNumber);
        groups.fail(
          row,
          new InputError(
            `${table.name}: the rows of ${label} differ in 'factor', so 'duplicates: ${policy}' cannot combine them`,
          ),
        );
      } else {
        time.count++;
        for (const [slot, value] of row.values.entries()) time.row.values[slot] += value;
      }
      open[row.groupNumber] = time;
    }
    if (ready.length > 0) yield ready;
  }
  const rest = open.flatMap((time) => (time && !groups.of(time.row).hasFailed ? [close(time)] : []));
  if (rest.length > 0) yield rest;
  if (combined > 0)
    notify(
      `${table.name} has several rows for ${counted(combined, "time")}; ${COMBINATION_WORDS[policy]} is used`,
    );
}
