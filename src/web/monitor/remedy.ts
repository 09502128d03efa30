import type { Remedy } from "../../monitor/diagnostics/diagnostic.ts";
import { ROBUST_DEFAULTS } from "../../monitor/settings.ts";
import { flagOf } from "../../report/flags.ts";
import { changed, type Settings } from "../settings/fields.ts";

/** An option given beside `robust` wins over it, and so would undo the remedy. */
const OVERRIDING_ROBUST = Object.fromEntries(
  [...Object.keys(ROBUST_DEFAULTS), "lags"].map((option) => [option, null]),
);

/** An option that is null or false is taken away. */
export function withOptions(settings: Settings, options: object): Settings {
  const changes = Object.entries(options).map(([option, value]) => [
    flagOf(option).slice("--".length),
    (value ?? false) === false ? undefined : value === true ? "" : String(value),
  ]);
  return changed(settings, Object.fromEntries(changes));
}

export function withRemedy(settings: Settings, remedy: Remedy): Settings {
  return withOptions(settings, remedy.robust ? { ...OVERRIDING_ROBUST, ...remedy } : remedy);
}
