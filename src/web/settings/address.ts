import type { Settings } from "./fields.ts";

const FIRST_VIEW = "critical";

/** Its values may hold commas, so they are kept one a line. */
const REPEATED_BY_LINE = "where";

/** What the query string says. */
export interface Address {
  view: string;
  settings: Settings;
  /** Start as soon as the page has loaded. */
  run: boolean;
}

export function parseAddress(search: string): Address {
  const parameters = new URLSearchParams(search);
  // A repeated list adds up, as on the command line. Anything else that is repeated then fails to parse.
  const settings = new Map(
    [...parameters.keys()].map((name) => [
      name,
      parameters.getAll(name).join(name === REPEATED_BY_LINE ? "\n" : ","),
    ]),
  );
  const view = settings.get("view") ?? FIRST_VIEW;
  settings.delete("view");
  return { view, run: settings.delete("run"), settings };
}

export function formatAddress({ view, settings, run }: Address): string {
  const parameters = new URLSearchParams([
    ...(view === FIRST_VIEW ? [] : [["view", view]]),
    ...settings,
    ...(run ? [["run", ""]] : []),
  ]);
  // Lists and switches read better without the escapes and the empty values.
  return `?${String(parameters)
    .replaceAll("%2C", ",")
    .replace(/=(?=&|$)/g, "")}`;
}
