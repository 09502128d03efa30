import { type PreviewChoice, previewTable } from "../../data/index.ts";
import type { Table } from "../../report/table.ts";
import { fileSource } from "./file-source.ts";

export type { PreviewChoice };

const SHOWN_ROWS = 6;

export interface Preview {
  /** The first rows, as text. */
  table: Table;
  /** The columns that could enter a model. */
  numeric: string[];
  /** Every column that does not label the rows, and so could hold groups or categories. */
  others: string[];
}

export async function previewFile(file: File, choice: PreviewChoice): Promise<Preview> {
  const { title, columns, rows, labels, numeric } = await previewTable(fileSource(file), choice, SHOWN_ROWS);
  return {
    table: {
      title: `First rows of ${file.name}${title && `: ${title}`}`,
      columns: columns.map((heading, place) => ({
        heading,
        align: labels.includes(place) ? "left" : "right",
      })),
      rows,
    },
    numeric,
    // Text in the first column labels the rows only for want of a date, and may as well name groups.
    others: columns.filter(
      (name, place) => name !== "" && (!labels.includes(place) || !/\d/.test(rows[0]?.[place] ?? "")),
    ),
  };
}
