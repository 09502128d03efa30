import type { Remedy } from "../../monitor/diagnostics/diagnostic.ts";
import { ROBUST_DEFAULTS } from "../../monitor/settings.ts";
import { flagOf } from "../../report/flags.ts";
import { changed, type Settings } from "../settings/fields.ts";

/** An option given beside `robust` wins over it, and so would undo the remedy. */
const OVERRIDING_ROBUST = Object.fromEntries(
  [...Object.keys(ROBUST_DEFAULTS), "lags"].map((option) => [option, null]),
);

/** Each flag with its text, which is undefined where the flag is taken away. */
function flagTexts(options: object): [flag: string, text: string | undefined][] {
  return Object.entries(options).map(([option, value]) => {
    if (value === null || value === undefined || value === false) return [flagOf(option), undefined];
    return [flagOf(option), value === true ? "" : String(value)];
  });
}

export function withOptions(settings: Settings, options: object): Settings {
  const changes = flagTexts(options).map(([flag, text]) => [flag.slice("--".length), text]);
  return changed(settings, Object.fromEntries(changes));
}

export function withRemedy(settings: Settings, remedy: Remedy): Settings {
  return withOptions(settings, remedy.robust ? { ...OVERRIDING_ROBUST, ...remedy } : remedy);
}

export function describeRemedy(remedy: Remedy): string {
  const given = flagTexts(remedy).flatMap(([flag, text]) =>
    text === undefined ? [] : [`${flag} ${text}`.trim()],
  );
  return `Run again with ${given.join(" ")}`;
}
