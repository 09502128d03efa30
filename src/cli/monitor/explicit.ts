import { flagOf } from "../../report/flags.ts";
import { commandLine } from "../../slurm/scripts.ts";

/** These say where the result goes, or leave something to be chosen. */
const LEFT_OUT = ["auto", "format", "long", "plot", "trace", "state", "append", "holdBack", "failOnAlarm"];

function wordsOf(option: string, value: unknown): string[] {
  const flag = flagOf(option);
  if (value === true) return [flag];
  // A value of `where` may hold a comma, so the flag is repeated.
  const values = option === "where" ? (value as string[]) : [String(value)];
  // A value that starts with a minus sign would be taken for the next flag.
  return values.flatMap((text) => (/^-./.test(text) ? [`${flag}=${text}`] : [flag, text]));
}

/** The command line that names each of these options, quoted for a POSIX shell. */
export function explicitCommand(file: string, options: object): string {
  const flags = Object.entries(options).filter(
    ([option, value]) => value !== undefined && !LEFT_OUT.includes(option),
  );
  return commandLine([
    "page-cusum",
    "monitor",
    file,
    ...flags.flatMap(([option, value]) => wordsOf(option, value)),
  ]);
}
