import { pathsDone } from "../../engine/runs/run.ts";
import { simulate } from "../../engine/runs/simulate.ts";
import { minPathsFor } from "../../thresholds/quantiles.ts";
import { type CriticalOptions, criticalRun } from "../../thresholds/requests.ts";
import { type CriticalCell, criticalResult, type SimulationResult } from "../../thresholds/results.ts";
import { browserPlatform } from "../platform.ts";
import { forwardControls, type Listener } from "./listener.ts";

export type CriticalResult = SimulationResult<CriticalCell>;

/** Slow enough for the eye to follow. */
const MIN_PAUSE_MILLISECONDS = 200;

/** Reading the histograms holds up the next batch, so the pause is at least this many readings long. */
const PAUSE_PER_READING = 20;

/** `criticalValues`, with estimates along the way. */
export function liveCriticalValues(
  options: CriticalOptions,
  listen: Listener<CriticalResult>,
): Promise<CriticalResult> {
  const run = criticalRun(options);
  const minPaths = Math.max(...run.task.alphas.map(minPathsFor));
  let due = 0;

  function onChange(): void {
    const began = performance.now();
    if (began < due || pathsDone(run) < minPaths) return;
    try {
      listen({ interim: criticalResult(run) });
    } catch {
      // An early quantile may lie beyond the histogram. If the final one does, the run says so.
    }
    due = began + Math.max(MIN_PAUSE_MILLISECONDS, PAUSE_PER_READING * (performance.now() - began));
  }

  return simulate(browserPlatform, run, criticalResult, { ...options, ...forwardControls(listen), onChange });
}
