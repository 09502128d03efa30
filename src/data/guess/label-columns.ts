import type { RawTable } from "../header/table.ts";
import type { Notify } from "../source.ts";
import { bareLabel } from "../time/dates.ts";
import { isNamedFor, namesTime } from "../time/names.ts";
import { labelReader, TIME_PARTS } from "../time/parts.ts";
import { toNumber } from "../values/numbers.ts";
import { type ColumnRoles, Columns, TELLING_ROWS } from "./columns.ts";
import { LAST_RESORTS } from "./last-resorts.ts";
import { chooseAmongRivals } from "./rivals.ts";
import type { SeriesSample } from "./sample.ts";
import { candidates, dateColumns, withTime } from "./time-columns.ts";

/**
 * The columns that label the rows, if the user names none: a column of dates; else a date split over
 * columns; else one named for time; else one outside the model that looks like labels.
 */
export async function chooseIndex(
  raw: RawTable,
  roles: ColumnRoles,
  { sample, infersTimes, notify }: { sample: SeriesSample; infersTimes: boolean; notify: Notify },
): Promise<number[]> {
  const table = new Columns(raw.head.columns, await raw.peek(), roles);
  const others = table.free.filter(
    (column) => namesTime(table.names[column]) || isNamedFor("stamp", table.names[column]),
  );
  const [date, ...moreDates] = dateColumns(table);
  // The usual table, which need not keep a stream waiting.
  if (
    date !== undefined &&
    moreDates.length === 0 &&
    [...others, ...table.parts(TIME_PARTS)].every((column) => column === date)
  ) {
    table.rows = table.rows.slice(0, 1);
    return withTime(table, date);
  }
  const mayBeLabels = (column: number): boolean =>
    column === 0 || Number.isInteger(toNumber(bareLabel(table.first(column))));
  const isSettled = date === undefined && others.length === 0 && !table.spare.some(mayBeLabels);
  table.rows = await sample(isSettled ? 1 : TELLING_ROWS);

  const rivals = candidates(table, infersTimes).map((columns) => ({
    columns,
    name: columns.map((column) => table.names[column]).join(", "),
    labels: table.rows.map(labelReader(table.names, columns)),
  }));
  if (rivals.length > 0) return chooseAmongRivals(rivals, raw.name, notify).columns;
  for (const rule of LAST_RESORTS) {
    const columns = rule(table);
    if (columns && columns.length > 1)
      notify(
        `${raw.name}: columns ${columns.map((column) => column + 1).join(", ")} are read as a date; see 'index'`,
      );
    if (columns) return columns;
  }
  return [];
}
