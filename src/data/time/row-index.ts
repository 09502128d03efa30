import { CharacterCodes, spell } from "../cells/character-codes.ts";
import type { LabelPlan } from "../plan.ts";
import { toNumber } from "../values/numbers.ts";
import { type KeyBounds, keyBounds, ownKey } from "./bounds.ts";
import { bareLabel, dateReader } from "./dates.ts";
import { TIME_ENCODINGS, type TimeEncoding } from "./encodings.ts";
import { type Moment, readIsoDate } from "./iso.ts";
import { isDated } from "./kinds.ts";
import { type LabelReader, labelReader } from "./parts.ts";
import { DAY, type Period, periodStart } from "./periods.ts";
import { endOfWeek, hasWeek, stataDays, type Weeks, weekTime } from "./weeks.ts";

/** Reads the labels of a table's rows. */
export interface RowIndex extends LabelPlan {
  /** The header of each column that the label is made from. */
  names: string[];
  text: LabelReader;
  /** The place in time of a label of an ordered kind, or NaN. */
  key(text: string): number;
  /** A label's key and its `Row.written`. The result of this and the next two is valid until any is called again. */
  read(text: string): Moment;
  /** The same for a label that is still part of a longer text. */
  readWithin(text: string, codes: Uint8Array, start: number, end: number): Moment;
  /** The same from a text's character codes. Null unless they are a date in ISO 8601's usual form. */
  readIso(codes: Uint8Array, start: number, end: number): Moment | null;
  /** A scale on which rows lie evenly although their moments do not, as those of Stata's weeks. Null if `time` will do. */
  evenScale: ((key: number) => number) | null;
  /** The moment that a key stands for, in milliseconds since 1970 in UTC. Null if the rows have no calendar. */
  time: ((key: number) => number) | null;
  /** The first and last keys that an option's date covers: `2007` is that whole year. */
  keysOf(option: string, text: string): KeyBounds;
  /** The key of a limit that is spelled like the rows' own times, or else null. */
  ownKey(text: string): number | null;
  /** The last key before the next period's. */
  endOf(key: number): number;
}

/** Panels and split dates repeat short labels, which are worth remembering up to this many. */
const KNOWN_LABELS = { length: 10, count: 50_000 };

interface Label extends Moment {
  text: string;
  /** The known label that followed it last. */
  next: Label | undefined;
}

export function indexOf(header: string[], plan: LabelPlan): RowIndex {
  const { columns, kind, timeEncoding, localDays = false } = plan;
  const encoding: TimeEncoding | undefined = timeEncoding && TIME_ENCODINGS[timeEncoding];
  const zone = { offset: 0 };
  const labelKey = encoding?.key ?? (isDated(kind) ? dateKeys(kind, plan, zone) : toNumber);
  const { key, time, evenScale, endOf } =
    kind === "week" ? inWeeks(labelKey, plan.weeks ?? "iso") : inTime(labelKey, plan, encoding);
  const labels = { ...plan, key, time, endOf };
  const keepsOffset = kind === "day" && plan.hasZone && !plan.easternMidnights;
  const mayBeIso = kind === "day" && encoding === undefined && !plan.easternMidnights;
  const iso = { key: Number.NaN, written: Number.NaN };
  const known = new Map<string, Label>();
  let latest: Label = { key: Number.NaN, written: Number.NaN, text: "", next: undefined };
  const read = (text: string): Moment => {
    const mayBeKnown = text.length <= KNOWN_LABELS.length && kind !== "number";
    let label = mayBeKnown ? known.get(text) : undefined;
    if (label) latest.next = label;
    else {
      const found = key(text.trim());
      label = { key: found, written: keepsOffset ? found + zone.offset : found, text, next: undefined };
      if (mayBeKnown && known.size < KNOWN_LABELS.count) known.set(text, label);
    }
    latest = label;
    return label;
  };
  return {
    ...labels,
    names: columns.map((column) => header[column]),
    text: labelReader(header, columns),
    read,
    readWithin(whole, codes, start, end) {
      // In a panel, row after row has the same label, or group after group the same run of them.
      if (spell(codes, start, end, latest.text)) return latest;
      if (!latest.next || !spell(codes, start, end, latest.next.text)) return read(whole.slice(start, end));
      latest = latest.next;
      return latest;
    },
    readIso(codes, start, end) {
      if (!mayBeIso || !readIsoDate(codes, start, end, iso)) return null;
      if (localDays) iso.key = iso.written;
      else if (!keepsOffset) iso.written = iso.key;
      return iso;
    },
    evenScale,
    keysOf: (option, text) => keyBounds(option, text, labels),
    ownKey: (text) => ownKey(text, labels),
  };
}

type Placing = Pick<RowIndex, "key" | "time" | "evenScale" | "endOf">;
const same = (key: number): number => key;

function inTime(
  read: RowIndex["key"],
  { kind, timeEncoding, easternMidnights }: LabelPlan,
  encoding?: TimeEncoding,
): Placing {
  const time = encoding?.time ?? (isDated(kind) ? same : null);
  return {
    key: easternMidnights ? (label) => periodStart(read(label) - 1, "day", 1) : read,
    time,
    // R's ts cuts every year into the same number of steps, whatever its days.
    evenScale: kind === "number" && (!time || timeEncoding === "decimalYears") ? same : null,
    endOf: isDated(kind) ? (key) => periodStart(key, kind, 1) - 1 : same,
  };
}

function inWeeks(read: RowIndex["key"], calendar: Weeks): Placing {
  // By the day, since a map finds small whole numbers several times quicker than others.
  const weeks = new Map<number, { exists: boolean; time: number }>();
  const weekOf = (key: number): { exists: boolean; time: number } => {
    const day = (key / DAY) | 0;
    let week = weeks.get(day);
    if (week === undefined) {
      week = { exists: hasWeek(calendar, key), time: weekTime(calendar, key) };
      weeks.set(day, week);
    }
    return week;
  };
  return {
    key(label) {
      const key = read(label);
      return !Number.isNaN(key) && weekOf(key).exists ? key : Number.NaN;
    },
    time: calendar === "iso" || calendar === "uneven" ? same : (key) => weekOf(key).time,
    evenScale: calendar === "stata" ? stataDays : null,
    endOf: (key) => endOfWeek(calendar, key),
  };
}

/** @param zone is given the offset from UTC that was taken off the last label. */
function dateKeys(
  period: Period,
  { dateOrder, localDays = false }: LabelPlan,
  zone: { offset: number },
): (label: string) => number {
  const read = dateReader(period, dateOrder, localDays, zone);
  const codes = new CharacterCodes();
  const iso = { key: Number.NaN, written: Number.NaN };
  return (label) => {
    if (period === "day" && readIsoDate(codes.of(label), 0, label.length, iso)) {
      zone.offset = localDays ? 0 : Math.round(iso.written - iso.key);
      return localDays ? iso.written : iso.key;
    }
    const time = read(label);
    return Number.isNaN(time) ? read(bareLabel(label)) : time;
  };
}
