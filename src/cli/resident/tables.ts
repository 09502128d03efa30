// A client hands over the user's table as a CSV file. The user should never hear of that file.
import { CONVERTED_TO_UTC } from "../../data/index.ts";

/** Undoes the clients' percent-encoding of what the reader would misread. A lone % is an empty name. */
export function decoded(text: string): string {
  if (text === "%") return "";
  return text.replace(/(%[0-9A-F]{2})+/g, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

/** Speaks of the table's rows, counted from 1, and not of the file's lines. */
export function inRows(message: string, path: string): string {
  return message
    .replaceAll(path, "the data")
    .replace(/the data, line(s?) (\d+)(?: and (\d+))?/g, (_, plural, ...lines) => {
      const rows = lines.slice(0, 2).flatMap((line) => (line === undefined ? [] : [Number(line) - 1]));
      return `row${plural} ${rows.join(" and ")}`;
    });
}

/** A copy of plain data with `change` applied to every text in it, keys included. */
export function mapTexts<T>(value: T, change: (text: string) => string): T {
  if (typeof value === "string") return change(value) as T;
  if (Array.isArray(value)) return value.map((each) => mapTexts(each, change)) as T;
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).map(([key, each]) => [change(key), mapTexts(each, change)]);
  return Object.fromEntries(entries);
}

/** The clients turn such times back into the user's zone. */
export function isAboutTheFile(notice: string): boolean {
  return notice.endsWith(CONVERTED_TO_UTC);
}
