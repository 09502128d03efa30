// A row's place in its group: its step by the calendar where rows come evenly, and otherwise its number.
import { quoted } from "../../base/wording.ts";
import { formatLabel } from "../../data/index.ts";
import { startingRows } from "../contract/term-options.ts";
import { isGap, stepsBetween } from "../rows/clock.ts";
import { type HeldRows, type PlacedRow, unpack } from "../rows/held-rows.ts";
import { noteGap } from "../rows/seen.ts";
import type { Context } from "./context.ts";
import type { GroupState } from "./group-state.ts";

/** The places between the keys of two used rows, which are `rows` apart in the input. */
type Distance = (context: Context, group: GroupState, from: number, to: number, rows: number) => number;

const placesBetween: Distance = ({ index: { time } }, { clock }, from, to, rows) =>
  clock && time ? stepsBetween(clock, time(from), time(to), rows) : rows;

export function lacksRows(
  { index: { time } }: Context,
  { clock }: GroupState,
  from: number,
  to: number,
  rows: number,
): boolean {
  return clock !== null && time !== null && isGap(clock, time(from), time(to), rows);
}

/** For a new row. It also tells of a gap where that matters: to lags, and to a state, whose rows may have gone astray. */
export const advance: Distance = (context, group, from, to, apart) => {
  const rows = Math.max(apart, 1);
  if (group.clock === null && rows === 1) return 1;
  const isLacking = lacksRows(context, group, from, to, rows);
  if (!isLacking && rows === 1) return 1;
  reportGap(context, group, [from, to], isLacking);
  return placesBetween(context, group, from, to, rows);
};

/** @param isLacking whether the input lacks rows there. If not, they were dropped, which has its own notice. */
function reportGap(
  context: Context,
  { name, seen }: GroupState,
  keys: [number, number],
  isLacking: boolean,
): void {
  const { settings, index, notices, recentRows } = context;
  const where = (): string =>
    `${name === null ? "" : `in ${quoted(name)} `}between ${keys.map((key) => formatLabel(index.kind, key)).join(" and ")}`;
  if (startingRows(settings) > 0) {
    notices.count(
      "gaps",
      () => `there is a gap ${where()}; lags and differences reach across it to the last rows before`,
    );
  } else if (isLacking && recentRows > 0) {
    notices.count("gaps", () => `there is a gap in the dates ${where()}; the monitor goes on across it`);
  }
  if (seen && recentRows > 0) noteGap(seen, ...keys);
}

/** Rows that were held with their numbers, with their places instead. */
export function placeRows(
  context: Context,
  group: GroupState,
  held: HeldRows,
  distance = placesBetween,
): PlacedRow[] {
  const rows = unpack(held, context.settings.factor.length);
  let lastNumber = rows[0]?.place;
  for (let at = 1; at < rows.length; at++) {
    const before = rows[at - 1];
    const number = rows[at].place;
    rows[at].place = before.place + distance(context, group, before.key, rows[at].key, number - lastNumber);
    lastNumber = number;
  }
  return rows;
}
