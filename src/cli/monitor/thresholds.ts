import { Memo } from "../../engine/backends/memo.ts";
import { nodePlatform } from "../../node/platform.ts";
import {
  type NullDesign,
  type NullDistribution,
  simulateNullDistribution,
} from "../../thresholds/null-distribution.ts";
import { withProgress } from "../progress.ts";

/** A process that runs many commands simulates each design once. */
const kept = new Memo<NullDistribution>();

export function thresholdsFor(design: NullDesign, signal: AbortSignal): Promise<NullDistribution> {
  return kept.get(JSON.stringify(design), () =>
    withProgress((controls) => simulateNullDistribution(nodePlatform, design, { ...controls, signal })),
  );
}
