// A date that is split over columns is put together as text, and then read like any other.
import { fold, isMissing, withoutZeroDecimals } from "../cells/cells.ts";
import type { RawRow } from "../container/piece.ts";
import { fullYear } from "./dates.ts";
import { DATE_PARTS, type DatePart, isNamedFor } from "./names.ts";

export type LabelReader = (row: RawRow) => string;
type Cells = Partial<Record<DatePart, string>>;

const PARTS = Object.keys(DATE_PARTS) as DatePart[];
export const TIME_PARTS: readonly DatePart[] = ["clock", "hour", "minute", "second"];
/** For columns whose names say nothing. */
const PARTS_BY_PLACE: DatePart[] = ["year", "month", "day", "hour", "minute", "second"];

/** The part that each name stands for, each part at most once. */
export function partsNamed(names: readonly string[]): (DatePart | undefined)[] {
  const taken = new Set<DatePart | undefined>();
  return names.map((name) => {
    const part = PARTS.find((candidate) => !taken.has(candidate) && DATE_PARTS[candidate].test(fold(name)));
    taken.add(part);
    return part;
  });
}

const padded = (text: string, length = 2): string => text.padStart(length, "0");

function dateFrom({ year = "", period, quarter, month, week, dayOfYear, day }: Cells): string {
  const start = /^\d\d$/.test(year) ? String(fullYear(year)) : year;
  if (month !== undefined) return [start, padded(month), ...(day === undefined ? [] : [day])].join("-");
  if (dayOfYear ?? day) return `${start}-${padded(dayOfYear ?? day ?? "", 3)}`;
  if (week !== undefined) return `${start}-W${week.replace(/^\D+/, "")}`;
  if (quarter !== undefined) return `${start}-Q${/\d+/.exec(quarter)?.[0] ?? quarter}`;
  return period === undefined ? start : `${start}-${period}`;
}

function timeFrom({ clock, hour, minute, second }: Cells): string {
  const time = clock ?? hour;
  if (time === undefined) return "";
  // Loggers write 9:30 as 930.
  if (/^\d+$/.test(time) && (clock !== undefined || time.length > 2))
    return ` ${padded(time, time.length > 4 ? 6 : 4)}`.replace(/(\d\d)(?=\d)/g, "$1:");
  if (!/^[\d.]+$/.test(time)) return ` ${time}`;
  const minutes = minute ?? String(Math.round(60 * (Number(time) % 1)));
  return ` ${Math.floor(Number(time))}:${padded(minutes)}${second === undefined ? "" : `:${second.replace(/^\d(?!\d)/, "0$&")}`}`;
}

function composer(names: string[]): (cells: string[]) => string {
  const byPart = (parts: (DatePart | undefined)[], cells: string[]): Cells => {
    const found: Cells = {};
    for (const [at, part] of parts.entries())
      if (part) found[part] = cells[at] && withoutZeroDecimals(cells[at]);
    return found;
  };
  const whole = (found: Cells): string => dateFrom(found) + timeFrom(found);
  const parts = partsNamed(names);
  // Beside a date, `mm` can only be the minute.
  const later = partsNamed(["month", ...names.slice(1)]).slice(1);
  if (names.some((name) => isNamedFor("year", name)) && !parts.includes(undefined))
    return (cells) => whole(byPart(parts, cells));
  if (later.every((part) => part && TIME_PARTS.includes(part)))
    return (cells) => cells[0] + timeFrom(byPart(later, cells.slice(1)));
  if (later.length === 1 && (later[0] === "quarter" || later[0] === "week"))
    return (cells) => whole(byPart(["year", later[0]], cells));
  return (cells) => {
    if (cells[1].includes(":")) return cells.join(" ");
    return cells.length > 3 && cells.every((cell) => /^[\d.]+$/.test(cell))
      ? whole(byPart(PARTS_BY_PLACE, cells))
      : cells.join("-");
  };
}

/** One label from the cells of one column or several. It is empty if any of several is missing. */
export function labelReader(header: readonly string[], columns: readonly number[]): LabelReader {
  const [first] = columns;
  if (columns.length === 0) return () => "";
  if (columns.length === 1) return ({ cells }) => (cells[first] ?? "").trim();
  const compose = composer(columns.map((column) => header[column]));
  return ({ cells }) => {
    const parts = columns.map((column) => (cells[column] ?? "").trim());
    return parts.some(isMissing) ? "" : compose(parts);
  };
}
