import { type Flag, formatCommand } from "../../report/flags.ts";

/** These say where the result goes, or leave something to be chosen. */
const LEFT_OUT = ["auto", "format", "long", "plot", "trace", "state", "append", "holdBack", "failOnAlarm"];

/** The command line that names each of these options. */
export function explicitCommand(file: string, options: object): string {
  const flags = Object.entries(options).flatMap(([option, value]): Flag[] => {
    if (value === undefined || LEFT_OUT.includes(option)) return [];
    if (value === true) return [[option]];
    // A value of `where` may hold a comma, so the flag is repeated.
    return (option === "where" ? (value as string[]) : [String(value)]).map((text) => [option, text]);
  });
  return formatCommand(["monitor", file], flags);
}
