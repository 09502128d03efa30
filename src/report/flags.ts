// The core names an option as 'horizonRatio', or with a value as 'missing: drop'. The command and
// the page show the same message with flags.

/** Text in double quotes is the user's own; it is matched only to be passed over. */
const OPTION_OR_QUOTATION = /"[^"]*"|(?<![\p{L}\d'/\\.])'([a-z][A-Za-z]*)(?:: ([^']+))?'(?![\p{L}\d]|\.\w)/gu;

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** Words one mention of an option, with the value that the message gives it, if any. */
export type Spelling = (option: string, value: string | undefined) => string;

export const asFlag: Spelling = (option, value) => {
  if (value === undefined) return flagOf(option);
  // A value that starts with a minus sign would be taken for the next flag.
  return `${flagOf(option)}${value.startsWith("-") ? "=" : " "}${value}`;
};

let spelling = asFlag;

/** For a process that answers R or Python, whose users give no flags. */
export function spellOptions(next: Spelling): void {
  spelling = next;
}

/** A message of the core, with each option spelled as its flag. */
export function withFlags(message: string): string {
  return message.replace(OPTION_OR_QUOTATION, (match, option?: string, value?: string) =>
    option === undefined ? match : spelling(option, value),
  );
}
