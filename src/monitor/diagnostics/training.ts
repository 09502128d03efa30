import { normalise } from "../../model/moments.ts";
import type { Check, Diagnostic, Evidence } from "./diagnostic.ts";
import { checkAutocorrelation, checkVolatility } from "./memory.ts";
import { checkSeason } from "./season.ts";
import { checkStability } from "./stability.ts";
import { checkKurtosis, checkRareValues } from "./tails.ts";

/** Each row gives at most one diagnostic. Its more telling check comes first. */
const CHECKS: Check[][] = [
  [checkSeason, checkAutocorrelation],
  [checkRareValues, checkKurtosis],
  [checkVolatility],
  [checkStability],
];

/** Fewer rows show nothing reliably. */
const MIN_ROWS = 10;

export function diagnoseTraining(given: Evidence): Diagnostic[] {
  const sums = given.sums
    .filter(({ z }) => z.length >= MIN_ROWS)
    .map((sum) => ({ ...sum, z: normalise(sum.z) }));
  if (sums.length === 0) return [];
  const evidence = { ...given, sums, residuals: normalise(given.residuals) };
  return CHECKS.flatMap(
    (checks) => checks.reduce<Diagnostic | null>((found, check) => found ?? check(evidence), null) ?? [],
  );
}
