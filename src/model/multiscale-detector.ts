// The multiscale detector, a row at a time. `multiscale.ts` defines it.
//
// Its memory holds the shortest window that counts, and then a tier for each block length 2ʲ ≤ k. A tier
// is the largest rise and the largest fall among its own windows and all longer ones, each as it stood
// when its last block ended, and a ring with Q at the ends of its last eight blocks.
import type { CumulativeSum, Direction } from "./cumulative-sum.ts";
import type { DetectorDefinition, Memory } from "./detector.ts";
import { MAX_BLOCKS, MIN_BLOCKS, type MultiscaleFunctional, windowWeight } from "./multiscale.ts";

const [SHORTEST, FIRST_TIER] = [0, 1];
const [RISE, FALL, RING] = [0, 1, 2];
const TIER = RING + MAX_BLOCKS + 1;

const HALF_LOGS = Float64Array.from({ length: MAX_BLOCKS + 1 }, (_, blocks) => Math.log(blocks) / 2);

/** To rounding. `Math.max` branches, and a processor cannot guess which window is larger. */
const maximum = (one: number, other: number): number => (one + other + Math.abs(one - other)) / 2;

function update({ sum }: CumulativeSum, train: number, k: number, memory: Memory): void {
  // A block ends in each tier up to the highest power of two in k: in two tiers, on average.
  let top = 0;
  let size = 1;
  for (let rest = k; (rest & 1) === 0; rest /= 2, size *= 2) top++;
  if (size === k) for (let i = 0; i < TIER; i++) memory.push(0);

  const rows = train + k;
  // `windowWeight`, with the logarithms that all windows share taken as one.
  const shared = 1 + 0.25 * Math.log((rows * rows * rows) / train);
  const longer = FIRST_TIER + (top + 1) * TIER;
  let rise = longer < memory.length ? memory[longer + RISE] : 0;
  let fall = longer < memory.length ? memory[longer + FALL] : 0;
  for (let tier = top; tier >= 0; tier--, size /= 2) {
    const at = FIRST_TIER + tier * TIER;
    const ended = k / size;
    const allowance = shared - (tier * Math.LN2) / 2;
    memory[at + RING + (ended & MAX_BLOCKS)] = sum;
    for (let blocks = tier === 0 ? 1 : MIN_BLOCKS; blocks <= MAX_BLOCKS && blocks <= ended; blocks++) {
      const length = blocks * size;
      if (length < memory[SHORTEST]) continue;
      const share = 1 - length / rows;
      const contrast = sum * share - memory[at + RING + ((ended - blocks) & MAX_BLOCKS)];
      const ratio = contrast / Math.sqrt(length * share * (allowance - HALF_LOGS[blocks]));
      rise = maximum(rise, ratio);
      fall = maximum(fall, -ratio);
    }
    memory[at + RISE] = rise;
    memory[at + FALL] = fall;
  }
}

function multiscale(functional: MultiscaleFunctional, ...directions: Direction[]): DetectorDefinition {
  const [looksUp, looksDown] = [directions.includes("up"), directions.includes("down")];
  const larger = (rise: number, fall: number): number => Math.max(looksUp ? rise : 0, looksDown ? fall : 0);
  return {
    functional,
    directions,
    // Short windows feel heavy tails and autocorrelation at full strength.
    needsRobust: true,
    // The weights do the boundary's work.
    boundary: { at: () => 1 },
    memory: {
      start: ({ shortestWindow = 1 }) => [shortestWindow],
      update,
      length: (k) => FIRST_TIER + TIER * (k === 0 ? 0 : k.toString(2).length),
    },
    value: (_q, _train, k, memory) =>
      k === 0 ? 0 : larger(memory[FIRST_TIER + RISE], memory[FIRST_TIER + FALL]),
    direction: (_q, _train, _k, memory) =>
      looksUp && !(looksDown && memory[FIRST_TIER + FALL] > memory[FIRST_TIER + RISE]) ? "up" : "down",
    // The best window is the one that begins with the change.
    foresee({ sum }, train, k, memory, length, gain) {
      if (length < memory[SHORTEST]) return 0;
      const rows = train + k + length;
      const ratio = ((sum + gain) * (1 - length / rows) - sum) / windowWeight(length, rows, train);
      return larger(ratio, -ratio);
    },
  };
}

export const MULTISCALE_DEFINITIONS = {
  multiscale: multiscale("multiscale", "up", "down"),
  "multiscale-up": multiscale("multiscale-one-sided", "up"),
  "multiscale-down": multiscale("multiscale-one-sided", "down"),
};
