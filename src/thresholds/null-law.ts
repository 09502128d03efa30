import type { Platform } from "../backends/platform.ts";
import { type Detector, FUNCTIONAL_OF, type Residuals } from "../monitoring/detectors.ts";
import type { Controls } from "../runs/options.ts";
import { type CriticalTask, startRun } from "../runs/run.ts";
import { simulate } from "../runs/simulate.ts";
import type { FunctionalJob } from "../simulation/job.ts";
import { leastPathsFor, upperQuantile, upperTail } from "../simulation/quantiles.ts";
import { PAPER_GRID } from "../simulation/setting.ts";
import { lawsOf } from "./results.ts";

export interface NullLaw {
  critical(detector: Detector, residuals: Residuals, alpha: number): number;
  pValue(
    detector: Detector,
    residuals: Residuals,
    statistic: number,
  ): { value: number; bound: "below" | "above" | null };
}

export interface NullDesign {
  critical: "asymptotic" | "calibrated";
  detectors: readonly Detector[];
  residuals: readonly Residuals[];
  gamma: number;
  alpha: number;
  train: number;
  horizon: number | null;
  parameters: number;
  lags: number | null;
}

export async function nullLaw(
  platform: Platform,
  request: NullDesign,
  controls: Controls = {},
): Promise<NullLaw> {
  const { detectors, gamma, alpha, train, horizon } = request;
  const job: FunctionalJob = {
    kind: "functionals",
    seed: 1,
    method: "bridge",
    resolution: "standard",
    setting: { kind: "grid", grid: PAPER_GRID, horizonRatio: horizon === null ? null : horizon / train },
    functionals: [...new Set(detectors.map((detector) => FUNCTIONAL_OF[detector]))],
    gammas: [gamma],
  };
  const run = startRun<CriticalTask>(
    { command: "critical", job, alphas: [alpha] },
    Math.max(1e6, leastPathsFor(alpha)),
  );
  await simulate(platform, run, () => ({ cells: [] }), { ...controls, backend: "cpu" });
  const laws = lawsOf(run);
  const lawOf = (detector: Detector) => laws[job.functionals.indexOf(FUNCTIONAL_OF[detector])].law;
  return {
    critical: (detector, _, level) => upperQuantile(lawOf(detector), level).value,
    pValue: (detector, _, statistic) => upperTail(lawOf(detector), statistic),
  };
}
