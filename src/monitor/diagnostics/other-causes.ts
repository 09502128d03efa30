// An alarm names what its detector watches. Three other things can set one off, and show in what the monitor keeps.
import { SIGNS } from "../../model/cumulative-sum.ts";
import { RESIDUAL_KINDS } from "../../model/residuals.ts";
import type { Channel } from "../channel.ts";
import type { LevelBlocks } from "../trend.ts";
import { type Diagnostic, figure } from "./diagnostic.ts";
import type { Excursions } from "./excursions.ts";

interface Watched {
  train: number;
  channels: Channel[];
  blocks?: LevelBlocks;
  excursions?: Excursions;
}

/** An alarm, with its shift in standard deviations unless it is of the spread. */
interface Alarm {
  channel: Channel;
  stop: number;
  sign: number;
  sds: number;
  row: number;
  fromRow: number;
  toRow: number;
}

/** A slope that has moved by fewer standard errors than this cannot have raised an alarm. */
const MIN_SLOPE_SCORE = 2;

/** A smaller shift of the level hardly enlarges the residuals. */
const MIN_SHIFT = 1;

/** An outlier is behind an alarm if its tilt accounts for this part of the shift, and it is this many times the shift. */
const OUTLIER = { explains: 1 / 3, exceeds: 5 };

function listAlarms(channels: Channel[], subject: string): Alarm[] {
  return channels
    .filter(({ residuals }) => RESIDUAL_KINDS[residuals].subject === subject)
    .flatMap((channel) =>
      channel.detectors.flatMap(({ stop, direction, shift, change }) => {
        if (stop === null || direction === null || shift === null || change === null) return [];
        const sds = (shift * channel.regressorDeviation) / channel.deviation;
        return { ...change, channel, stop, sign: SIGNS[direction], sds };
      }),
    );
}

const doubt = ({ stop }: Alarm, message: string): Diagnostic => ({
  kind: "other-cause",
  value: stop,
  message,
  remedy: null,
});

/** An outlier d in the last of n rows lifts a line's next forecast by 4d/n, and the mean by d/n. The levels move by the difference. */
function checkOutlier({ train, channels, blocks, excursions }: Watched): Diagnostic | undefined {
  if (!blocks || !excursions) return undefined;
  const { size, row } = excursions.peak;
  const tilt = (-3 * size) / (train + row);
  const isBehind = ({ stop, sds }: Alarm): boolean =>
    row < stop && Math.abs(size / sds) > OUTLIER.exceeds && tilt / sds > OUTLIER.explains;
  const alarm = listAlarms(channels, "level").find(isBehind);
  const where = `${figure(Math.abs(size))} standard deviations ${size > 0 ? "above" : "below"} the model`;
  const message = `monitored row ${row} lies ${where} and has tilted the fitted trend, which may be all that the alarm shows; if it is an error, leave it out and monitor again`;
  return alarm && doubt(alarm, message);
}

function checkSpread({ channels }: Watched): Diagnostic | undefined {
  const shifts = listAlarms(channels, "level").filter(({ sds }) => Math.abs(sds) > MIN_SHIFT);
  const alarm = listAlarms(channels, "spread").find(
    ({ sign, toRow }) => sign > 0 && shifts.some(({ fromRow }) => fromRow <= toRow),
  );
  const message = "a shift of the level makes the residuals larger too, so the spread need not have changed";
  return alarm && doubt(alarm, message);
}

function checkSlopes({ channels }: Watched): Diagnostic | undefined {
  const alarm = listAlarms(channels, "slope").find(
    ({ sds, stop, row }) => Math.abs(sds) * Math.sqrt(stop - row + 1) < MIN_SLOPE_SCORE,
  );
  const message = `the slope of "${alarm?.channel.coefficient}" has moved too little to explain its alarm; a change of the level or of another slope can raise it too`;
  return alarm && doubt(alarm, message);
}

export function diagnoseOtherCauses(watched: Watched): Diagnostic[] {
  return [checkOutlier, checkSpread, checkSlopes].flatMap((check) => check(watched) ?? []);
}
