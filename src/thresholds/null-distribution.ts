import { InputError } from "../base/errors.ts";
import type { Platform } from "../engine/backends/platform.ts";
import type { Controls } from "../engine/runs/options.ts";
import type { Statistic } from "../model/design.ts";
import type { Detector } from "../model/detectors.ts";
import type { Residuals } from "../model/residuals.ts";
import type { Estimate, PValueEstimate } from "./distribution.ts";
import { checkRates } from "./null-effort.ts";
import {
  calibrationLaws,
  functionalLaws,
  type Law,
  type Laws,
  multiscaleLaws,
  type Simulator,
  simulator,
} from "./null-laws.ts";
import { isMultiscaleDetector, type NullDesign, type NullModel } from "./null-model.ts";

export type { NullDesign };

/** The distribution of a monitor's statistics while nothing changes. `gamma` defaults to the design's first. */
export interface NullDistribution {
  /** The c of Fremdt's eq. (7) for which eq. (3) holds. */
  critical(detector: Detector, residuals: Residuals, alpha: number, gamma?: number): number;
  /** The Monte Carlo error of `critical`. */
  standardError(detector: Detector, residuals: Residuals, alpha: number, gamma?: number): number;
  pValue(detector: Detector, residuals: Residuals, statistic: number, gamma?: number): PValueEstimate;
}

export async function simulateNullDistribution(
  platform: Platform,
  design: NullDesign,
  controls: Controls & { threads?: number } = {},
): Promise<NullDistribution> {
  controls.signal?.throwIfAborted();
  checkRates(design);
  const simulate = simulator(platform, controls);
  const detectorsOf = (multiscale: boolean): NullDesign => ({
    ...design,
    detectors: design.detectors.filter((detector) => isMultiscaleDetector(detector) === multiscale),
  });
  const laws = await simulateLaws(simulate, design.models, detectorsOf(false));
  const multiscale = await simulateLaws(simulate, design.multiscale ?? {}, detectorsOf(true));

  function lawOf(statistic: Statistic): Law {
    const own = (isMultiscaleDetector(statistic.detector) ? multiscale : laws).get(statistic.residuals);
    if (own && design.detectors.includes(statistic.detector)) return own(statistic);
    throw new InputError(
      `these thresholds were not simulated for ${statistic.detector} on ${statistic.residuals} residuals`,
    );
  }

  // A panel asks for the same few thresholds once for each of its series.
  const thresholds = new Map<string, Estimate>();
  function threshold(
    detector: Detector,
    residuals: Residuals,
    alpha: number,
    gamma = design.gammas[0],
  ): Estimate {
    const key = `${detector} ${residuals} ${alpha} ${gamma}`;
    const found = thresholds.get(key) ?? readThreshold(lawOf({ detector, residuals, gamma }), alpha);
    thresholds.set(key, found);
    return found;
  }

  return {
    critical: (...cell) => threshold(...cell).value,
    standardError: (...cell) => threshold(...cell).standardError,
    pValue: (detector, residuals, statistic, gamma = design.gammas[0]) =>
      lawOf({ detector, residuals, gamma }).pValue(statistic),
  };
}

/** Kinds of residual that have the same model share its simulation. */
async function simulateLaws(
  simulate: Simulator,
  byKind: NullDesign["models"],
  design: NullDesign,
): Promise<Map<Residuals, Laws>> {
  const models = Object.entries(byKind) as [Residuals, NullModel][];
  const laws = new Map<Residuals, Laws>();
  for (const [residuals, model] of models) {
    if (laws.has(residuals)) continue;
    const alike = models
      .filter(([, other]) => JSON.stringify(other) === JSON.stringify(model))
      .map(([kind]) => kind);
    const found = await (model.kind === "calibration"
      ? calibrationLaws(simulate, model, design, alike)
      : model.kind === "functionals"
        ? functionalLaws(simulate, model, design)
        : multiscaleLaws(simulate, model, design));
    for (const kind of alike) laws.set(kind, found);
  }
  return laws;
}

function readThreshold(law: Law, alpha: number): Estimate {
  const { value, standardError, interval } = law.quantile(alpha);
  if (!(value > 0))
    throw new InputError(`'alpha' ${alpha} is too large: even a threshold of 0 raises fewer alarms`);
  // Rounding hides last-digit differences between engines, which would set shards at odds.
  return {
    value: Number(value.toPrecision(7)),
    standardError: Number(standardError.toPrecision(2)),
    interval,
  };
}
