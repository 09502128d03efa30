import { fitForTerms, TERM_OPTIONS } from "../../analysis/contract/term-options.ts";
import { DETECTORS } from "../../model/detectors.ts";
import { VARIANCES } from "../../monitor/scale.ts";
import {
  checkDesign,
  defaultCritical,
  FITS,
  isRobust,
  MONITOR_DEFAULTS,
  ROBUST_DEFAULTS,
} from "../../monitor/settings.ts";
import { type Settings, splitList } from "../settings/fields.ts";

/** What the core takes for the options that other options move, as the form stands. */
export function movingDefaults(settings: Settings): Record<"fit" | "clip" | "variance" | "critical", string> {
  const detectors = DETECTORS.filter((name) => splitList(settings.get("detector") ?? "").includes(name));
  const robust = isRobust(settings.has("robust") || undefined, detectors);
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
  return { fit, variance, critical, clip: (robust ? ROBUST_DEFAULTS : MONITOR_DEFAULTS).clip };
}
