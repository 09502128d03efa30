import { Option } from "commander";
import { InputError } from "../errors.ts";
import { FORMATS } from "../report/report.ts";

// Stricter than Number(), which takes "", "0x10" and "Infinity".
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function parseNumber(flag: string, text: string): number {
  if (!DECIMAL.test(text.trim())) throw new InputError(`${flag} needs a number, not "${text}"`);
  return Number(text);
}

export function numberOption(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.argParser((text) => parseNumber(`--${option.name()}`, text));
}

/** A comma-separated list. Repeating the flag adds to it. */
export function listOption(flags: string, description: string): Option {
  return new Option(flags, description).argParser((text, earlier: string[] = []) => [
    ...earlier,
    ...text.split(",").map((item) => item.trim()),
  ]);
}

export function numberListOption(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.argParser((text, earlier: number[] = []) => [
    ...earlier,
    ...text.split(",").map((item) => parseNumber(`--${option.name()}`, item)),
  ]);
}

export function formatOption(): Option {
  return new Option("--format <name>", "output format").choices(FORMATS).default("text");
}
