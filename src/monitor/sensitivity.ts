// What a monitor would see from now on. The sum is followed without noise, under a lasting change, until
// it meets the boundary. That takes about as long as the median delay.
import { type Direction, SIGNS } from "../model/cumulative-sum.ts";
import { GROSS } from "../model/gross.ts";
import { RESIDUAL_KINDS } from "../model/residuals.ts";
import { type Channel, clipTo } from "./channel.ts";

/**
 * How soon a lasting change from the next row on would raise the alarm.
 *
 * @example
 * for (const { shift, rows } of monitor.sensitivity[0] ?? []) console.log(`${shift} shows in ${rows} rows`);
 */
export interface Sensitivity {
  /** The change, in standard deviations of the training residuals. */
  sds: number;
  /** The same in the units of an alarm's `shift`. */
  shift: number;
  /** About the median delay, in the slower direction. Null for never. */
  rows: number | null;
}

/** The second is plain to the eye. */
export const SENSITIVITY_SDS = [1, 3] as const;

/** A standard normal in twelve parts of equal probability: the mean of each. */
const UPPER_NORMAL = [0.105, 0.319, 0.55, 0.815, 1.158, 1.84];
const NORMAL = UPPER_NORMAL.flatMap((z) => [z, -z]);

/** A delay beyond this many times all the rows so far counts as never. */
const MAX_WAIT = 100;

/** What a change of `sds` adds to the sum with each row, on average, after clipping. */
function meanGain(channel: Channel, sds: number): number {
  const { scoreAfter } = RESIDUAL_KINDS[channel.residuals];
  let total = 0;
  for (const z of NORMAL) {
    total +=
      clipTo(channel.limit, scoreAfter(z, sds, channel)) - clipTo(channel.limit, scoreAfter(z, 0, channel));
  }
  return total / NORMAL.length;
}

/** The first number of rows at which `crosses`. The search takes short steps, since a shift that fades may cross only briefly. */
function firstCrossing(crosses: (rows: number) => boolean, most: number): number {
  let [early, late] = [0, 1];
  while (!crosses(late)) {
    if (late > most) return Infinity;
    [early, late] = [late, Math.ceil(1.25 * late)];
  }
  while (late - early > 1) {
    const middle = Math.floor((early + late) / 2);
    if (crosses(middle)) late = middle;
    else early = middle;
  }
  return late;
}

export interface Outlook {
  channel: Channel;
  k: number;
  /** The mean of all the rows so far. The training mean has an error, which every further row repeats. */
  offset: number;
  directions: readonly Direction[];
  /** In a model with lags, the part of a shift of the level that shows after its first row. Otherwise 1. */
  shown: number;
  /** Where the fit learns a shift: the mean part of it that shows in so many rows. */
  unlearnt?(rows: number, sds: number): number;
  /** Whether the detector would be over its boundary after so many more rows, which add `gain` to the sum. */
  crosses(rows: number, gain: number): boolean;
}

export function foreseeDelays({
  channel,
  k,
  offset,
  directions,
  shown,
  unlearnt,
  crosses,
}: Outlook): Sensitivity[] {
  const { train, gross, residuals } = channel;
  const kind = RESIDUAL_KINDS[residuals];

  function delay(sds: number): number {
    const lasting = meanGain(channel, shown * sds);
    const first = meanGain(channel, sds) - lasting;
    const gain = (rows: number): number =>
      unlearnt ? meanGain(channel, unlearnt(rows, sds) * shown * sds) : lasting;
    const rows = firstCrossing(
      (rows) => crosses(rows, first + rows * (offset + gain(rows))),
      MAX_WAIT * (train + k),
    );
    const isGross = gross !== null && Math.abs(kind.scoreAfter(0, sds, channel)) > GROSS.means * gross.unit;
    return isGross && shown === 1 ? Math.min(rows, GROSS.rows) : rows;
  }

  // A spread cannot fall by as much as it can grow, so it is taken to grow unless only a fall is looked for.
  const signs = (kind.subject === "spread" ? directions.slice(0, 1) : directions).map((each) => SIGNS[each]);
  return SENSITIVITY_SDS.map((sds) => {
    const rows = Math.max(...signs.map((sign) => delay(sign * sds)));
    return { sds, shift: kind.shiftOf(signs[0] * sds, channel), rows: rows < Infinity ? rows : null };
  });
}
