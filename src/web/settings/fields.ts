import { parseSeason } from "../../analysis/contract/term-options.ts";
import { parseCritical, parseNumber } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { type Flag, formatCommand } from "../../report/flags.ts";

/** What the visitor has typed or the address holds, by the name of the flag. */
export type Settings = ReadonlyMap<string, string>;

/** One control, one parameter of the address and one flag of the command. */
export interface Field {
  name: string;
  label: string;
  kind: keyof typeof PARSERS;
  hint?: string;
  /** The value of a flag that must be given, until the visitor changes it. Other flags may make it needless. */
  initial?: string | ((settings: Settings) => string | undefined);
  /** What the core assumes when the flag is absent, which may depend on other flags. Only shown. */
  byDefault?: string | ((settings: Settings) => string);
  choices?: readonly string[];
  /** The command line has no such flag. */
  pageOnly?: boolean;
}

export function splitList(text: string): string[] {
  return text.trim() === "" ? [] : text.split(",").map((item) => item.trim());
}

/** A comma would split the list, and names match whatever their commas and spaces. */
export function asListItem(column: string): string {
  return column.replace(/\s*,\s*/g, " ").trim();
}

export function splitLines(text: string): string[] {
  return text.split("\n").filter((line) => line.trim() !== "");
}

function parseSwitch(option: string, text: string): true {
  if (text === "" || text === "true" || text === "1") return true;
  throw new InputError(`${option} takes no value, not "${text}"; leave it out to turn it off`);
}

const PARSERS = {
  text: (_option: string, text: string) => text,
  list: (_option: string, text: string) => splitList(text),
  number: parseNumber,
  numbers: (option: string, text: string) => splitList(text).map((item) => parseNumber(option, item)),
  numberOrWord: (option: string, text: string) => parseCritical(text, option),
  switch: parseSwitch,
  /** Also takes the names of seasons. */
  switchOrNumber: (option: string, text: string) => text === "" || parseSeason(option, text),
  /** A flag that is repeated, since its values may hold commas. */
  lines: (_option: string, text: string) => splitLines(text),
};

export function defaultOf({ byDefault }: Field, settings: Settings): string | undefined {
  return typeof byDefault === "function" ? byDefault(settings) : byDefault;
}

export function initialOf({ initial }: Field, settings: Settings): string | undefined {
  return typeof initial === "function" ? initial(settings) : initial;
}

export function textOf(field: Field, settings: Settings): string | undefined {
  return settings.get(field.name) ?? initialOf(field, settings);
}

function given(fields: Field[], settings: Settings): [Field, string][] {
  return fields.flatMap((field): [Field, string][] => {
    const text = textOf(field, settings);
    return text === undefined ? [] : [[field, text]];
  });
}

export function unknownNames(fields: Field[], settings: Settings): string[] {
  return [...settings.keys()].filter((name) => !fields.some((field) => field.name === name));
}

/** What the core calls a field. */
export function optionOf(name: string): string {
  return name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** Parses the settings as the command line parses its flags. Checking the values is left to the core. */
export function parseOptions<Options>(fields: Field[], settings: Settings): Options {
  const [unknown] = unknownNames(fields, settings);
  if (unknown !== undefined) throw new InputError(`the address has an unknown setting, "${unknown}"`);
  const entries = given(fields, settings).map(([{ name, kind }, text]) => [
    optionOf(name),
    PARSERS[kind](`'${optionOf(name)}'`, text),
  ]);
  return Object.fromEntries(entries);
}

/** The command that does the same. */
export function matchingCommand(start: string[], fields: Field[], settings: Settings): string {
  const flags = given(fields, settings).flatMap(([{ name, kind, pageOnly }, text]): Flag[] => {
    if (pageOnly) return [];
    if (kind === "switch" || (kind === "switchOrNumber" && text === "")) return [[name]];
    if (kind === "lines") return splitLines(text).map((line) => [name, line]);
    return [[name, kind === "list" || kind === "numbers" ? splitList(text).join(",") : text]];
  });
  return formatCommand(start, flags);
}

/** An undefined value removes the setting. */
export function changed(settings: Settings, changes: Record<string, string | undefined>): Settings {
  const next = new Map(settings);
  for (const [name, text] of Object.entries(changes)) {
    if (text === undefined) next.delete(name);
    else next.set(name, text);
  }
  return next;
}
