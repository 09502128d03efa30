// Messages for R and Python name arguments, as in `critical = "calibrated"`, where the command names flags.
import type { Option } from "commander";
import { asFlag, type Spelling } from "../../report/flags.ts";
import { WARNING_LABEL } from "../../report/monitor/warnings.ts";

interface Syntax {
  name(name: string): string;
  equals: string;
  yes: string;
  list(items: string[]): string;
}

const SYNTAX = {
  r: { name: (name) => name, equals: " = ", yes: "TRUE", list: (items) => `c(${items.join(", ")})` },
  python: {
    name: (name) => (name === "from" ? "from_" : name),
    equals: "=",
    yes: "True",
    list: (items) => `[${items.join(", ")}]`,
  },
} satisfies Record<string, Syntax>;

export type Language = keyof typeof SYNTAX;

/** Unicode keeps this character for a program's own use. It ends a flag's value, which may hold spaces. */
const END = "\uFDD0";

/** A flag as the command spells it, with the end of its value marked. */
export const marked: Spelling = (option, value) => asFlag(option, value) + (value === undefined ? "" : END);

export function sameResult(chosen: object): string {
  const flags = Object.entries(chosen).map(([option, value]) => marked(option, String(value)));
  return `These arguments give the same result: ${flags.join(" ")}`;
}

export function withoutMarks(text: string): string {
  return text.replaceAll(END, "");
}

/** R and Python say "Warning" themselves. */
export function withoutLabel(message: string): string {
  return message.replace(new RegExp(`^${WARNING_LABEL}:? `), "");
}

const FLAG = "--([a-z][a-z-]*)";
const MENTION = new RegExp(
  [
    // The user's own text, matched only to be passed over.
    `"[^"]*"`,
    // The argument parser's spelling.
    `'${FLAG}(?:[ =][^']*)?'`,
    // A value is marked, or else known by its first digit.
    String.raw`(?<![\w-])${FLAG}(?:[ =]((?:(?!--)[^${END}])+)${END}| (\d[\w.,:/%+-]*(?<![.,:])))?`,
  ].join("|"),
  "g",
);

function spellValue(text: string, option: Option | undefined, syntax: Syntax): string {
  const one = (item: string): string => {
    if (/^".*"$/.test(item)) return item;
    // 1200e0 stays text: it is how a count is told from a year.
    return /^-?[\d.]+(e[+-]?[1-9]\d*)?$/.test(item) ? item : JSON.stringify(item);
  };
  const items = option?.flags.includes("<column=value>") || text.startsWith('"') ? [text] : text.split(",");
  return items.length === 1 ? one(text) : syntax.list(items.map(one));
}

/** Rewords a message of the command that has these options. */
export function argumentWording(language: Language, options: readonly Option[]): (message: string) => string {
  const syntax: Syntax = SYNTAX[language];

  // Among other flags, one that may go without a value is a switch. Alone it may only be named.
  const optional = options.filter((option) => option.optional).map(({ long }) => long);
  const listedSwitch = new RegExp(
    `(?<=(?:${END}|${FLAG}) )(?:${optional.join("|") || "(?!)"})(?=$| --)`,
    "g",
  );

  function mention(match: string, parsed?: string, flag?: string, value?: string, number?: string): string {
    if (parsed === undefined && flag === undefined) return match;
    const name = syntax.name(String(parsed ?? flag).replaceAll("-", "_"));
    const option = options.find(({ long }) => long === `--${flag}`);
    if (flag !== undefined && option === undefined) return match;
    const isOn = value === "true" && !option?.required;
    if (isOn || option?.isBoolean()) {
      // A number after a switch is none of its own.
      return `\`${name}${syntax.equals}${syntax.yes}\`${number === undefined ? "" : ` ${number}`}`;
    }
    const given = value ?? number;
    return `\`${name}${given === undefined ? "" : syntax.equals + spellValue(given, option, syntax)}\``;
  }

  return (message) =>
    withoutMarks(message.replace(listedSwitch, `$& true${END}`).replace(MENTION, mention))
      .replace(/\bstudy --like\b/g, `\`study(like${syntax.equals}...)\``)
      // Flags that go together stand side by side, and arguments have commas between them.
      .replaceAll("` `", ", ")
      // The argument parser gives its complaints only as text.
      .replace(/\boption(?= `)/g, "argument");
}
