import Papa from "papaparse";
import readWorkbook from "read-excel-file/universal";
import { InputError, messageOf } from "../base/errors.ts";

/** A cell that holds only a time of day falls on the day from which spreadsheets count. */
const DAY_ZERO = /^1899-12-30T/;

function cellText(cell: unknown): string {
  if (cell instanceof Date) {
    // A time is stored as a fraction of a day, which is rarely a whole millisecond.
    const text = new Date(Math.round(cell.getTime() / 10) * 10).toJSON()?.slice(0, -1) ?? "#VALUE!";
    return text.replace(DAY_ZERO, "").replace("T00:00:00.000", "");
  }
  return String(cell ?? "").replace(/\s+/g, " ");
}

/** Each sheet as tab-separated lines, so that one reader finds titles, headers and footers in every format. */
export async function readSheets(
  bytes: Uint8Array,
  name: string,
): Promise<{ part: string; lines: string[] }[]> {
  try {
    const sheets = await readWorkbook(new Uint8Array(bytes).buffer);
    return sheets.map(({ sheet, data }) => ({
      part: sheet,
      lines: Papa.unparse(
        data.map((row) => row.map(cellText)),
        { delimiter: "\t", newline: "\n" },
      ).split("\n"),
    }));
  } catch (error) {
    throw new InputError(`${name} is not a readable xlsx workbook: ${messageOf(error)}`);
  }
}
