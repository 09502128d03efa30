// Parquet holds a time only as a moment or a number. pandas notes beside the table what it stood for.

import { DAY, formatDate } from "../time/periods.ts";
import { dateText } from "./piece.ts";

interface PandasColumn {
  field_name?: string;
  numpy_type?: string;
  metadata?: { timezone?: string } | null;
}

type Conversion = (value: unknown) => unknown;

/** By frequency. Periods are counted from the first of 1970. */
const PERIODS: [frequency: RegExp, label: (count: number) => string][] = [
  [/^period\[D\]/, (days) => dateText(days * DAY)],
  [/^period\[M\]/, (months) => formatDate(Date.UTC(1970, months), "month")],
  [/^period\[Q/, (quarters) => formatDate(Date.UTC(1970, 3 * quarters), "quarter")],
  [/^period\[[AY]/, (years) => String(1970 + years)],
];
const TELLING_ROWS = 100;

/** Days are stored as their local midnights, which in UTC may fall on the day before. */
function localDays(timeZone: string, first: unknown[]): Conversion | undefined {
  try {
    // Swedish dates are written as in ISO 8601.
    const { format } = new Intl.DateTimeFormat("sv-SE", {
      timeZone,
      dateStyle: "short",
      timeStyle: "medium",
    });
    const local: Conversion = (value) => (value instanceof Date ? format(value) : value);
    return first.every((value) => value === null || String(local(value)).endsWith(" 00:00:00"))
      ? local
      : undefined;
  } catch {
    // A zone that is not known here leaves the times in UTC.
    return undefined;
  }
}

/** For each of the columns `names`, how to restore its times, if they need it. */
export function pandasTimes(
  note: string | undefined,
  names: string[],
  rows: unknown[][],
): (Conversion | undefined)[] {
  const described: PandasColumn[] = JSON.parse(note ?? "{}").columns ?? [];
  return names.map((name, column) => {
    const { numpy_type: type = "", metadata } = described.find(({ field_name }) => field_name === name) ?? {};
    const label = PERIODS.find(([frequency]) => frequency.test(type))?.[1];
    if (label) return (value) => (typeof value === "bigint" ? label(Number(value)) : value);
    const first = rows.slice(0, TELLING_ROWS).map((row) => row[column]);
    return metadata?.timezone ? localDays(metadata.timezone, first) : undefined;
  });
}
