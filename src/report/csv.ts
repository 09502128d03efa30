import Papa from "papaparse";
import type { Report } from "./table.ts";

export function renderCsv({ records, csvColumns }: Report): string {
  const { first = [], last = [] } = csvColumns ?? {};
  const leading = new Set(first);
  for (const record of records) for (const name in record) leading.add(name);
  const columns = [...[...leading].filter((name) => !last.includes(name)), ...last];
  // A spreadsheet would run text that starts like a formula; numbers are left alone.
  return Papa.unparse(records, { columns, newline: "\n", escapeFormulae: /^[=+\-@\t\r]/ });
}
