// Groups of a panel often differ a little in their training lengths. In its own unit, a functional's distribution
// changes slowly and smoothly with that length. So it is simulated on a fixed ladder of lengths, and mixed from the two
// rungs around each. A series thus has the same threshold in any panel as it has alone.
import type { Setting } from "../model/setting.ts";

export interface Rung {
  setting: Setting;
  share: number;
  /** Rungs next to each other have different seeds, so that their errors average out. */
  seed: number;
}

const RUNGS_PER_OCTAVE = 2;

/** Up to here, one more row matters. */
const MAX_EXACT_TRAIN = 16;

/** `setting` has σ known. */
export function rungsOf(setting: Setting): Rung[] {
  if (setting.kind === "sample" && setting.train > MAX_EXACT_TRAIN)
    return around(setting.train, Math.round, (train) => ({ ...setting, train }));
  if (setting.kind === "grid" && setting.horizonRatio !== null)
    return around(setting.horizonRatio, Number, (horizonRatio) => ({ ...setting, horizonRatio }));
  return [{ setting, share: 1, seed: 1 }];
}

/** From here on, open-ended multiscale thresholds of neighbouring rungs are within 0.003, which is their error. */
const MIN_FLAT_TRAIN = 256;

/** Where the ladder is that flat, the nearer rung serves alone. */
export function multiscaleRungs(setting: Setting): Rung[] {
  const rungs = rungsOf(setting);
  if (setting.kind !== "sample" || setting.horizon !== null || setting.train < MIN_FLAT_TRAIN) return rungs;
  return [{ ...rungs.reduce((one, other) => (other.share > one.share ? other : one)), share: 1 }];
}

function around(
  value: number,
  round: (value: number) => number,
  settingAt: (value: number) => Setting,
): Rung[] {
  const valueAt = (rung: number): number => round(2 ** (rung / RUNGS_PER_OCTAVE));
  let lower = Math.floor(RUNGS_PER_OCTAVE * Math.log2(value)) + 1;
  while (valueAt(lower) > value) lower--;
  const upperShare = Math.log(value / valueAt(lower)) / Math.log(valueAt(lower + 1) / valueAt(lower));
  return [1 - upperShare, upperShare]
    .map((share, step) => ({
      setting: settingAt(valueAt(lower + step)),
      share,
      seed: 1 + Math.abs((lower + step) % 2),
    }))
    .filter(({ share }) => share > 0);
}
