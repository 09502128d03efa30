// Sums of few large values, which are far from normal at any training length that people have.
import { laggedProduct } from "../../model/moments.ts";
import type { MonitorSettings } from "../settings.ts";
import { type Check, type Diagnostic, figure } from "./diagnostic.ts";

/** Below this, squared residuals keep their rate, however sure the excess over 3. */
const MIN_KURTOSIS = 3.5;

/** With fewer rows off the commonest value than this, their number sets the scale, and is itself too noisy. */
const MIN_RARE_VALUES = 20;
const RARE_FRACTION = 0.2;

function kurtosis(z: Float64Array): number {
  const squares = z.map((value) => value * value);
  return (z.length * laggedProduct(squares, 0)) / laggedProduct(z, 0) ** 2;
}

/** The robust monitor of the spread, in place of the squares. */
export function spreadRemedy({ residuals }: MonitorSettings): Diagnostic["remedy"] {
  return {
    robust: true,
    residuals: [...new Set(residuals.map((kind) => (kind === "squared" ? "absolute" : kind)))],
  };
}

export const checkKurtosis: Check = ({ settings, residuals }) => {
  if (!settings.residuals.includes("squared")) return null;
  const value = kurtosis(residuals);
  // A normal sample's kurtosis has the standard error √(24/n), and is skewed: three of them leave about 1 %.
  if (value < Math.max(3 + 3 * Math.sqrt(24 / residuals.length), MIN_KURTOSIS)) return null;
  return {
    kind: "heavy-tails",
    value,
    message: `the training residuals have heavy tails (kurtosis ${figure(value)}, where a normal has 3), so false alarms from their squares are more likely than asked for; 'robust' with 'residuals: absolute' allows for that`,
    remedy: spreadRemedy(settings),
  };
};

/** Counts that are mostly 0, and their like. */
export const checkRareValues: Check = ({ y, residuals }) => {
  // Boyer and Moore's vote finds the value that most rows have, if there is one, without sorting.
  let [commonest, lead] = [0, 0];
  for (let row = 0; row < y.length; row++) {
    if (lead === 0) commonest = y[row];
    lead += y[row] === commonest ? 1 : -1;
  }
  let others = 0;
  for (let row = 0; row < y.length; row++) if (y[row] !== commonest) others++;
  if (others >= Math.min(MIN_RARE_VALUES, RARE_FRACTION * y.length)) return null;
  return {
    kind: "heavy-tails",
    value: kurtosis(residuals),
    message: `all but ${others} of the ${y.length} training values are ${commonest}, so the scale rests on few rows and false alarms may be more likely than asked for; train on more rows, or add the rows up over longer periods`,
    remedy: null,
  };
};
