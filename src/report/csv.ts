import Papa from "papaparse";
import type { Report } from "./table.ts";

export function renderCsv({ records, csvColumns }: Report): string {
  const columns = csvColumns ?? [...new Set(records.flatMap((record) => Object.keys(record)))];
  // A spreadsheet would run text that starts like a formula; numbers are left alone.
  return Papa.unparse(records, { columns, newline: "\n", escapeFormulae: /^[=+\-@\t\r]/ });
}
