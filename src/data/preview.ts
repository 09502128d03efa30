import { openTable } from "./header/table.ts";
import { parseConditions } from "./header/where.ts";
import type { DataRequest } from "./request.ts";
import { labelTable } from "./side.ts";
import type { Source } from "./source.ts";
import { numericColumns } from "./values/model-columns.ts";

export interface PreviewChoice
  extends Pick<DataRequest, "section" | "encoding" | "where" | "by" | "literal"> {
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

/** The start of a table as it will be read. Notices and refusals are left to the analysis, which knows the model. */
export async function previewTable(
  source: Source,
  choice: PreviewChoice,
  count: number,
): Promise<TablePreview> {
  const notify = (): void => {};
  const where = parseConditions(choice.where ?? []);
  const table = await openTable(source, { ...choice, where, wanted: [], takeFirst: true }, notify);
  const { title, columns } = table.head;
  const rows = (await table.peek(({ length }) => length >= count)).slice(0, count);
  const context = {
    request: { y: [], x: [], by: choice.by, literal: choice.literal },
    remembered: {},
    notify,
  };
  const { labels, by } = await labelTable(
    table,
    { option: "index", given: undefined, responses: [] },
    context,
  ).catch(() => ({ labels: [], by: -1 }));
  // A joined file may have nothing numeric to add, and still be worth showing.
  const numeric = await numericColumns(table, [...labels, by], {}, notify).catch(() => []);
  return {
    title,
    columns,
    labels,
    numeric,
    rows: rows.map(({ cells }) => columns.map((_, place) => cells[place] ?? "")),
  };
}
