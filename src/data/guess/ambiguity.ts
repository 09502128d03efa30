// What one date leaves open, its column may settle.
import { InputError } from "../../base/errors.ts";
import { quoted } from "../../base/wording.ts";
import { DATE_ORDERS, type DateOrder } from "../choices.ts";
import type { RawTable } from "../header/table.ts";
import { CONVERTED_TO_UTC } from "../source.ts";
import { evenness, isMonotone } from "../time/cadence.ts";
import { dateReader, dateTraits, possiblePeriods } from "../time/dates.ts";
import type { LabelReader } from "../time/parts.ts";
import { DAY, HOUR, MONTHS_IN, PERIOD_WORDS, type Period, periodStart } from "../time/periods.ts";
import { offsetAt, SUMMER_TIME_ZONES, zoneOffset } from "../time/zones.ts";
import type { GuessContext } from "./context.ts";

export interface LabelColumn extends GuessContext {
  table: RawTable;
  text: LabelReader;
  /** The header of the column, or of the first of several. */
  name: string;
  /** What messages call it. */
  place: string;
  /** The first few that are not missing. */
  labels: string[];
}

/** Readings of a column, of which those are struck out that a label does not fit. */
class Readings<Name> {
  /** Each distinct label that some reading fits, with its line. */
  readonly labels = new Map<string, number>();
  left: Name[];
  readonly #readers: Map<Name, (label: string) => number>;

  constructor(names: readonly Name[], reader: (name: Name) => (label: string) => number) {
    this.left = [...names];
    this.#readers = new Map(names.map((name) => [name, reader(name)]));
  }

  add(label: string, line: number): void {
    if (this.labels.has(label)) return;
    const fitting = this.left.filter((name) => !Number.isNaN(this.#readers.get(name)?.(label)));
    if (fitting.length === 0) return;
    this.left = fitting;
    this.labels.set(label, line);
  }

  times(name: Name): number[] {
    return [...this.labels.keys()].map((label) => this.#readers.get(name)?.(label) ?? Number.NaN);
  }
}

/** Enough to see a year of quarters run over into the next. */
const TELLING_PERIODS = 6;
const TELLING_DATES = 10_000;
const TELLING_SHORT_YEARS = 70;

/** Whether 2005:1 is a month, a quarter or a half, and 2011/12 a month or a fiscal year: whichever leaves fewest gaps. */
export async function settlePeriod(
  { table, text, place, remembered, notify }: LabelColumn,
  example: string,
): Promise<Period> {
  const possible = possiblePeriods(example);
  const known = possible.find((period) => period === remembered.kind);
  if (known || possible.length === 1) return known ?? possible[0];

  const readings = new Readings(possible, (period) => dateReader(period, "dmy"));
  await table.survey(
    (row) => {
      readings.add(text(row), row.line);
      return readings.left.length === 1 || readings.labels.size >= TELLING_PERIODS;
    },
    () => true,
  );
  const span = (period: Period): number => {
    const times = readings.times(period);
    const months = MONTHS_IN[period as keyof typeof MONTHS_IN];
    return Math.round((Math.max(...times) - Math.min(...times)) / (months * 30.44 * DAY));
  };
  const [best] = readings.left.toSorted((one, other) => span(one) - span(other));
  const isTied =
    readings.labels.size > 1 && readings.left.some((other) => other !== best && span(other) === span(best));
  if (best !== possible[0] || isTied)
    notify(`${place}: labels such as ${quoted(example)} are read as ${PERIOD_WORDS[best].noun}s`);
  return best;
}

const ORDER_WORDS = { dmy: "day first", mdy: "month first", ymd: "year first" };

/** The one of two orders in which the dates are evenly spaced, or nearly so while in the other they are far from it. */
function evenOrder(readings: Readings<DateOrder>): DateOrder | undefined {
  const [dmy, mdy] = [evenness(readings.times("dmy")), evenness(readings.times("mdy"))];
  const wins = (one: number, other: number): boolean =>
    (one === 1 && other < 1) || (one >= 0.8 && other < 0.5);
  return wins(dmy, mdy) ? "dmy" : wins(mdy, dmy) ? "mdy" : undefined;
}

/** The order of day and month. Undefined if every date so far reads the same both ways, as 01/01 does. */
export async function settleOrder(
  { table, text, place, request, remembered, notify }: LabelColumn,
  example: string,
): Promise<DateOrder | undefined> {
  const { dotted, shortYear } = dateTraits(example);
  const given = request.dateOrder;
  if (given && !dotted) return given;
  const known = given ?? remembered.dateOrder;
  const readings = new Readings(DATE_ORDERS, (order) => dateReader("day", order));
  const isOpen = (): boolean => readings.left.includes("dmy") && readings.left.includes("mdy");
  // A stream is kept waiting only where there is nothing to fall back on.
  const waits = (): boolean => isOpen() && !dotted && known === undefined;
  await table.survey((row) => {
    readings.add(text(row), row.line);
    return readings.labels.size >= (isOpen() ? TELLING_DATES : shortYear ? TELLING_SHORT_YEARS : 1);
  }, waits);

  const { left, labels } = readings;
  const assume = (order: DateOrder, reason: string): DateOrder => {
    notify(`${place}: dates such as ${quoted(example)} are read ${ORDER_WORDS[order]}, ${reason}`);
    return order;
  };
  if (known && left.includes(known)) return known;
  // The flag may be meant for a joined file, whose dates have slashes.
  if (given)
    return left.includes("dmy") ? assume("dmy", `since they do not fit 'dateOrder: ${given}'`) : given;
  const inOrder = left.filter((order) => isMonotone(readings.times(order)));
  if (String(inOrder) === "ymd" && left.length > 1)
    return assume("ymd", "the only way in which they are in order; see 'dateOrder'");
  if (!isOpen()) return left[0];

  const [dmy, mdy] = [readings.times("dmy"), readings.times("mdy")];
  const doubtful = [...labels].find((_, at) => dmy[at] !== mdy[at]);
  if (doubtful === undefined) return undefined;
  const even = evenOrder(readings);
  if (even) return assume(even, "the only way in which they are evenly spaced; see 'dateOrder'");
  if (dotted) return assume("dmy", "as is usual with dots; see 'dateOrder'");
  throw new InputError(
    `${place}: dates such as ${quoted(doubtful[0])} on ${table.head.rowWord} ${doubtful[1]} are ambiguous; give 'dateOrder: dmy' or 'dateOrder: mdy'`,
  );
}

/** Whether to ignore the zone. pandas writes a day as its local midnight, which in UTC may fall on the day before. */
export async function settleZone(
  { table, text, place, remembered, notify }: LabelColumn,
  example: string,
): Promise<boolean | undefined> {
  const { zone = "Z" } = dateTraits(example);
  if (/^(Z|UTC?|GMT)$/i.test(zone)) return remembered.localDays;
  const read = dateReader("day", "dmy", true);
  const times = new Set<number>();
  if (remembered.localDays === undefined) {
    await table.survey(
      (row) => !Number.isNaN(read(text(row))) && times.add(read(text(row))).size >= 100,
      () => times.size < 2,
    );
  }
  const localDays = remembered.localDays ?? [...times].every((time) => time % DAY === 0);
  const offset = zoneOffset(zone);
  if (localDays) return true;
  if (offset === undefined)
    notify(`${place}: the offset of ${zone} is not known, so times are read as written`);
  else if (/\d/.test(zone)) notify(`${place}: ${CONVERTED_TO_UTC}`);
  else notify(`${place}: ${CONVERTED_TO_UTC}, with ${zone} as UTC${offset < 0 ? "" : "+"}${offset / 60}`);
  return false;
}

/** Enough days to see summer time begin or end. */
const TELLING_DAYS = 400;

/**
 * Days that were stored as their local midnights, and lost their zone on the way, show as 23:00 UTC in winter
 * and 22:00 in summer. Where there is no summer time, they cannot be told from readings at a fixed hour.
 */
export async function areEasternMidnights(
  { table, text, place, notify }: LabelColumn,
  keyOf: (label: string) => number,
): Promise<boolean> {
  const labels = [...new Set((await table.peek()).map(text))].slice(0, TELLING_DAYS);
  const times = labels.map(keyOf).filter((time) => !Number.isNaN(time));
  const early = new Set(times.map((time) => periodStart(time - 1, "day", 1) - time));
  if (times.length < 4 || early.size > 2 || Math.max(...early) > 14 * HOUR) return false;
  const isMidnightIn = (zone: string): boolean =>
    times.every((time) => (time + offsetAt(zone, time)) % DAY === 0);
  const zone = early.size === 2 && SUMMER_TIME_ZONES.find(isMidnightIn);
  if (zone) notify(`${place}: the times are midnights in a zone such as ${zone}, and are read as its days`);
  else if (!early.has(0) && times.every((time) => new Date(time + DAY).getUTCDate() === 1))
    notify(
      `${place}: times are read in UTC, where they end a month; in their own zone they may begin the next`,
    );
  return Boolean(zone);
}
