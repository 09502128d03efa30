import { fitForTerms, TERM_OPTIONS } from "../../analysis/contract/term-options.ts";
import { VARIANCES } from "../../monitor/scale.ts";
import {
  checkDesign,
  defaultCritical,
  FITS,
  MONITOR_DEFAULTS,
  ROBUST_DEFAULTS,
} from "../../monitor/settings.ts";
import type { Settings } from "../settings/fields.ts";

/** What the core takes for the options that `robust`, the terms and `lags` move, as the form stands. */
export function movingDefaults(settings: Settings): Record<"fit" | "clip" | "variance" | "critical", string> {
  const robust = settings.has("robust");
  const terms = Object.fromEntries(TERM_OPTIONS.map((option) => [option, settings.has(option)]));
  // Only the presence of an option counts here, so a value that is half typed cannot throw.
  const { fit, variance } = checkDesign({
    robust,
    fit: fitForTerms(terms),
    lags: settings.has("lags") ? 0 : null,
  });
  const critical = defaultCritical({
    fit: FITS.find((name) => name === settings.get("fit")) ?? fit,
    variance: VARIANCES.find((name) => name === settings.get("variance")) ?? variance,
  });
  return { fit, variance, critical, clip: (robust ? ROBUST_DEFAULTS : MONITOR_DEFAULTS).clip };
}
