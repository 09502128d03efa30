import { numericColumns } from "./guess/model-columns.ts";
import { findKeyColumns } from "./guess/plan-table.ts";
import { openTable } from "./header/table.ts";
import { parseConditions } from "./header/where.ts";
import type { DataRequest } from "./request.ts";
import { rulesFor } from "./rules.ts";
import { QUIET, type Source } from "./source.ts";

export interface PreviewChoice
  extends Pick<DataRequest, "section" | "encoding" | "where" | "by" | "stack" | "literal"> {
  sectionOption: string;
}

export interface TablePreview {
  title: string;
  columns: string[];
  /** The first rows, as text. */
  rows: string[][];
  /** The places of the columns that label the rows. */
  labels: number[];
  /** The columns that could enter a model. */
  numeric: string[];
}

export async function preview(source: Source, choice: PreviewChoice, count: number): Promise<TablePreview> {
  const rules = rulesFor(choice);
  const context = { request: { y: [], x: [], by: choice.by }, rules, remembered: {}, notify: QUIET };
  const where = parseConditions(choice.where ?? []);
  const table = await openTable(source, { ...choice, rules, where, wanted: [], takeFirst: true }, QUIET);
  const { title, columns } = table.head;
  const rows = (await table.peek(({ length }) => length >= count)).slice(0, count);
  const { labels, by } = await findKeyColumns(
    table,
    { option: "index", given: undefined, responses: [] },
    context,
  ).catch(() => ({ labels: [], by: -1 }));
  // A joined file may have nothing numeric to add, and still be worth showing.
  const numeric = await numericColumns(table, [...labels, by], [], context).catch(() => []);
  return {
    title,
    columns,
    labels,
    numeric,
    rows: rows.map(({ cells }) => columns.map((_, place) => cells[place] ?? "")),
  };
}
