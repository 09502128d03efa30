// The core names an option as 'horizonRatio', or with a value as 'missing: drop'. The command and
// the page show the same message with flags.
import { commandLine } from "../slurm/scripts.ts";

/** Text in double quotes is the user's own; it is matched only to be passed over. */
const OPTION_OR_QUOTATION = /"[^"]*"|(?<![\p{L}\d'/\\.])'([a-z][A-Za-z]*)(?:: ([^']+))?'(?![\p{L}\d]|\.\w)/gu;

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** Words one mention of an option, with the value that the message gives it, if any. */
export type Spelling = (option: string, value: string | undefined) => string;

function flagWords(option: string, value: string | undefined): string[] {
  if (value === undefined) return [flagOf(option)];
  // A value that starts with a minus sign would be taken for the next flag.
  return /^-./.test(value) ? [`${flagOf(option)}=${value}`] : [flagOf(option), value];
}

export const asFlag: Spelling = (option, value) => flagWords(option, value).join(" ");

/** An option with its value as text. A switch has none. */
export type Flag = [option: string, value?: string];

/** The command with these first words and flags, quoted for a POSIX shell. */
export function formatCommand(start: string[], flags: Flag[]): string {
  return commandLine([
    "page-cusum",
    ...start,
    ...flags.flatMap(([option, value]) => flagWords(option, value)),
  ]);
}

let spelling = asFlag;

/** For a process that answers R or Python, whose users give no flags. */
export function spellOptions(next: Spelling): void {
  spelling = next;
}

/** The options that a message of the core names, and where in it. */
export function namedOptions(message: string): { option: string; index: number }[] {
  return [...message.matchAll(OPTION_OR_QUOTATION)].flatMap(({ 1: option, index }) =>
    option === undefined ? [] : [{ option, index }],
  );
}

/** A message of the core, with each option spelled as its flag. */
export function withFlags(message: string): string {
  return message.replace(OPTION_OR_QUOTATION, (match, option?: string, value?: string) =>
    option === undefined ? match : spelling(option, value),
  );
}
