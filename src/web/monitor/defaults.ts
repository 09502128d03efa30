import { monitorOptions } from "../../analysis/auto/complete.ts";
import { fitForTerms, TERM_OPTIONS } from "../../analysis/contract/term-options.ts";
import { DETECTORS } from "../../model/detectors.ts";
import { RESIDUALS } from "../../model/residuals.ts";
import { VARIANCES } from "../../monitor/scale.ts";
import {
  checkDesign,
  defaultCritical,
  FITS,
  isRobust,
  MONITOR_DEFAULTS,
  ROBUST_DEFAULTS,
  SIMULATED,
} from "../../monitor/settings.ts";
import { type Settings, splitList } from "../settings/fields.ts";

export function isAuto(settings: Settings): boolean {
  return settings.has("auto") || !settings.has("train");
}

/** What the core takes for the options that other options move, as the form stands. */
export function movingDefaults(
  settings: Settings,
): Record<"detector" | "fit" | "clip" | "variance" | "critical", string> {
  const among = <Name extends string>(names: readonly Name[], option: string): Name[] =>
    names.filter((name) => splitList(settings.get(option) ?? "").includes(name));
  const given = {
    robust: settings.has("robust") || undefined,
    residuals: among(RESIDUALS, "residuals"),
    gamma: settings.has("gamma") ? 0 : undefined,
    boundary: settings.get("boundary"),
    critical: among(SIMULATED, "critical")[0],
  };
  const chosen = isAuto(settings) ? monitorOptions(given) : {};
  const detector = String(chosen.detector ?? MONITOR_DEFAULTS.detector);
  const robust = isRobust(given.robust ?? chosen.robust, among(DETECTORS, "detector"));
  const terms = Object.fromEntries(TERM_OPTIONS.map((option) => [option, settings.has(option)]));
  // Only the presence of an option counts here, so a value that is half typed cannot throw.
  const { fit, variance } = checkDesign({
    robust,
    fit: fitForTerms(terms),
    variance: settings.has("lags") ? "bartlett" : settings.has("cosines") ? "cosine" : undefined,
  });
  const critical = defaultCritical({
    fit: FITS.find((name) => name === settings.get("fit")) ?? fit,
    variance: VARIANCES.find((name) => name === settings.get("variance")) ?? variance,
  });
  return { detector, fit, variance, critical, clip: (robust ? ROBUST_DEFAULTS : MONITOR_DEFAULTS).clip };
}
