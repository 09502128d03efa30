// A clipped monitor takes a few rows to tell a change from outliers. "No alarm" must not hide that it is waiting.
import { type Direction, SIGNS } from "../model/cumulative-sum.ts";
import { DETECTOR_DEFINITIONS } from "../model/detectors.ts";
import { RESIDUAL_KINDS } from "../model/residuals.ts";
import type { Channel } from "./channel.ts";
import { type Diagnostic, figure } from "./diagnostics/diagnostic.ts";
import { type Tail, tailsOf } from "./hulls.ts";

/** Several clipped rows are far if they lie this many standard deviations out on average. One alone must be gross. */
const FAR = 4;

/** The latest rows that lie far out in this direction, and the total of their scores. */
function findFarRows(channel: Channel, direction: Direction): Pick<Tail, "rows" | "scores"> | undefined {
  const { limit, centre, deviation, gross, hulls } = channel;
  if (limit === null) return undefined;
  const sign = SIGNS[direction];
  const areClipped = ({ rows, sum }: Tail): boolean => sign * (centre + sum / rows) > (1 - 1e-6) * limit;
  const tail = tailsOf(hulls[direction]).find(areClipped);
  if (gross && sign * gross.run > 0 && sign * gross.run + 1 >= (tail?.rows ?? 0))
    return { rows: sign * gross.run, scores: gross.total };
  return tail && tail.rows > 1 && sign * tail.scores > FAR * deviation * tail.rows ? tail : undefined;
}

export function diagnoseFarRows(channels: Channel[]): Diagnostic | null {
  const channel = channels.find(({ residuals }) => RESIDUAL_KINDS[residuals].subject === "level");
  if (!channel) return null;
  for (const direction of channel.detectors.flatMap(
    (each) => DETECTOR_DEFINITIONS[each.detector].directions,
  )) {
    const far = findFarRows(channel, direction);
    if (!far) continue;
    const value = far.scores / far.rows / channel.deviation;
    const rows = far.rows === 1 ? "the latest row lies" : `the latest ${far.rows} rows lie`;
    const where = `about ${figure(Math.abs(value))} standard deviations ${direction === "up" ? "above" : "below"} the model`;
    const message = `${rows} ${where}; this monitor allows for outliers, so it raises an alarm only if more such rows follow`;
    return { kind: "far-rows", value, message, remedy: null };
  }
  return null;
}
