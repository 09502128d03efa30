import { CharacterCodes } from "../cells/character-codes.ts";
import type { LabelPlan } from "../plan.ts";
import { toNumber } from "../values/numbers.ts";
import { type KeyRange, keyRange } from "./bounds.ts";
import { bareLabel, dateReader, parseDate } from "./dates.ts";
import { TIME_ENCODINGS, type TimeEncoding } from "./encodings.ts";
import { readIsoDate } from "./iso.ts";
import { isDated } from "./kinds.ts";
import { type LabelReader, labelReader } from "./parts.ts";
import type { Period } from "./periods.ts";

type PartReader = (text: string, codes: Uint8Array, start: number, end: number) => number;

/** Reads the labels of a table's rows. */
export interface RowIndex extends LabelPlan {
  /** The header of each column that the label is made from. */
  names: string[];
  text: LabelReader;
  /** The place in time of a label of an ordered kind, or NaN. */
  key(text: string): number;
  /** `key` for a label that is still part of a longer text. */
  keyWithin: PartReader;
  /** The same two for `Row.written`. Null where that is the key. */
  written: ((text: string) => number) | null;
  writtenWithin: PartReader | null;
  /** A scale on which rows lie evenly although their moments do not, as those of Stata's weeks. Null if `time` will do. */
  ruler: ((key: number) => number) | null;
  /** The moment that a key stands for, in milliseconds since 1970 in UTC. Null if the rows have no calendar. */
  time: ((key: number) => number) | null;
  /** The first and last keys that an option's date covers: `2007` is that whole year. */
  keysOf(option: string, text: string): KeyRange;
  /** The start of a date that is spelled like the rows' own, or else null. */
  startOf(text: string): number | null;
}

/** Panels and split dates repeat short labels, which are worth remembering up to this many. */
const MAX_KNOWN_LABELS = 50_000;

export function indexOf(header: string[], plan: LabelPlan): RowIndex {
  const { columns, kind, timeEncoding, localDays = false } = plan;
  const encoding: TimeEncoding | undefined = timeEncoding && TIME_ENCODINGS[timeEncoding];
  const key = encoding?.key ?? (isDated(kind) ? dateKeys(kind, plan) : toNumber);
  const time = encoding?.time ?? (isDated(kind) ? (moment: number) => moment : null);
  const written = kind === "day" && plan.hasZone ? dateKeys(kind, { ...plan, localDays: true }) : null;
  const mayBeIso = kind === "day" && encoding === undefined;
  const within =
    (read: (label: string) => number, local: boolean): PartReader =>
    (whole, codes, start, end) => {
      const iso = mayBeIso ? readIsoDate(codes, start, end, local) : Number.NaN;
      return Number.isNaN(iso) ? read(whole.slice(start, end).trim()) : iso;
    };
  return {
    ...plan,
    names: columns.map((column) => header[column]),
    text: labelReader(header, columns),
    key,
    keyWithin: within(key, localDays),
    written,
    writtenWithin: written && within(written, true),
    ruler: kind === "number" && (!time || timeEncoding === "decimalYears") ? (number) => number : null,
    time,
    keysOf: (option, text) => keyRange(option, text, { ...plan, key, time }),
    startOf(text) {
      const date = parseDate(text, "dmy");
      return date?.period === kind ? date.time : null;
    },
  };
}

function dateKeys(period: Period, { dateOrder, localDays = false }: LabelPlan): (label: string) => number {
  const read = dateReader(period, dateOrder, localDays);
  const known = new Map<string, number>();
  const codes = new CharacterCodes();
  return (label) => {
    let time = period === "day" ? readIsoDate(codes.of(label), 0, label.length, localDays) : Number.NaN;
    if (!Number.isNaN(time)) return time;
    const isShort = label.length <= 10;
    time = (isShort ? known.get(label) : undefined) ?? Number.NaN;
    if (!Number.isNaN(time)) return time;
    time = read(label);
    if (Number.isNaN(time)) time = read(bareLabel(label));
    if (isShort && known.size < MAX_KNOWN_LABELS) known.set(label, time);
    return time;
  };
}
