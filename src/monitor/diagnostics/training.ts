import { normalise } from "../../model/moments.ts";
import type { Check, Diagnostic, Evidence } from "./diagnostic.ts";
import { checkAutocorrelation, checkVolatility, checkWalkingLags } from "./memory.ts";
import { checkSeason, checkSmoothCycle } from "./season.ts";
import { checkEnds, checkStability, findMissingTrend } from "./stability.ts";
import { checkKurtosis, checkRareValues } from "./tails.ts";

/** Each row gives at most one diagnostic. Its more telling check comes first. */
const CHECKS: Check[][] = [
  [checkSmoothCycle, checkSeason, checkAutocorrelation, checkWalkingLags],
  [checkRareValues, checkKurtosis],
  [checkVolatility],
];

/** Fewer rows show nothing reliably. */
const MIN_ROWS = 10;

export function diagnoseTraining(given: Evidence): Diagnostic[] {
  const sums = given.sums
    .filter(({ z }) => z.length >= MIN_ROWS)
    .map((sum) => ({ ...sum, z: normalise(sum.z) }));
  if (sums.length === 0) return [];
  const evidence = { ...given, sums, residuals: normalise(given.residuals) };
  const trend = findMissingTrend(evidence);
  if (trend === null) return runChecks([...CHECKS, [checkEnds, checkStability]], evidence);
  // A trend passes for memory, a season and much else. So the other checks see what it leaves of the level.
  const { residuals, diagnostic } = trend;
  const levels = sums.filter((sum) => sum.residuals === "plain").map((sum) => ({ ...sum, z: residuals }));
  return [diagnostic, ...runChecks(CHECKS, { ...evidence, residuals, sums: levels })];
}

function runChecks(rows: Check[][], evidence: Evidence): Diagnostic[] {
  return rows.flatMap(
    (checks) => checks.reduce<Diagnostic | null>((found, check) => found ?? check(evidence), null) ?? [],
  );
}
