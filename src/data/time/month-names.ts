const ENGLISH = "january february march april may june july august september october november december".split(
  " ",
);
const LOCALES = ["de", "de-AT", "fr", "es", "it", "pt", "nl", "sv", "da", "nb", "tr", "ru"];

let foreign: Map<string, number> | undefined;

/** Each full name from its third letter on, and each abbreviation. What two months share, such as "jui", is 0. */
function foreignNames(): Map<string, number> {
  const names = new Map([["mrz", 3]]);
  for (const locale of LOCALES) {
    for (const style of [{ month: "long" }, { month: "short" }, { month: "long", day: "numeric" }] as const) {
      const format = new Intl.DateTimeFormat(locale, { ...style, timeZone: "UTC" });
      for (let month = 1; month <= 12; month++) {
        const part = format.formatToParts(Date.UTC(2000, month - 1)).find(({ type }) => type === "month");
        const name = part?.value.toLowerCase().replace(".", "") ?? "";
        for (let length = 3; length <= name.length; length++) {
          const start = name.slice(0, length);
          names.set(start, (names.get(start) ?? month) === month ? month : 0);
        }
      }
    }
  }
  return names;
}

/** The month from 1 to 12 that a number or a name stands for, or else 0. */
export function monthNumber(text: string, englishOnly: boolean): number {
  if (!Number.isNaN(Number(text))) return Number(text);
  const name = text.toLowerCase();
  const english = 1 + ENGLISH.findIndex((month) => month.startsWith(name));
  if (english > 0 || englishOnly) return english;
  foreign ??= foreignNames();
  return foreign.get(name) ?? 0;
}
