// The largest value among the windows that a multiscale schedule leaves out. High values come in small
// clumps of overlapping windows, and the number of clumps above x is nearly Poisson. If Λ(x) is its mean,
// the largest value stays below x with the chance exp(−Λ(x)).
import { MAX_BLOCKS, MIN_BLOCKS, windowWeight } from "../../model/multiscale.ts";
import type { ScoreTransform } from "../../random/knots.ts";
import { normalTail } from "../../random/normal.ts";
import type { MultiscaleSchedule, Stretch } from "./multiscale-schedule.ts";

/** The windows of one length that end in one stretch. */
interface Windows {
  count: number;
  /** The standard deviations by which a window's sum is off where its value is 1. */
  height: number;
  /** The standard deviation by which its standardised sum moves if its start, or its end, moves by a block. */
  moves: [number, number];
}

/** Λ is worked out from this value down, at squares this factor apart. Between them log Λ is linear in x². */
const HIGHEST = 6;
const SPACING = 0.85;

/** Beyond the generator's lowest normal, where Λ is 25. */
const MOST_CLUMPS = 30;

/**
 * The formula is a limit for high values. At ours it counts a tenth too many, but for the windows of 1 to 3 rows,
 * which hardly clump. `npm run bench -- multiscale` measures what bias is left.
 */
const CLUMP_FACTOR = 0.9;

/** Windows that would add less than about this fraction to Λ are passed over. */
const NEGLIGIBLE = 1e-3;

function listWindows({ from, to, block: drawn }: Stretch, train: number): Windows[] {
  const all: Windows[] = [];
  for (let block = 1; block < drawn && block <= to; block *= 2) {
    for (let blocks = block === 1 ? 1 : MIN_BLOCKS; blocks <= MAX_BLOCKS; blocks++) {
      const length = blocks * block;
      const after = Math.max(from, length - 1);
      const count = Math.floor(to / block) - Math.floor(after / block);
      if (count <= 0) continue;
      // A window's chance falls about as 1/n², whose mean over a stretch is its value at the geometric mean.
      const rows = Math.sqrt((train + after + 1) * (train + to));
      const before = 1 - length / rows;
      const height = windowWeight(length, rows, train) / Math.sqrt(length * before);
      all.push({
        count: blocks < MIN_BLOCKS ? count : CLUMP_FACTOR * count,
        height,
        moves: [Math.sqrt(1 / before / blocks), Math.sqrt(before / blocks)],
      });
    }
  }
  return all;
}

const density = (z: number): number => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

/**
 * Among high windows, the fraction that no move of one end makes higher: ½ s² ν(s), where s is the height over
 * the root of the blocks (Siegmund, 1988), with the ν of Siegmund and Yakir (2007).
 */
function bestEnd(s: number): number {
  const below = 1 - normalTail(s / 2);
  return (s * (below - 0.5)) / ((s / 2) * below + density(s / 2));
}

/** Λ(x), for one direction. Each clump is counted by its highest window. */
function meanClumps(windows: Windows[], x: number): number {
  let total = 0;
  for (const { count, height, moves } of windows) {
    const z = x * height;
    if (count * density(z) > NEGLIGIBLE * total)
      total += count * normalTail(z) * bestEnd(z * moves[0]) * bestEnd(z * moves[1]);
  }
  return total;
}

/** The largest omitted value in one direction, as a function of a normal score. It is 0 if none is left out. */
export function omittedPeak({ drawn, rest }: MultiscaleSchedule, train: number): ScoreTransform {
  const windows = [...drawn, ...rest].flatMap((stretch) => listWindows(stretch, train));
  const knots: { square: number; logClumps: number }[] = [];
  for (let square = HIGHEST ** 2, last = 0; last < MOST_CLUMPS; square *= SPACING) {
    const clumps = meanClumps(windows, Math.sqrt(square));
    // The formula holds for high values. Far lower than any that matters, it turns and falls.
    if (clumps <= last) break;
    knots.push({ square, logClumps: Math.log(clumps) });
    last = clumps;
  }
  return (score) => {
    // exp(−Λ) = Φ(score).
    const wanted = Math.log(score > 0 ? -Math.log1p(-normalTail(score)) : -Math.log(normalTail(-score)));
    const next = knots.findIndex(({ logClumps }, index) => index > 0 && logClumps >= wanted);
    if (next < 0) return 0;
    const [high, low] = [knots[next - 1], knots[next]];
    const fraction = (wanted - high.logClumps) / (low.logClumps - high.logClumps);
    return Math.sqrt(high.square + fraction * (low.square - high.square));
  };
}
