// Parquet holds a time only as a moment or a number. The writer notes beside the table what it stood for.
import type { FileMetaData, SchemaElement } from "hyparquet";
import type { Rules } from "../rules.ts";
import { DAY, DAYS_SINCE_MONDAY, formatDate, HOUR, isLikelyYear } from "../time/periods.ts";
import { clockText, dateText, single, zonedText } from "./piece.ts";

interface PandasNote {
  columns?: { field_name?: string; numpy_type?: string; metadata?: { timezone?: string } | null }[];
  index_columns?: (string | { name: string | null; start: number; stop: number; step: number })[];
}

type Conversion = (value: unknown) => unknown;

/** By pandas' frequency. Periods are counted from the first of 1970. */
const PERIODS: Record<string, (count: number, lastDay: string) => string> = {
  D: (days) => dateText(days * DAY),
  M: (months) => formatDate(Date.UTC(1970, months), "month"),
  Q: (quarters) => formatDate(Date.UTC(1970, 3 * quarters), "quarter"),
  Y: (years) => String(1970 + years),
  // A week goes by its first day. Of those that end on a Sunday, week 1 began on 29 December 1969.
  W: (weeks, lastDay) => dateText((7 * weeks - 10 + LAST_DAYS.indexOf(lastDay)) * DAY),
  // Business days skip two days after each Friday.
  B: (days) => dateText((days + 2 * Math.floor((days + DAYS_SINCE_MONDAY) / 5)) * DAY),
  h: (hours) => dateText(hours * HOUR),
  min: (minutes) => dateText(minutes * 60_000),
  s: (seconds) => dateText(seconds * 1000),
};
const OLDER_NAMES: Record<string, string> = { A: "Y", H: "h", T: "min", S: "s" };
const LAST_DAYS = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];
/** A multiple, as in 15min, still counts in its unit. */
const PERIOD_TYPE = /^period\[\d*([a-z]+)-?(\w*)/i;
const PERIOD_TYPE_IN_1_1 = /^period\[([DM](?=\])|[QAY])/;
const PER_MILLISECOND = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };

const noteOf = (metadata: FileMetaData, name: string): string | undefined =>
  metadata.key_value_metadata?.find(({ key }) => key === name)?.value;
const pandasNote = (metadata: FileMetaData): PandasNote => JSON.parse(noteOf(metadata, "pandas") ?? "{}");

/** The zone in the schema that Arrow stores, if it names just one. Its texts stand between a length and a zero. */
function arrowZone(metadata: FileMetaData): string | undefined {
  const schema = atob(noteOf(metadata, "ARROW:schema") ?? "");
  const zones = new Set(schema.match(/(?<=\0{3})([A-Z][a-z]+\/[\w/+-]+|[-+]\d\d:\d\d|UTC)(?=\0)/g));
  return zones.size === 1 ? [...zones][0] : undefined;
}

/** For each column, how to restore what its values stood for, if they need it. */
export function conversionsFor(
  metadata: FileMetaData,
  elements: SchemaElement[],
  { readsMetadata }: Rules,
): (Conversion | undefined)[] {
  const described = new Map(pandasNote(metadata).columns?.map((column) => [column.field_name, column]));
  const commonZone = readsMetadata ? arrowZone(metadata) : undefined;
  return elements.map(({ name, type: stored, logical_type: logical, converted_type: converted }) => {
    const { numpy_type: type = "", metadata: details } = described.get(name) ?? {};
    const [, frequency = "", lastDay] = (readsMetadata ? PERIOD_TYPE : PERIOD_TYPE_IN_1_1).exec(type) ?? [];
    const label = PERIODS[OLDER_NAMES[frequency] ?? frequency];
    if (label) return (value) => (typeof value === "bigint" ? label(Number(value), lastDay) : value);
    if (details?.timezone || (logical?.type === "TIMESTAMP" && logical.isAdjustedToUTC && readsMetadata)) {
      const zone = details?.timezone ?? commonZone ?? "UTC";
      return (value) => (value instanceof Date ? zonedText(value.getTime(), zone) : value);
    }
    if (!readsMetadata) return undefined;
    const unit = logical?.type === "TIME" ? logical.unit : converted?.match(/^TIME_(\w+)/)?.[1];
    const perMillisecond = PER_MILLISECOND[unit as keyof typeof PER_MILLISECOND];
    if (perMillisecond) return (value) => (value === null ? null : clockText(Number(value) / perMillisecond));
    return stored === "FLOAT" ? (value) => (typeof value === "number" ? single(value) : value) : undefined;
  });
}

/** An index of evenly spaced whole numbers, which pandas stores as no column. Mere row numbers from 0 are left out. */
export function rangeIndex(
  metadata: FileMetaData,
): { name: string; start: number; step: number } | undefined {
  const [index] = pandasNote(metadata).index_columns ?? [];
  if (
    typeof index !== "object" ||
    Math.ceil((index.stop - index.start) / index.step) !== Number(metadata.num_rows)
  )
    return undefined;
  // Row numbers fall too, in a table that was turned round.
  const isLabels = index.step > 0 ? index.start !== 0 : isLikelyYear(index.start) && isLikelyYear(index.stop);
  return index.name || isLabels ? { ...index, name: String(index.name ?? "") } : undefined;
}
