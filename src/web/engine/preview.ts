import { chooseIndex } from "../../data/index-choice.ts";
import { numericColumns } from "../../data/model-columns.ts";
import { openTable } from "../../data/table.ts";
import type { Table } from "../../report/table.ts";
import { fileSource } from "./file-source.ts";

const SHOWN_ROWS = 6;

export interface Preview {
  /** The first rows, as text. */
  table: Table;
  /** The columns that could enter a model. */
  numeric: string[];
}

export interface PreviewChoice {
  section?: string;
  sectionOption: string;
  encoding?: string;
}

/** Reads only as far as the first rows. Notices are left to the analysis, which sees the whole file. */
export async function previewFile(file: File, choice: PreviewChoice): Promise<Preview> {
  const table = await openTable(fileSource(file), { ...choice, wanted: [], takeFirst: true }, () => {});
  const { title, columns } = table.head;
  const rows = await table.peek(({ length }) => length >= SHOWN_ROWS);
  const labels = await chooseIndex(table, [], []);
  return {
    table: {
      title: `First rows of ${file.name}${title && `: ${title}`}`,
      columns: columns.map((heading, place) => ({
        heading,
        align: labels.includes(place) ? "left" : "right",
      })),
      rows: rows.slice(0, SHOWN_ROWS).map(({ cells }) => columns.map((_, place) => cells[place] ?? "")),
    },
    // A joined file may have nothing numeric to add, and still be worth showing.
    numeric: await numericColumns(table, labels).catch(() => []),
  };
}
