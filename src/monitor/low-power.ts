// The warning of a monitor that would be slow to see even a plain change.
import { SIGNS } from "../model/cumulative-sum.ts";
import { DETECTOR_DEFINITIONS } from "../model/detectors.ts";
import { RESIDUAL_KINDS } from "../model/residuals.ts";
import type { Channel } from "./channel.ts";
import { type Diagnostic, describeRemedy, type Remedy } from "./diagnostics/diagnostic.ts";
import type { Sensitivity } from "./sensitivity.ts";

/** A delay is long if it passes the training length, and this. */
const MIN_LONG_DELAY = 50;

/** The rows have moved if the mean of them all is this many scales from that of training. */
const MOVED = 0.5;

export interface ChannelOutlook {
  channel: Channel;
  /** For each of its detectors that can foresee them: the delays now, and as they were when monitoring began. */
  now: Sensitivity[][];
  atStart(): Sensitivity[][];
}

/** The quickest detector's delay for the largest change. */
function bestDelay(detectors: Sensitivity[][]): number {
  return Math.min(...detectors.map((delays) => delays[delays.length - 1].rows ?? Infinity));
}

function describeChange({ channel, now: [delays] }: ChannelOutlook): string {
  const { sds, shift } = delays[delays.length - 1];
  const { subject } = RESIDUAL_KINDS[channel.residuals];
  if (subject === "level") return `a lasting shift of ${sds} standard deviations`;
  const size = Number(shift.toPrecision(2));
  if (subject === "slope") return `a lasting change of ${size} in the slope of "${channel.coefficient}"`;
  return `a spread that stays ${size} times as large`;
}

function advise(
  { channel, atStart }: ChannelOutlook,
  longDelay: number,
  k: number,
): [advice: string, remedy: Remedy | null] {
  const { detectors, q, train, scale } = channel;
  const sides = new Set(detectors.flatMap(({ detector }) => DETECTOR_DEFINITIONS[detector].directions));
  const [side] = sides.size === 1 ? sides : [];
  const remedy = { detector: [side ? `multiscale-${side}` : "multiscale"] };
  const ages = detectors.every(({ detector }) => !DETECTOR_DEFINITIONS[detector].boundary);
  if (!ages || bestDelay(atStart()) > longDelay) return ["more training rows would help", null];
  if (side && -SIGNS[side] * q.sum > (train + k) * scale * MOVED) {
    const cause = `the rows have moved ${side === "up" ? "down" : "up"} since training, which it does not look for`;
    return [`${cause}; train it again, or use ${describeRemedy(remedy)}, which compares recent rows`, remedy];
  }
  const cure = `train it again on more rows, or use ${describeRemedy(remedy)}, which hardly ages`;
  return [`it grows slower with every row monitored; ${cure}`, remedy];
}

/** Of the channel that would be slowest, if that is slow. */
export function diagnoseLowPower(outlooks: ChannelOutlook[], train: number, k: number): Diagnostic | null {
  const foreseen = outlooks.filter(({ now }) => now.length > 0);
  const delays = foreseen.map(({ now }) => bestDelay(now));
  const value = Math.max(...delays);
  const longDelay = Math.max(train, MIN_LONG_DELAY);
  if (value <= longDelay) return null;
  const slowest = foreseen[delays.indexOf(value)];
  const [advice, remedy] = advise(slowest, longDelay, k);
  const outcome =
    value === Infinity
      ? "might never raise an alarm"
      : `would take about ${Number(value.toPrecision(2))} rows to raise an alarm`;
  const message = `this monitor is nearly blind: ${describeChange(slowest)} from now on ${outcome}; ${advice}`;
  return { kind: "low-power", value, message, remedy };
}
