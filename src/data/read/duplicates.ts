import { InputError } from "../../base/errors.ts";
import { counted, quoted } from "../../base/wording.ts";
import type { DuplicatePolicy } from "../choices.ts";
import { formatLabel, isDated, isOrdered } from "../time/kinds.ts";
import type { RowIndex } from "../time/row-index.ts";
import type { GroupSoFar } from "./groups.ts";
import type { TableReading } from "./reading.ts";
import type { GroupedRow } from "./row.ts";
import { extendStreak, SubgroupSizes } from "./subgroups.ts";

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

/** The rows of one time so far: their totals, or the last of each value, and how many there are of each. */
interface OpenTime {
  row: GroupedRow;
  parts: number;
  counts: number[] | null;
}

/** Combines the rows of a group that share a time, which must follow one another. A time's row goes on once a later one has come. */
async function* combine(
  batches: AsyncIterable<GroupedRow[]>,
  { table, plan, index, groups, notify }: TableReading,
  policy: Combination,
  areWhole: boolean,
): AsyncGenerator<GroupedRow[]> {
  const { missingCosts } = plan.combining;
  const open: (OpenTime | undefined)[] = [];
  const stopped = new Set<number>();
  let combined = 0;
  let hasWarned = false;

  const warnOfSizes = ({ name, sizes }: GroupSoFar): void => {
    if (hasWarned || !sizes?.areUnequal) return;
    hasWarned = true;
    notify(
      `${table.name}: the means${name === null ? "" : ` of ${quoted(name)}`} are of ${sizes.smallest} to ${sizes.largest} rows. Their variance changes with that size, so false alarms can be far likelier than promised; take the same number of rows for each time, or monitor the single rows with 'index: none'`,
    );
  };
  const checkParts = (row: GroupedRow, parts: number): void => {
    const group = groups.of(row);
    group.streak ??= [0, 0];
    const usual = extendStreak(group.streak, parts);
    if (usual === 0 || hasWarned) return;
    hasWarned = true;
    notify(
      `${table.name}: the sum of ${formatLabel(index.kind, row.label)}${row.group === null ? "" : ` in ${quoted(row.group)}`} is of ${counted(parts, "row")}, and those before it of ${usual}. That alone can raise an alarm; a part that is absent needs a row with a missing value`,
    );
  };
  const close = ({ row, parts, counts }: OpenTime): GroupedRow => {
    if (parts > 1) combined++;
    if (counts && !row.values.some(Number.isNaN)) [row.problem, row.cause] = [null, null];
    if (policy === "sum") checkParts(row, parts);
    if (policy !== "mean") return row;
    if (parts > 1) row.values = row.values.map((total, slot) => total / (counts?.[slot] ?? parts));
    const group = groups.of(row);
    group.sizes ??= new SubgroupSizes(group.earlierSize);
    group.sizes.add(parts);
    if (table.live && group.sizes.times % 10 === 0) warnOfSizes(group);
    return row;
  };
  const add = (time: OpenTime, row: GroupedRow): void => {
    const { values } = time.row;
    time.parts++;
    for (const [slot, value] of row.values.entries()) {
      if (time.counts && Number.isNaN(value)) continue;
      const isFirst = time.counts?.[slot] === 0;
      if (time.counts) time.counts[slot]++;
      values[slot] = policy === "last" || isFirst ? value : values[slot] + value;
    }
    if (row.problem === null && (policy === "last" || time.row.problem !== null))
      time.row.categories = row.categories;
    if (policy === "last") time.row.line = row.line;
    time.row.problem ??= row.problem;
    time.row.cause ??= row.cause;
  };
  const differ = (one: GroupedRow, other: GroupedRow): boolean =>
    (one.problem ?? other.problem) === null &&
    one.categories.some((category, at) => category !== other.categories[at]);

  for await (const batch of batches) {
    const ready: GroupedRow[] = [];
    for (const row of batch) {
      if (stopped.has(row.groupNumber)) continue;
      let time = open[row.groupNumber];
      if (time && time.row.key !== row.key) {
        ready.push(close(time));
        time = undefined;
      }
      if (row.problem !== null && missingCosts === "row") {
        // It goes on by itself, to be refused or dropped.
        ready.push(row);
      } else if (time === undefined) {
        const counts =
          missingCosts === "value" ? row.values.map((value) => Number(!Number.isNaN(value))) : null;
        time = { row, parts: 1, counts };
      } else if (policy !== "last" && differ(row, time.row)) {
        const label = formatLabel(index.kind, row.label);
        stopped.add(row.groupNumber);
        groups.fail(
          row,
          new InputError(
            `${table.name}: the rows of ${label} differ in 'factor', so 'duplicates: ${policy}' cannot combine them`,
          ),
        );
      } else add(time, row);
      open[row.groupNumber] = time;
    }
    for (const { groupNumber } of areWhole ? batch : []) {
      const time = open[groupNumber];
      if (time && !stopped.has(groupNumber)) ready.push(close(time));
      open[groupNumber] = undefined;
    }
    if (ready.length > 0 || areWhole) yield ready;
  }
  const rest = open.flatMap((time) => (time && !groups.of(time.row).hasFailed ? [close(time)] : []));
  if (rest.length > 0) yield rest;
  if (combined > 0)
    notify(
      `${table.name} has several rows for ${counted(combined, "time")}; ${COMBINATION_WORDS[policy]} is used`,
    );
  groups.all.forEach(warnOfSizes);
}

/**
 * Each time once, for rows that are in order.
 *
 * @param areWhole whether each batch has all the rows of its times, so that none need wait for a later one.
 */
export function combineDuplicates(
  batches: AsyncIterable<GroupedRow[]>,
  reading: TableReading,
  areWhole = false,
): AsyncIterable<GroupedRow[]> {
  const { duplicates, index } = reading;
  return duplicates === "error" || !isOrdered(index.kind)
    ? batches
    : combine(batches, reading, duplicates, areWhole);
}
