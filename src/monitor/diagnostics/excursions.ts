// Rows that lay far from the model and raised no alarm: a change that ended too soon, or one that a recursive
// fit has learnt. They are found by Page's (1954) sum, taken over the residuals' distances from 0.
import { SIGNS } from "../../model/cumulative-sum.ts";
import { DETECTOR_DEFINITIONS } from "../../model/detectors.ts";
import type { Channel } from "../channel.ts";
import type { Scorer } from "../scores.ts";
import { type Diagnostic, figure } from "./diagnostic.ts";

interface Excursion {
  /** Its last monitored row, and its length. */
  last: number;
  rows: number;
  /** Page's sum. */
  evidence: number;
  /** Of its residuals and of their sizes, in standard deviations. */
  total: number;
  sizes: number;
}

export interface Excursions {
  /** The standard deviation of the training residuals. */
  deviation: number;
  /** The sign of the only direction that the detectors look in, or 0. */
  side: number;
  /** The one that ends at the latest row, and the one with the most evidence so far. */
  open: Excursion;
  worst: Excursion;
  /** The largest residual so far, in standard deviations. */
  peak: { size: number; row: number };
}

/** A row adds its distance beyond `usual` standard deviations, but only up to `most`, so that outliers are no excursion. */
const DISTANCE = { usual: 2.5, most: 6 };

/** Six rows at the full distance, if they are independent. */
const MIN_EVIDENCE = 20;

const noExcursion = (): Excursion => ({ last: 0, rows: 0, evidence: 0, total: 0, sizes: 0 });

export function startExcursions(channels: Channel[]): Excursions | undefined {
  const channel = channels.find(({ residuals }) => residuals === "plain");
  if (!channel) return undefined;
  const [first, second] = new Set(
    channel.detectors.flatMap(({ detector }) => DETECTOR_DEFINITIONS[detector].directions),
  );
  const [open, worst] = [noExcursion(), noExcursion()];
  return {
    deviation: channel.deviation,
    side: second ? 0 : SIGNS[first],
    open,
    worst,
    peak: { size: 0, row: 0 },
  };
}

/** Takes in the residual of monitored row k. */
export function followExcursions(
  { deviation, side, open, worst, peak }: Excursions,
  k: number,
  level: number,
): void {
  const sds = level / deviation;
  const size = Math.abs(sds);
  if (size < DISTANCE.usual && open.evidence === 0) return;
  if (size > Math.abs(peak.size)) Object.assign(peak, { size: sds, row: k });
  if (open.evidence === 0) open.rows = open.total = open.sizes = 0;
  open.evidence = Math.max(
    open.evidence + Math.min(side * sds < 0 ? 0 : size, DISTANCE.most) - DISTANCE.usual,
    0,
  );
  open.last = k;
  open.rows++;
  open.total += sds;
  open.sizes += size;
  if (open.evidence > worst.evidence) Object.assign(worst, open);
}

export function diagnoseExcursion({
  excursions,
  net,
  persistence,
}: Pick<Scorer, "net" | "persistence"> & { excursions?: Excursions }): Diagnostic | null {
  if (!excursions) return null;
  const { last, rows, evidence, total, sizes } = excursions.worst;
  // Autocorrelated rows stay far out for about 1/(1 − φ) times as long by chance.
  if (evidence * Math.min(net?.shown ?? 1 - persistence, 1) <= MIN_EVIDENCE) return null;
  const value = sizes / rows;
  const where = Math.abs(total) < 0.9 * sizes ? "from" : total > 0 ? "above" : "below";
  const message = `monitored rows ${last - rows + 1} to ${last} lie about ${figure(value)} standard deviations ${where} the model, and raised no alarm; this monitor can miss a change that ends soon, or one that its fit learns`;
  return { kind: "excursion", value, message, remedy: null };
}
